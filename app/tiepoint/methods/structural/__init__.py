"""Inversion for impedance itself, in true time, with total variation that follows the beds."""
