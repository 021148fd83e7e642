"""Band-limited resampling. Linear interpolation would remove what the inversion restores."""

from functools import cache

import numpy as np
import scipy.fft
from numpy.lib.stride_tricks import sliding_window_view

from tiepoint.survey.arrays import Array, fft_workers

TAPS, FRACTIONS = 16, 512
FINE = 8  # sub-samples that spikes are first gathered on
KAISER_BETA = 5  # the shape of the window on the sinc
ANTI_ALIAS_CUTOFF = 0.96  # as a fraction of Nyquist


def _sinc(offsets: Array, reach: float, cutoff: float = 1.0) -> Array:
    """A Kaiser-windowed low-pass; `cutoff` is a fraction of Nyquist."""
    window = np.i0(KAISER_BETA * np.sqrt(np.maximum(1 - (offsets / reach) ** 2, 0))) / np.i0(
        KAISER_BETA
    )
    return cutoff * np.sinc(cutoff * offsets) * window * (np.abs(offsets) < reach)


@cache
def sinc_weights() -> Array:
    """A row of `TAPS` for each of `FRACTIONS` steps from one sample to the next."""
    offsets = np.arange(TAPS) - (TAPS // 2 - 1) - np.arange(FRACTIONS)[:, None] / FRACTIONS
    weights = _sinc(offsets, TAPS / 2)
    return (weights / weights.sum(axis=1, keepdims=True)).astype(np.float32)


def sample_at(traces: Array, positions: Array) -> Array:
    """Each row of `traces` at its row of fractional sample numbers.

    The result is NaN where the nearest sample is NaN or beyond the trace.
    """
    count = traces.shape[1]
    known = np.isfinite(traces)
    padded = np.pad(np.where(known, traces, 0), ((0, 0), (TAPS // 2, TAPS // 2)), "edge")
    inside = (positions >= -0.5) & (positions <= count - 0.5)
    steps = np.rint((np.where(inside, positions, 0) + 1) * FRACTIONS).astype(np.intp)
    whole, fraction = np.divmod(steps, FRACTIONS)
    windows = sliding_window_view(padded, TAPS, axis=1)
    rows = np.arange(len(traces))[:, None]
    out = np.empty(positions.shape, np.float32)
    step = max(1, 20_000 // max(1, positions.shape[1]))
    for start in range(0, len(out), step):
        part = slice(start, start + step)
        near = windows[rows[part], whole[part]]
        out[part] = np.einsum("nmt,nmt->nm", near, sinc_weights()[fraction[part]])
    if not known.all():
        inside &= known[rows, np.clip(whole - 1 + (2 * fraction >= FRACTIONS), 0, count - 1)]
    out[~inside] = np.nan
    return out


def sample_from(traces: Array, starts: Array, count: int) -> Array:
    """`sample_at` for `count` steps of one sample from each start, by a Fourier shift."""
    length = traces.shape[1]
    known = np.isfinite(traces)
    size = scipy.fft.next_fast_len(length + 24, real=True)
    padded = np.empty((len(traces), size), np.float32)
    padded[:, :length] = traces if known.all() else np.where(known, traces, 0)
    # Ease from the last sample back to the first, so that the wrap-around is no step.
    ease = np.sin(np.linspace(0, np.pi / 2, size - length, dtype=np.float32)) ** 2
    padded[:, length:] = padded[:, [length - 1]] * (1 - ease) + padded[:, :1] * ease
    whole = np.rint(starts).astype(np.intp)
    turns = np.outer(np.linspace(-0.5, 0.5, FRACTIONS + 1), scipy.fft.rfftfreq(size))
    spectrum = scipy.fft.rfft(padded, workers=fft_workers(padded))
    fraction = np.rint((starts - whole + 0.5) * FRACTIONS).astype(np.intp)
    spectrum *= np.exp(2j * np.pi * turns).astype(np.complex64)[fraction]
    shifted = np.full((len(traces), length + 2 * count), np.nan, np.float32)
    shifted[:, count:-count] = scipy.fft.irfft(spectrum, size, workers=fft_workers(padded))[
        :, :length
    ]
    shifted[:, count:-count][~known] = np.nan
    first = np.clip(whole + count, 0, length + count)
    return sliding_window_view(shifted, count, axis=1)[np.arange(len(traces)), first]


def band_limited(positions: Array, amplitudes: Array, count: int) -> Array:
    """Spikes at fractional sample numbers, (trace, spike), as anti-aliased traces of `count`."""
    reach = 16
    size = (count + 2 * reach) * FINE
    fine = (positions + reach) * FINE
    inside = (fine >= 0) & (fine < size - 1) & np.isfinite(amplitudes)
    whole, fraction = np.divmod((fine + size * np.arange(len(fine))[:, None])[inside], 1)
    cell = whole.astype(np.intp)
    total = size * len(fine)
    gathered = np.bincount(cell, amplitudes[inside] * (1 - fraction), total)
    gathered += np.bincount(cell + 1, amplitudes[inside] * fraction, total)
    kernel = _sinc(np.arange(-reach * FINE, reach * FINE + 1) / FINE, reach, ANTI_ALIAS_CUTOFF)
    rows = gathered.reshape(len(fine), size)
    if len(rows) == 1:
        return np.convolve(rows[0], kernel, "valid")[None, ::FINE]
    matrix = np.zeros((size, count))
    for n in range(count):
        matrix[n * FINE : n * FINE + len(kernel), n] = kernel
    return rows @ matrix
