"""The local slope of the beds, from each trace to the next, and differences taken along it.

A slope is in samples per trace, positive where the next trace is later. It belongs to the link
between two traces, so along its own axis an array of slopes is one shorter than the cube.
"""

from collections.abc import Sequence

import numpy as np
import scipy.sparse as sparse
from scipy.ndimage import gaussian_filter, uniform_filter

from tiepoint.methods import spectra
from tiepoint.methods.resample import sample_at
from tiepoint.survey.arrays import Array
from tiepoint.survey.progress import report

STEEPEST = 6  # samples a trace, either side of the expected slope
SCAN_WINDOW = 3, 3, 13  # traces and samples; applied twice, so its weights are a triangle
STEEPNESS_COST = 0.01  # of the local energy, for each sample of slope: parts a dip from its alias
SMOOTHING = 1.5, 1.5, 4.0  # traces and samples
DAMPING = 0.02  # of the mean energy: where the beds are fainter than this, a slope stays as it is


def lateral_axes(shape: tuple[int, ...]) -> list[int]:
    """The axes along which there is more than one trace."""
    return [axis for axis in (0, 1) if shape[axis] > 1]


def neighbours(cube: Array, axis: int) -> tuple[Array, Array]:
    """The first and the second trace of every link along an axis, as views."""
    return (cube[:-1], cube[1:]) if axis == 0 else (cube[:, :-1], cube[:, 1:])


def along_beds(slopes: Array, axis: int, weights: Array | None = None) -> sparse.csr_array:
    """K, which takes a flattened cube to its difference along the beds, on every link.

        (K m)(t) = m₂(t + p/2) − m₁(t − p/2)

    Both traces are interpolated, by the same fraction, so a sharp bed is blurred alike on both and
    still cancels. Rows that would reach beyond a trace's ends are zero. `weights` scale the rows.
    """
    shape, count = list(slopes.shape), slopes.shape[2]
    shape[axis] += 1
    half = slopes.astype(np.float32) / 2
    whole = np.floor(half)
    part, shift, k = half - whole, whole.astype(np.int32), np.arange(count, dtype=np.int32)
    scale = (np.abs(half) <= np.minimum(k, k[::-1])).astype(np.float32)
    if weights is not None:
        scale *= weights
    starts = count * np.arange(shape[0] * shape[1], dtype=np.int32).reshape(*shape[:2], 1)
    first, second = neighbours(starts, axis)
    columns = np.empty((*slopes.shape, 4), np.int32)
    values = np.empty((*slopes.shape, 4), np.float32)
    for n, (start, offset) in enumerate(
        ((first, -shift - 1), (first, -shift), (second, shift), (second, shift + 1))
    ):
        columns[..., n] = start + np.clip(k + offset, 0, count - 1)
    values[..., 3] = scale * part
    values[..., 2] = scale - values[..., 3]
    values[..., :2] = -values[..., :1:-1]
    rows = np.arange(0, 4 * slopes.size + 1, 4, dtype=np.int32)
    return sparse.csr_array(
        (values.ravel(), columns.ravel(), rows), shape=(slopes.size, int(np.prod(shape)))
    )


