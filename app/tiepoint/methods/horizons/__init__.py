"""Picking, filling and flattening horizons."""
