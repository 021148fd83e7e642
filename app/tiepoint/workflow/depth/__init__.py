"""The steps from time horizons and well picks to depth maps."""
