"""Flat time: a vertical coordinate in which the beds lie level."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tiepoint.methods import spectra
from tiepoint.methods.resample import sample_at, sample_from
from tiepoint.survey.arrays import Array
from tiepoint.survey.volume import TimeAxis, Volume

THINNEST = 0.25  # an interval never thins below this share of its usual thickness


@dataclass(frozen=True, eq=False)
class Flattening:
    """Horizon n lies at `true_ms[n]` on the grid and at `flat_ms[n]` in flat time.

    Between horizons time stretches evenly; above and below them it only shifts.
    """

    flat_ms: Array
    true_ms: Array

    @classmethod
    def none(cls, shape: tuple[int, int]) -> "Flattening":
        """The identity, in which flat time is two-way time."""
        return cls(np.zeros(1), np.zeros((1, *shape)))

    @classmethod
    def on(cls, horizons: list[Array], interval_ms: float) -> "Flattening":
        """For filled horizons, top first. Where they cross or pinch out, the upper one holds."""
        true_ms = np.array(horizons, float)
        flat_ms = [float(np.median(true_ms[0]))]
        for n in range(1, len(true_ms)):
            thickness = true_ms[n] - true_ms[n - 1]
            # Thick enough that flat time samples even the thickest beds finely enough.
            median, most = np.quantile(thickness, [0.6, 0.99])
            usual = float(max(median, most / 1.35, 2 * interval_ms))
            true_ms[n] = true_ms[n - 1] + np.maximum(thickness, THINNEST * usual)
            flat_ms.append(flat_ms[-1] + usual)
        return cls(np.array(flat_ms), true_ms)

    @property
    def stretches(self) -> bool:
        """Whether there are two or more horizons. One alone only shifts each trace."""
        return len(self.flat_ms) > 1

    @cached_property
    def ratios(self) -> Array:
        """Evenly spread quantiles of true thickness over flat thickness."""
        if not self.stretches:
            return np.ones(1)
        ratios = np.diff(self.true_ms, axis=0) / np.diff(self.flat_ms)[:, None, None]
        return np.quantile(ratios, np.linspace(0.03, 0.97, 12))

    def to_flat(self, i: Array, j: Array, twt_ms: Array) -> Array:
        """`twt_ms` is (cell, n) or (n,); the result is (cell, n)."""
        return _mapped(twt_ms, self.true_ms[:, i, j, None], self.flat_ms[:, None, None])

    def to_true(self, i: Array, j: Array, flat_ms: Array) -> Array:
        """Two-way times in ms from flat times: the inverse of `to_flat`, with the same shapes."""
        return _mapped(flat_ms, self.flat_ms[:, None, None], self.true_ms[:, i, j, None])

    def covering(self, axis: TimeAxis, where: Array, margin: int = 0) -> TimeAxis:
        """The flat axis that holds all of `axis` on the traces `where`, and a margin of samples."""
        i, j = np.nonzero(where)
        ends = axis.index(self.to_flat(i, j, np.array([axis.start_ms, axis.end_ms])))
        first, last = int(np.floor(ends.min() + 1e-6)), int(np.ceil(ends.max() - 1e-6))
        return axis.part(slice(first - margin, last + 1 + margin))

    def flatten(self, volume: Volume, axis: TimeAxis, conserve_amplitude: bool = False) -> Volume:
        """The volume resampled onto `axis` in flat time, by band-limited interpolation.

        `conserve_amplitude` multiplies by d(true)/d(flat), in samples, so that a quantity per
        sample, such as reflectivity, keeps its sum over an interval.
        """
        return _resampled(volume, axis, self.to_true, self.stretches, conserve_amplitude)

    def flatten_smoothly(self, volume: Volume, axis: TimeAxis) -> Volume:
        """The same by straight lines between samples, to show what has gaps or is far from zero."""

        def traces(i: Array, j: Array) -> Array:
            at = volume.axis.index(self.to_true(i, j, axis.times_ms))
            inside = (at >= -0.5) & (at <= volume.axis.count - 0.5)
            return np.where(
                inside, _interpolated(volume, axis, self.to_true, False).traces(i, j), np.nan
            )

        return Volume(volume.grid, axis, traces)

    def unflatten(
        self, volume: Volume, axis: TimeAxis, conserve_amplitude: bool = False, smooth: bool = False
    ) -> Volume:
        """The inverse of `flatten`: the volume resampled onto `axis` in two-way time.

        `smooth` is for values that change slowly, such as a variance, and must not ring.
        """
        if smooth:
            return _interpolated(volume, axis, self.to_flat, conserve_amplitude)
        if not (conserve_amplitude and self.stretches):
            return _resampled(volume, axis, self.to_flat, self.stretches, conserve_amplitude)
        # Where beds thin, detail rises past Nyquist. So it is resampled twice as finely, and cut.
        fine = TimeAxis(
            axis.start_ms - 8 * axis.interval_ms, axis.interval_ms / 2, 2 * axis.count + 32
        )
        cut = np.interp(np.linspace(0, 2, spectra.COUNT), [0.94, 1.02], [2, 0])
        finely = _resampled(volume, fine, self.to_flat, True, True)

        def traces(i: Array, j: Array) -> Array:
            return spectra.filtered_known(finely.traces(i, j), cut)[:, 16:-16:2]

        return Volume(volume.grid, axis, traces)


Source = Callable[[Array, Array, Array], Array]  # where each cell's samples are read from


def _resampled(
    volume: Volume, axis: TimeAxis, source: Source, stretches: bool, conserve_amplitude: bool
) -> Volume:
    def traces(i: Array, j: Array) -> Array:
        if not stretches:
            starts = volume.axis.index(source(i, j, np.array([axis.start_ms])))[:, 0]
            return sample_from(volume.traces(i, j), starts, axis.count)
        positions = volume.axis.index(source(i, j, axis.times_ms))
        values = sample_at(volume.traces(i, j), positions)
        if conserve_amplitude:
            values *= np.gradient(positions, axis=1)
        return values

    return Volume(volume.grid, axis, traces)


def _interpolated(
    volume: Volume, axis: TimeAxis, source: Source, conserve_amplitude: bool
) -> Volume:
    def traces(i: Array, j: Array) -> Array:
        positions = volume.axis.index(source(i, j, axis.times_ms)).astype(np.float32)
        above = np.clip(positions, 0, volume.axis.count - 2).astype(np.intp)
        values = volume.traces(i, j)
        upper, lower = (np.take_along_axis(values, above + n, 1) for n in (0, 1))
        out = upper + np.clip(positions - above, 0, 1).astype(np.float32) * (lower - upper)
        # A standard deviation: thinner beds put more reflections, not larger ones, in a sample.
        return out * np.sqrt(np.gradient(positions, axis=1)) if conserve_amplitude else out

    return Volume(volume.grid, axis, traces)


def _mapped(times: Array, source: Array, target: Array) -> Array:
    """In single precision, if the times are."""
    if np.asarray(times).dtype == np.float32:
        source, target = source.astype(np.float32), target.astype(np.float32)
    out = times + (target[0] - source[0])
    for n in range(1, len(source)):
        thickness = source[n] - source[n - 1]
        within = np.minimum(np.maximum(times - source[n - 1], 0), thickness)
        out += within * ((target[n] - target[n - 1]) / thickness - 1)
    return out
