"""The noise model: what the seismic and the logs hold besides the earth's reflectivity.

    s = W r + c + n

`c` is coherent noise, which runs from trace to trace as the beds do and is measured at the ties.
`n` is random noise, measured by what neighbouring traces do not share.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tiepoint.methods import spectra
from tiepoint.methods.inversion import priors
from tiepoint.methods.inversion.modes import Spectra
from tiepoint.methods.tie.wavelet_choice import SIGNAL_SHARE, TieSpectra
from tiepoint.survey.arrays import Array

DYNAMIC_RANGE = 1e-3  # no frequency is trusted where the signal is below this share of its peak
STEEPEST_RISE = 30  # of the noise below that, over the floor itself
LEAST_UNEXPLAINED = 0.005  # of the power at a frequency, however good the ties
POOREST_TIE = 0.2  # a lower correlation counts as this
LOG_NOISE = 0.02  # of the reflectivity's variance, in a well that ties perfectly
TIE_MISFIT_SHARE = 0.2  # of a tie's noise-to-signal ratio, charged to the well

Tie = tuple[
    Array, Array, int
]  # a synthetic, the seismic beside it, and how many traces that averages


def noise_model(reflectivity: Array, wavelet: Array, random: Array, ties: Sequence[Tie]) -> Spectra:
    """The spectra of one trace, given those of the reflectivity, the wavelet and the random noise.

        C = ⟨|s − W r|²⟩ − N/m   at the ties, each the mean of m traces

    With no tie, C is a fixed share of the signal. Below a floor a wavelet is only its taper's side
    lobes, so there C rises as floor²/signal.
    """
    signal = np.abs(wavelet) ** 2 * reflectivity
    coherent = signal * (1 - SIGNAL_SHARE) / SIGNAL_SHARE
    if ties:
        measured = TieSpectra([(made, seen) for made, seen, _ in ties])
        averaged = np.average([random / m for _, _, m in ties], axis=0, weights=measured.counts)
        unexplained = measured.residual - measured.relative(averaged)
        coherent = np.maximum(unexplained, LEAST_UNEXPLAINED) * measured.level
    floor = DYNAMIC_RANGE * signal.max()
    coherent = coherent + floor * np.minimum(floor / (signal + 1e-300), STEEPEST_RISE)
    return Spectra(reflectivity, wavelet, coherent + floor, random + DYNAMIC_RANGE * floor)


def well_noise_shares(correlations: Sequence[float]) -> Array:
    """Each well's noise over the reflectivity's variance: 0.02 + 0.2 (1 − ρ²)/ρ², for a tie of ρ."""
    squared = np.clip(correlations, POOREST_TIE, 1) ** 2
    return LOG_NOISE + TIE_MISFIT_SHARE * (1 - squared) / squared


def with_prior(model: Spectra, variance: float, colour: str) -> Spectra:
    """With reflectivity of this variance, coloured like the "logs", "white" or "first-difference"."""
    shapes = {
        "logs": model.reflectivity / model.reflectivity.mean(),
        "white": np.ones(spectra.COUNT),
        "first-difference": priors.first_difference_colour(),
    }
    return replace(model, reflectivity=variance * shapes[colour])


def with_noise_scaled(model: Spectra, factor: float) -> Spectra:
    """With both kinds of noise this many times as strong."""
    return replace(model, coherent=factor * model.coherent, random=factor * model.random)


def with_white_noise(model: Spectra, variance: float, shaping: Array) -> Spectra:
    """With only random noise, which was white before the filter `shaping`: N = σ² F²."""
    return replace(model, coherent=np.zeros(spectra.COUNT), random=variance * shaping**2)


def unresolved(reflectivity: Array, seismic: Array, model: Spectra, averaged: int) -> Array:
    """The log minus its Wiener estimate from the seismic: r − G s, with G = R W* / (|W|²R + C + N/m)."""
    gain = model.reflectivity * model.wavelet.conj() / (model.continuous + model.random / averaged)
    return reflectivity - spectra.filtered(seismic, gain)


def lowest_resolved_hz(model: Spectra, interval_ms: float) -> float:
    """Where the seismic first resolves half as much of the reflectivity as it does at its best.

    The share that it resolves is 1 − C / (|W|²R + C). The answer is held between 6 and 15 Hz.
    """
    resolved = 1 - model.coherent / model.continuous
    first = np.argmax((resolved >= resolved.max() / 2) & (np.arange(spectra.COUNT) > 4))
    return round(float(np.clip(spectra.frequencies_hz(interval_ms)[first], 6, 15)), 1)
