"""From reflectivity to impedance, in flat time."""

from collections.abc import Sequence

import numpy as np
import scipy.fft
from scipy.ndimage import gaussian_filter1d

from tiepoint.methods.inversion.lateral import Cells, Correlation
from tiepoint.survey.arrays import Array

NUGGET = 0.01  # added to the diagonal of the wells' correlation matrix


def integrated(reflectivity: Array) -> Array:
    """The logarithm of impedance, but for a constant: ln Z(t) = 2 ∫ r dt, by the trapezoid rule."""
    return 2 * np.cumsum(reflectivity, axis=-1) - reflectivity


def high_pass(values: Array, cut_hz: float, interval_ms: float) -> Array:
    """A zero-phase Butterworth filter, x/(1 + x) with x = (f/cut)⁴, with each trace's ends mirrored."""
    ratio = (np.arange(values.shape[-1]) * 500 / interval_ms / values.shape[-1] / cut_hz) ** 4
    return scipy.fft.idct(scipy.fft.dct(values) * (ratio / (1 + ratio)).astype(np.float32))


class Background:
    """Log impedance between wells: their mean trend, plus each one's departure, kriged.

    A departure fades where its log ends, so that no well's end leaves a step in the volume.
    """

    def __init__(self, logs: Sequence[Array], cells: Cells, correlation: Correlation) -> None:
        stacked = np.array(logs)
        known = np.isfinite(stacked)
        times = np.arange(stacked.shape[1])
        logged = known.any(axis=0)
        offsets = np.zeros((len(logs), 1))
        for _ in range(5):  # each well's own level is taken out, or the mean would step too
            mean = np.nanmean((stacked - offsets)[:, logged], axis=0)
            offsets = np.nanmean(stacked[:, logged] - mean, axis=1, keepdims=True)
        trend = np.interp(times, times[logged], mean)
        self.trend = np.where(
            logged,
            trend,
            gaussian_filter1d(np.interp(times, times[logged], gaussian_filter1d(mean, 8)), 2),
        )
        departures = np.where(known, stacked - self.trend, offsets)
        between = correlation.between(cells, cells) + NUGGET * np.eye(len(logs))
        self._weights = np.linalg.solve(between, departures)
        self._cells = cells
        self._correlation = correlation

    def traces(self, i: Array, j: Array) -> Array:
        """The background ln(impedance) at these cells: (cell, flat time)."""
        return (self.trend + self._correlation.between((i, j), self._cells) @ self._weights).astype(
            np.float32
        )
