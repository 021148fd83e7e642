"""From time horizons and well picks to depth maps."""
