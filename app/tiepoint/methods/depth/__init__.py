"""From time to depth: bending maps through wells, and Bayesian kriging (Abrahamsen, 1993)."""
