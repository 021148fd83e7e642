"""Wavelet shapes, and synthetics made with them."""

import numpy as np
from scipy.ndimage import convolve1d

from tiepoint.methods import spectra
from tiepoint.survey.arrays import Array
from tiepoint.survey.wavelet import Wavelet


def ricker_amplitude(peak_hz: float, interval_ms: float) -> Array:
    """The Ricker amplitude spectrum, (f/fₚ)² exp(−(f/fₚ)²), on the axis of `spectra`."""
    ratio = (spectra.frequencies_hz(interval_ms) / peak_hz) ** 2
    return ratio * np.exp(-ratio)


def ormsby_amplitude(corners_hz: tuple[float, ...], interval_ms: float) -> Array:
    """The Ormsby trapezoid on the axis of `spectra`: 0, 1, 1 and 0 at the four corners."""
    return np.interp(spectra.frequencies_hz(interval_ms), sorted(corners_hz), [0, 1, 1, 0], 0, 0)


def statistical_amplitude(seismic_power: Array, reflectivity_power: Array) -> Array:
    """The statistical wavelet's amplitude: √((seismic power − noise floor) / reflectivity power).

    It is tapered to zero at 0 Hz.
    """
    signal = np.maximum(seismic_power - spectra.noise_floor(seismic_power), 0)
    amplitude = np.sqrt(spectra.smoothed(signal, 0.008) / reflectivity_power)
    return amplitude * np.minimum(np.arange(spectra.COUNT) / 6, 1)  # no wavelet has a mean


def taper_window(half: int, taper: float) -> Array:
    """A Tukey window; `taper` is the fraction of its length that slopes."""
    from_end = 1 - np.abs(np.arange(-half, half + 1)) / (half + 1)
    return np.sin(np.pi / 2 * np.minimum(from_end / max(taper, 1e-9), 1)) ** 2


def half_length(length_ms: float, interval_ms: float) -> int:
    """The samples either side of time zero: at least 1, and no more than the FFT holds."""
    return int(np.clip(round(length_ms / 2 / interval_ms), 1, spectra.SIZE // 2 - 1))


def from_amplitude(
    amplitude: Array, interval_ms: float, length_ms: float, phase_deg: float = 0, taper: float = 0.5
) -> Wavelet:
    """A constant-phase wavelet whose zero-phase form peaks at 1."""
    half = half_length(length_ms, interval_ms)
    pulse = np.fft.irfft(amplitude * np.exp(1j * np.radians(phase_deg)))[np.arange(-half, half + 1)]
    peak = max(np.fft.irfft(amplitude)[0], 1e-300)
    return Wavelet(pulse / peak * taper_window(half, taper), interval_ms)


def rotated(wavelet: Wavelet, degrees: float) -> Wavelet:
    """A constant phase rotation, W(f) e^(iφ) for f > 0, cut to the same length."""
    response = wavelet.response(spectra.frequencies_hz(wavelet.interval_ms))
    turned = np.fft.irfft(response * np.exp(1j * np.radians(degrees)))
    return Wavelet(turned[np.arange(-wavelet.half, wavelet.half + 1)], wavelet.interval_ms)


def synthetic(reflectivity: Array, wavelet: Wavelet) -> Array:
    """Convolution along the last axis, NaN where the reflectivity is."""
    known = np.isfinite(reflectivity)
    out = convolve1d(np.where(known, reflectivity, 0), wavelet.amplitude, mode="constant")
    return np.where(known, out, np.nan)