def scan(cube: Array, axis: int, expected: Array | None = None) -> Array:
    """The whole number of samples from the `expected` slope at which neighbours differ least.

    Unlike a structure tensor, a scan is not fooled by beds that are steep enough to alias.
    """
    first, second = neighbours(cube, axis)
    if expected is not None:
        steps = np.rint(expected).astype(np.int32)
        first, second = _shifted(first, -(steps // 2)), _shifted(second, steps - steps // 2)
    pad = ((0, 0), (0, 0), (STEEPEST, STEEPEST))
    first, second, count = np.pad(first, pad), np.pad(second, pad), cube.shape[2]
    energy = _local(first**2 + second**2)[..., STEEPEST:-STEEPEST]
    energy += DAMPING * energy.mean() + 1e-30
    least, best = np.full(energy.shape, np.inf, np.float32), np.zeros(energy.shape, np.float32)
    for lag in range(-STEEPEST, STEEPEST + 1):
        report("Following the dip")
        a, b = STEEPEST - lag // 2, STEEPEST + lag - lag // 2
        cost = _local((second[..., b : b + count] - first[..., a : a + count]) ** 2) / energy
        cost += STEEPNESS_COST * abs(lag)
        best[cost < least] = lag
        np.minimum(least, cost, out=least)
    return best if expected is None else best + expected


def refined(
    cube: Array, axis: int, slopes: Array, width: tuple[float, ...], expected: Array | None = None
) -> Array:
    """One Gauss-Newton step on the plane-wave residual r = K m (after Fomel, 2002).

        p ← ⟨g² p − g r⟩ / ⟨g²⟩,   g = ∂r/∂p

    The brackets smooth over `width` traces and samples, so faint beds take their neighbours' slope.
    Only the departure from an `expected` slope is smoothed, so a picked fault keeps its throw.
    """
    operator = along_beds(slopes, axis)
    residual = (operator @ cube.ravel()).reshape(slopes.shape)
    operator.data = np.abs(operator.data) / 2
    change = (operator @ np.gradient(cube, axis=2).ravel()).reshape(slopes.shape)
    energy = change**2
    weight = energy + DAMPING * energy.mean() + 1e-30
    prior = np.float32(0) if expected is None else expected
    target = weight * (slopes - prior) - change * residual
    width = tuple(w * (size > 1) for w, size in zip(width, slopes.shape))
    above, below = (gaussian_filter(v, width, truncate=2.5) for v in (target, weight))
    return np.asarray(prior + np.clip(above / below, -2 * STEEPEST, 2 * STEEPEST))


def _local(values: Array) -> Array:
    size = [width if length > 1 else 1 for width, length in zip(SCAN_WINDOW, values.shape)]
    return np.asarray(uniform_filter(uniform_filter(values, size), size))


def _shifted(traces: Array, samples: Array) -> Array:
    at = np.clip(np.arange(traces.shape[2]) + samples, 0, traces.shape[2] - 1)
    return np.take_along_axis(traces, at, axis=2)


def measured(cube: Array, axis: int, expected: Array | None = None) -> Array:
    """The slope on every link along an axis: a scan, refined twice. NaN counts as zero."""
    cube = np.nan_to_num(cube).astype(np.float32, copy=False)
    cube = cube / np.float32(np.abs(cube).max() or 1)
    slopes = scan(cube, axis, expected)
    for _ in range(2):
        slopes = refined(cube, axis, slopes, SMOOTHING, expected)
    return slopes


def mean_along_beds(own: Array, others: Sequence[tuple[Array, Array]]) -> Array:
    """The mean of a trace and the pairs on either side of it, each moved along the local slope.

    A neighbour counts by its local correlation with the trace to the fourth power, so that one
    across a fault hardly counts at all.
    """
    total, count = np.nan_to_num(own), np.isfinite(own).astype(float)
    middle, samples = total, np.arange(len(own))
    for before, after in others:
        if np.isnan(before).all() or np.isnan(after).all():
            continue
        slope = measured(np.array([[before, own, after]]), 1)[0].mean(axis=0)
        for moved in sample_at(np.array([before, after]), samples + np.outer([-1, 1], slope)):
            known = np.nan_to_num(moved)
            cross, a, b = (gaussian_filter(v, 8) for v in (middle * known, middle**2, known**2))
            alike = np.clip(cross / np.sqrt(a * b + 1e-300), 0, 1) ** 4
            weight = np.where(np.isnan(own), 1, alike) * np.isfinite(moved)
            total, count = total + weight * known, count + weight
    return total / np.where(count > 0, count, np.nan)


def unshared_power(patches: Sequence[Array]) -> Array:
    """The spectrum of what does not run from trace to trace along the beds: half that of K s.

    Faults and wrong slopes spoil some pieces of the difference, so the median piece sets its level.
    """
    pieces = []
    for patch in (patch for patch in patches if patch.shape[1] > 1):
        half, samples = (
            measured(patch, 1).reshape(-1, patch.shape[2]) / 2,
            np.arange(patch.shape[2]),
        )
        first, second = (side.reshape(half.shape) for side in neighbours(patch, 1))
        difference = sample_at(second, samples + half) - sample_at(first, samples - half)
        known = np.isfinite(difference).mean(axis=1) > 0.5
        pieces.append(spectra.segments(difference[known], 48).reshape(-1, spectra.COUNT))
    power = np.abs(np.vstack([np.zeros((0, spectra.COUNT)), *pieces])) ** 2 / 2
    if not len(power := power[power.any(axis=1)]):
        return np.zeros(spectra.COUNT)
    levels = power.mean(axis=1)
    shape = power[levels <= np.quantile(levels, 0.7)].mean(axis=0)
    return np.asarray(shape * np.median(levels) / shape.mean())
