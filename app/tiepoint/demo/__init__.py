"""The made-up survey that Tiepoint is shown with."""
