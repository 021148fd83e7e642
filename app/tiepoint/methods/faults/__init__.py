"""Faults: their surfaces, their throws, and proposing one from the seismic."""
