"""The shaping filter, which lets traces be stretched into flat time without stretching the wavelet."""

import numpy as np

from tiepoint.methods import spectra
from tiepoint.survey.arrays import Array

DAMPING = 0.01  # as a share of the peak power: the band's weak flanks are not lifted past this
LEAK = 1e-3  # keeps the filter above zero outside the band


def shaping_filter(seismic_power: Array) -> Array:
    """A damped inverse of the wavelet's amplitude spectrum: F = √(P + leak) / (P + damping).

    P is the seismic's smoothed power over that of typical reflectivity, with a peak of 1. What F
    leaves of the wavelet is flat across the band, and so looks alike however it is stretched.
    """
    power = spectra.envelope(seismic_power) / spectra.reflectivity_power([])
    power = power / max(power.max(), 1e-300)
    return np.sqrt(power + LEAK) / (power + DAMPING)


def stretched_spectrum(response: Array, ratios: Array) -> Array:
    """The mean spectrum in flat time, ⟨W(f/ρ)⟩, over `ratios` ρ of true to flat thickness."""
    axis = np.linspace(0, 1, spectra.COUNT)
    return np.mean([np.interp(axis / ratio, axis, response) for ratio in ratios], axis=0)
