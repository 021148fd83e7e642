"""One figure for each trace, from the band-limited trace between two fractional samples.

Linear interpolation loses amplitude half-way between samples. A horizon passes through every
fraction of a sample on its way round a dome, so that loss would be mapped as rings.
"""

from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tiepoint.methods.resample import FRACTIONS, TAPS, sample_at, sinc_weights
from tiepoint.survey.arrays import Array

FINE = 4  # points a sample
REACH = TAPS // 2  # samples that are needed beyond either end of an interval
LEAST_COVER = 0.5  # of an interval, for it to have a figure


def cropped(traces: Array, starts: Array, count: int) -> Array:
    """`count` samples of each trace from its own start; NaN beyond its ends."""
    at = starts[:, None] + np.arange(count)
    out = np.take_along_axis(traces, np.clip(at, 0, traces.shape[1] - 1), axis=1)
    out[(at < 0) | (at >= traces.shape[1])] = np.nan
    return out


def held(traces: Array) -> Array:
    """With each gap holding the last value before it, or the first, so that its edge does not ring."""
    if (known := np.isfinite(traces)).all():
        return traces
    at = np.maximum.accumulate(np.where(known, np.arange(traces.shape[1]), -1), axis=1)
    at = np.where(at < 0, known.argmax(axis=1)[:, None], at)
    return np.nan_to_num(np.take_along_axis(traces, at, axis=1))


def value_at(traces: Array, at: Array) -> Array:
    """By a windowed sinc. NaN where the nearest sample is."""
    at = np.nan_to_num(at, nan=-1e6)
    whole = np.floor(at).astype(np.intp)
    rows, starts, fraction = np.arange(len(at)), whole - REACH + 1, at - whole
    if len(at) and starts.min() >= 0 and starts.max() + TAPS <= traces.shape[1]:
        near = sliding_window_view(traces, TAPS, axis=1)[rows, starts]
    else:
        near = cropped(traces, starts, TAPS)
    weights = sinc_weights()[
        np.minimum(np.rint(fraction * FRACTIONS).astype(np.intp), FRACTIONS - 1)
    ]
    out = np.einsum("ct,ct->c", near, weights)
    if len(gaps := np.flatnonzero(np.isnan(out))):
        nearest = near[gaps, REACH - 1 + (fraction[gaps] >= 0.5)]
        out[gaps] = np.where(
            np.isnan(nearest), np.nan, np.einsum("ct,ct->c", held(near[gaps]), weights[gaps])
        )
    return np.asarray(out, np.float32)


@lru_cache(maxsize=4)
def _finer(count: int) -> Array:
    """The matrix that resamples a trace `FINE` times as finely."""
    at = np.arange(FINE * (count - 1) + 1) / FINE
    return sample_at(np.eye(count, dtype=np.float32), np.broadcast_to(at, (count, len(at))))


def shares(first: Array, last: Array, count: int) -> Array:
    """How much of each sample's cell, half a sample either side of it, lies in each interval."""
    centres = np.arange(count, dtype=np.float32)
    first, last = (np.asarray(v, np.float32)[:, None] for v in (first, last))
    return np.nan_to_num(
        np.clip(np.minimum(centres + 0.5, last) - np.maximum(centres - 0.5, first), 0, 1)
    )


def _past(fine: Array, cut_off: float) -> Array:
    """The share of each point's cell that is above the cut-off, taking the trace as straight there."""
    return np.clip(
        0.5
        + (fine - cut_off)
        / np.maximum(np.abs(np.gradient(fine, axis=1)), 1e-30 + 1e-7 * abs(cut_off)),
        0,
        1,
    )


def over_interval(
    traces: Array,
    first: Array,
    last: Array,
    statistic: str,
    above: float | None = None,
    below: float | None = None,
) -> Array:
    """The "mean", "rms", "min" or "max"; or the "thickness", in samples, between the cut-offs.

    There is no figure where the trace covers less than half of its interval.
    """
    last = np.where(last >= first, np.maximum(last, first + 0.01), np.nan)
    fine = held(traces) @ _finer(traces.shape[1])
    weights = shares(FINE * first, FINE * last, fine.shape[1])
    if np.isnan(traces).any():
        weights *= np.isfinite(traces)[:, (np.arange(fine.shape[1]) + FINE // 2) // FINE]
    total = weights.sum(axis=1)
    cover = np.nan_to_num(total / FINE / (last - first))
    total[cover < LEAST_COVER] = np.nan
    if statistic in ("min", "max"):
        extreme = np.fmin if statistic == "min" else np.fmax
        inside = extreme.reduce(np.where(weights >= 0.5, fine, np.nan), axis=1)
        ends = extreme(value_at(traces, first), value_at(traces, last))
        out = np.where(np.isnan(total), np.nan, extreme(inside, ends))
    elif statistic == "thickness":
        counted = np.ones_like(fine) if above is None else _past(fine, above)
        if below is not None:
            counted = np.maximum(counted - _past(fine, below), 0)
        out = np.where(np.isnan(total), np.nan, np.einsum("ct,ct->c", weights, counted) / FINE)
    elif statistic == "rms":
        out = np.sqrt(np.einsum("ct,ct,ct->c", weights, fine, fine, dtype=float) / total)
    else:
        out = np.einsum("ct,ct->c", weights, fine) / total
    return np.asarray(out, np.float32)
