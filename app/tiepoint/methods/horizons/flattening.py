"""Flat time: a vertical coordinate in which the beds lie level."""

from dataclasses import dataclass

import numpy as np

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
        return cls(np.zeros(1), np.zeros((1, *shape)))

    @classmethod
    def on(cls, horizons: list[Array], interval_ms: float) -> "Flattening":
        """For filled horizons, top first. Where they cross or pinch out, the upper one holds."""
        true_ms = np.array(horizons, float)
        flat_ms = [float(np.median(true_ms[0]))]
        for n in range(1, len(true_ms)):
            thickness = true_ms[n] - true_ms[n - 1]
            usual = max(float(np.quantile(thickness, 0.7)), 2 * interval_ms)
            true_ms[n] = true_ms[n - 1] + np.maximum(thickness, THINNEST * usual)
            flat_ms.append(flat_ms[-1] + usual)
        return cls(np.array(flat_ms), true_ms)

    @property
    def stretches(self) -> bool:
        return len(self.flat_ms) > 1

    def to_flat(self, i: Array, j: Array, twt_ms: Array) -> Array:
        """`twt_ms` is (cell, n) or (n,); the result is (cell, n)."""
        return _mapped(twt_ms, self.true_ms[:, i, j, None], self.flat_ms[:, None, None])

    def to_true(self, i: Array, j: Array, flat_ms: Array) -> Array:
        return _mapped(flat_ms, self.flat_ms[:, None, None], self.true_ms[:, i, j, None])

    def covering(self, axis: TimeAxis, where: Array, margin: int = 0) -> TimeAxis:
        """The flat axis that holds all of `axis` on the traces `where`, and a margin of samples."""
        i, j = np.nonzero(where)
        ends = axis.index(self.to_flat(i, j, np.array([axis.start_ms, axis.end_ms])))
        first, last = int(np.floor(ends.min() + 1e-6)), int(np.ceil(ends.max() - 1e-6))
        return axis.part(slice(first - margin, last + 1 + margin))

    def flatten(self, volume: Volume, axis: TimeAxis, density: bool = False) -> Volume:
        """With `density`, values are per sample, as reflectivity is: they spread as beds thicken."""
        return self._resampled(volume, axis, True, density)

    def unflatten(self, volume: Volume, axis: TimeAxis, density: bool = False) -> Volume:
        return self._resampled(volume, axis, False, density)

    def _resampled(self, volume: Volume, axis: TimeAxis, flatten: bool, density: bool) -> Volume:
        source = self.to_true if flatten else self.to_flat

        def traces(i: Array, j: Array) -> Array:
            if not self.stretches:
                starts = volume.axis.index(source(i, j, np.array([axis.start_ms])))[:, 0]
                return sample_from(volume.traces(i, j), starts, axis.count)
            positions = volume.axis.index(source(i, j, axis.times_ms))
            values = sample_at(volume.traces(i, j), positions)
            if density and axis.count > 1:
                values *= np.gradient(positions, axis=1)
            return values

        return Volume(volume.grid, axis, traces)


def _mapped(times: Array, source: Array, target: Array) -> Array:
    out = times + (target[0] - source[0])
    for n in range(1, len(source)):
        thickness = source[n] - source[n - 1]
        share = np.clip((times - source[n - 1]) / thickness, 0, 1)
        out += share * (target[n] - target[n - 1] - thickness)
    return out
