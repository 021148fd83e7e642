"""From impedance in depth to reflectivity in time."""

import numpy as np

from tiepoint.methods.resample import band_limited
from tiepoint.survey.arrays import Array, interp_inside
from tiepoint.survey.volume import TimeAxis

_LOW_PASS = np.sinc(0.24 * np.arange(-48, 49)) * np.kaiser(97, 5)
_LOW_PASS /= _LOW_PASS.sum()


def reflectivity(twt_ms: Array, impedance: Array, axis: TimeAxis) -> Array:
    """Anti-aliased reflectivity, positive at an increase of impedance; NaN where there is no log.

    Every log interface is placed at its own time and low-passed before sampling, so thin beds
    cancel as they do in the earth and do not alias.
    """
    coefficients = np.diff(impedance) / (impedance[1:] + impedance[:-1])
    positions = axis.index((twt_ms[1:] + twt_ms[:-1]) / 2)
    values = band_limited(positions[None], coefficients[None], axis.count)[0]
    return np.where(np.isfinite(interp_inside(axis.times_ms, twt_ms, impedance)), values, np.nan)


def in_time(twt_ms: Array, curve: Array, axis: TimeAxis) -> Array:
    """A log averaged over each sample of the axis; NaN where there is none."""
    cell = np.rint(axis.index(twt_ms))
    use = np.isfinite(curve) & (cell >= 0) & (cell < axis.count)
    counts = np.bincount(cell[use].astype(int), minlength=axis.count)
    means = np.bincount(cell[use].astype(int), curve[use], axis.count) / np.maximum(counts, 1)
    return np.where(counts > 0, means, interp_inside(axis.times_ms, twt_ms, curve))


def anti_aliased(twt_ms: Array, curve: Array, axis: TimeAxis) -> Array:
    """A log low-passed just below Nyquist and then sampled. Its gaps are bridged, and its ends held."""
    fine = TimeAxis(axis.start_ms, axis.interval_ms / 4, 4 * axis.count)
    values = in_time(twt_ms, curve, fine)
    if not (known := np.isfinite(values)).any():
        return values[::4]
    values = np.interp(fine.times_ms, fine.times_ms[known], values[known])
    return np.asarray(np.convolve(np.pad(values, 48, "edge"), _LOW_PASS, "valid")[::4])
