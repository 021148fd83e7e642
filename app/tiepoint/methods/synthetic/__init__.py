"""Made-up surveys whose truth is known."""
