"""Relative geological time: which samples, from trace to trace, belong to one bed."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import distance_transform_edt, gaussian_filter1d

from tiepoint.methods.horizons.flattening import Flattening
from tiepoint.methods.inversion.lateral import laplacian_eigenvalues, to_traces, to_wavenumbers
from tiepoint.methods.slopes import neighbours
from tiepoint.methods.smoothing import gaussian, smoothed
from tiepoint.survey.arrays import Array
from tiepoint.survey.parallel import in_parallel, runs
from tiepoint.survey.progress import counted
from tiepoint.survey.volume import TimeAxis

SPACING = 4  # samples between the surfaces that are followed
PASSES, RELAXATION = 25, 0.6
THINNEST = 0.15  # of the spacing: surfaces never cross
LEAST_THROW = 0.6  # samples
MOST_NODES = 12_000  # a larger survey's surfaces are followed on a coarser grid


@dataclass(frozen=True, eq=False)
class Strata:
    """Surfaces, one for each time of `levels`, that follow the `horizons` and the dip between them.

    `shifts_ms` is how far each lies below where the horizons alone would put it, as (inline,
    crossline, level), at the middles of blocks `every` traces wide.
    """

    horizons: Flattening
    levels: TimeAxis
    shifts_ms: Array
    every: int = 1

    def position(self, i: Array, j: Array, axis: TimeAxis) -> Array:
        """The fractional level of each sample of some traces: (cell, time)."""
        surfaces = self.horizons.to_true(i, j, self.levels.times_ms) + self._shifts(i, j)
        creep = THINNEST * self.levels.interval_ms * np.arange(self.levels.count)
        down = np.maximum.accumulate(surfaces - creep, axis=1)
        up = np.minimum.accumulate((surfaces - creep)[:, ::-1], axis=1)[:, ::-1]
        rows = (down + up) / 2 + creep
        # All the traces end to end make one interpolation.
        apart = (np.ptp(rows) + 1) * np.arange(len(rows))[:, None] if len(rows) else 0
        times = np.clip(axis.times_ms, rows[:, :1], rows[:, -1:]) + apart
        numbers = np.tile(np.arange(self.levels.count), len(rows))
        return np.interp(times, (rows + apart).ravel(), numbers) if len(rows) else times

    def _shifts(self, i: Array, j: Array) -> Array:
        corners = []
        for index, size in zip((i, j), self.shifts_ms.shape):
            low, share = np.divmod(np.clip((index + 0.5) / self.every - 0.5, 0, size - 1), 1)
            low = low.astype(int)
            corners.append(((low, 1 - share), (np.minimum(low + 1, size - 1), share)))
        return np.asarray(
            sum(
                (u * v)[:, None] * self.shifts_ms[a, b]
                for a, u in corners[0]
                for b, v in corners[1]
            )
        )


def block_size(shape: tuple[int, int]) -> int:
    """How many traces a side share one node."""
    axes = max(1, sum(size > 1 for size in shape))
    return int(np.ceil((shape[0] * shape[1] / MOST_NODES) ** (1 / axes)))


def horizon_slopes(
    horizons: Flattening, box: tuple[slice, slice], axis: TimeAxis, along: int
) -> Array:
    """The slopes, on the links of a box of traces, of beds that conform to the horizons.

    Picks jitter from trace to trace, and that is smoothed away. A fault's throw is kept.
    """
    i, j = np.mgrid[box]
    (i1, i2), (j1, j2) = ([side.ravel() for side in neighbours(v, along)] for v in (i, j))
    times, slopes = axis.times_ms.astype(np.float32), np.empty((len(i1), axis.count), np.float32)

    def fill(part: slice) -> None:
        flat_ms = horizons.to_flat(i1[part], j1[part], times)
        here, there = (horizons.to_true(a[part], b[part], flat_ms) for a, b in ((i1, j1), (i2, j2)))
        slopes[part] = (there - here) / axis.interval_ms

    in_parallel(fill, runs(len(i1), axis.count))
    slopes = slopes.reshape(*neighbours(i, along)[0].shape, axis.count)
    none, near = (1.0,), gaussian(1.0)
    trend = smoothed(slopes, [gaussian(2.0) if n == along else none for n in range(3)])
    throws = np.abs(slopes - trend) > LEAST_THROW
    if not throws.any():
        return smoothed(slopes, (near, near, none))
    total, weight = (
        smoothed(v, (near, near, none)) for v in (slopes * ~throws, (~throws).astype(np.float32))
    )
    return np.where(throws, slopes, total / np.maximum(weight, 1e-6))


def levels_for(horizons: Flattening, axis: TimeAxis, present: Array) -> TimeAxis:
    """Enough of them to cover the axis on every trace, even where beds dip into it or out of it."""
    flat = horizons.covering(axis, present, axis.count // 2)
    return TimeAxis(flat.start_ms, SPACING * axis.interval_ms, flat.count // SPACING + 2)


def follow(
    horizons: Flattening,
    picked: Array,
    levels: TimeAxis,
    residual: dict[int, Array],
    axis: TimeAxis,
    every: int,
) -> Strata:
    """Integrates slopes into surfaces by least squares (Lomask and others, 2006).

        ∇²δ = ∇·q(x, τ + δ)

    q is the `residual` slope that the horizons do not account for, as a block's mean along each
    axis, and τ a surface as the horizons alone put it. δ is zero on each horizon
    where that is `picked`; beyond its picks, it follows the dip.
    """
    shape = next(iter(residual.values())).shape[:2]
    rows, columns = (
        np.minimum(every * index.ravel() + every // 2, size - 1)
        for index, size in zip(np.indices(shape), horizons.true_ms.shape[1:])
    )
    start = axis.index(horizons.to_true(rows, columns, levels.times_ms)).reshape(*shape, -1)
    start = start.astype(np.float32)
    eigenvalues = np.add(*laplacian_eigenvalues((shape[0], shape[1]))).astype(np.float32)
    eigenvalues[0, 0] = np.inf
    slopes = {along: gaussian_filter1d(q, SPACING / 2) for along, q in residual.items()}
    shifts = np.zeros_like(start)
    pick, spread = _linear_between(levels.index(horizons.flat_ms), levels.count)
    nearest = [
        distance_transform_edt(
            ~known[rows, columns].reshape(shape), return_distances=False, return_indices=True
        )
        for known in picked
    ]
    for _ in counted("Following the beds", range(PASSES)):
        at = np.clip(np.rint(start + shifts), 0, axis.count - 1).astype(np.intp)
        divergence = np.zeros_like(shifts)
        for along, q in slopes.items():
            first, second = neighbours(np.take_along_axis(q, at, axis=2), along)
            divergence -= np.diff(every * (first + second) / 2, axis=along, prepend=0, append=0)
        found = to_traces(to_wavenumbers(divergence) / eigenvalues[..., None])
        found = gaussian_filter1d(found, 1.0, mode="nearest")
        if len(picked):
            at_horizons = found @ pick
            for n, (i, j) in enumerate(nearest):
                at_horizons[..., n] = at_horizons[i, j, n]
            found -= at_horizons @ spread
        shifts += RELAXATION * (found - shifts)
    return Strata(horizons, levels, shifts * axis.interval_ms, every)


def _linear_between(knots: Array, count: int) -> tuple[Array, Array]:
    """The matrices that read a function of level at fractional `knots`, and spread it back linearly."""
    numbers = np.arange(count)
    pick = np.maximum(1 - np.abs(numbers[:, None] - np.clip(knots, 0, count - 1)), 0)
    spread = np.array([np.interp(numbers, knots, unit) for unit in np.eye(len(knots))])
    return pick.astype(np.float32), spread.astype(np.float32)
