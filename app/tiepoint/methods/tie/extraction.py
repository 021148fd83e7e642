"""Fitting a wavelet to tied wells."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tiepoint.methods import wavelets
from tiepoint.survey.arrays import Array
from tiepoint.survey.wavelet import Wavelet

# Reflectivity and seismic on one axis. The seismic is NaN outside the window that is to be fitted.
Pair = tuple[Array, Array]


def _design(pair: Pair, half: int) -> tuple[Array, Array]:
    """The rows of the convolution, as a matrix that multiplies the wavelet, and their data."""
    reflectivity, seismic = pair
    rows = np.isfinite(reflectivity * seismic)
    padded = np.pad(np.nan_to_num(reflectivity), half)
    return sliding_window_view(padded, 2 * half + 1)[rows, ::-1], seismic[rows].astype(float)


def fit_scale(pairs: Sequence[Pair], shape: Wavelet) -> tuple[float, float]:
    """The least-squares scale of the wavelet, each well weighted by 1 / its residual variance.

    Also returns the deviance, Σ n ln(residual variance) over the wells; lower is better.
    """
    made = [
        (matrix @ shape.amplitude, data) for matrix, data in (_design(p, shape.half) for p in pairs)
    ]
    cross, own, data, count = np.transpose([(a @ b, a @ a, b @ b, len(b)) for a, b in made])
    weights = np.ones(len(made))
    for _ in range(3):
        scale = (weights @ cross) / max(weights @ own, 1e-300)
        misfit = (data - 2 * scale * cross + scale**2 * own + 1e-6 * data + 1e-30) / count
        weights = 1 / misfit
    return float(scale), float(count @ np.log(misfit))


def ricker_peak_hz(
    pairs: Sequence[Pair], amplitude: Array, interval_ms: float, phase_deg: float
) -> float:
    """The Ricker that ties the wells best; with no wells, the one nearest `amplitude`."""

    def misfit(peak_hz: float) -> float:
        ricker = wavelets.ricker_amplitude(peak_hz, interval_ms)
        if not pairs:
            return float(-(ricker @ amplitude) / np.linalg.norm(ricker))
        shape = wavelets.from_amplitude(ricker, interval_ms, 4000 / peak_hz, phase_deg)
        return fit_scale(pairs, shape)[1]

    coarse = min(np.geomspace(4, 320 / interval_ms, 16), key=misfit)
    return round(float(min(coarse * np.geomspace(0.82, 1.22, 15), key=misfit)), 1)


def ormsby_corners_hz(amplitude: Array, interval_ms: float) -> tuple[float, float, float, float]:
    """Where `amplitude` first and last reaches 15% and 70% of its peak."""
    step = 500 / interval_ms / (len(amplitude) - 1)
    foot, top = (
        np.flatnonzero(amplitude >= level * amplitude.max()) * step for level in (0.15, 0.7)
    )
    return (
        round(foot[0] / 2, 1),
        round(top[0] + step, 1),
        round(top[-1] + step, 1),
        round(foot[-1] + 2 * step, 1),
    )


def least_squares(
    pairs: Sequence[Pair], interval_ms: float, length_ms: float, taper: float
) -> Wavelet:
    """The damped least-squares wavelet: w = (Σ RᵀR/σ² + D)⁻¹ Σ Rᵀs/σ², summed over wells.

    R convolves with a well's reflectivity, s is its seismic, and σ² its residual variance,
    re-estimated on each pass. The diagonal D goes as 1 / (Tukey window)², damping the ends to zero.
    """
    half = wavelets.half_length(length_ms, interval_ms)
    window = wavelets.taper_window(half, taper)
    systems = [_design(pair, half) for pair in pairs]
    noises = [np.mean(data**2) / 2 + 1e-30 for _, data in systems]
    energy = np.mean([np.mean(d**2) / max(np.mean(m**2), 1e-300) for m, d in systems])
    for _ in range(3):
        normal = sum(m.T @ m / noise for (m, _), noise in zip(systems, noises))
        target = sum(m.T @ d / noise for (m, d), noise in zip(systems, noises))
        prior = energy * window**2 / (window @ window) + 1e-300
        amplitude = np.linalg.solve(normal + np.diag(2 / prior), target)
        noises = [
            np.mean((d - m @ amplitude) ** 2) + 1e-6 * np.mean(d**2) + 1e-30 for m, d in systems
        ]
    return Wavelet(amplitude, interval_ms)
