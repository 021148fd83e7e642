"""Separable smoothing of a cube, as products with small matrices. That is several times quicker than a filter."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy.ndimage import correlate1d

from tiepoint.survey.arrays import Array
from tiepoint.survey.parallel import along_axis

LONGEST = 700  # samples or traces; along a longer axis a filter is quicker
Kernel = tuple[float, ...]


def gaussian(width: float, truncate: float = 4.0) -> Kernel:
    """With that standard deviation."""
    reach = int(truncate * width + 0.5)
    weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) / (width or 1)) ** 2)
    return tuple(weights / weights.sum())


def triangle(size: int) -> Kernel:
    """A running mean of that many, twice."""
    return tuple(np.convolve(np.ones(size), np.ones(size)) / size**2)


@lru_cache(maxsize=64)
def _matrix(kernel: Kernel, size: int, every: int) -> Array:
    return np.ascontiguousarray(
        correlate1d(np.eye(size, dtype=np.float32), kernel, axis=0)[kept(size, every)]
    )


def kept(size: int, every: int) -> Array:
    """The middle sample of each run of `every`."""
    return np.minimum(np.arange(0, size, every) + every // 2, size - 1)


def smoothed(cube: Array, kernels: Sequence[Kernel], every: int = 1) -> Array:
    """By a kernel for each axis, with mirrored ends. In time, only the samples that are `kept` are given."""
    for axis in (2, 1, 0):
        size, kernel, step = cube.shape[axis], kernels[axis], every if axis == 2 else 1
        if size > LONGEST:
            cube = correlate1d(cube, kernel, axis)
            cube = cube.take(kept(size, step), axis) if step > 1 else cube
        elif size > 1 and (len(kernel) > 1 or step > 1):
            cube = along_axis(_matrix(kernel, size, step), cube, axis)
    return cube


def down_traces(traces: Array, width: float) -> Array:
    """(trace, time) by a Gaussian of `width` samples."""
    return np.asarray(smoothed(traces[None], ((1,), (1,), gaussian(width)))[0])
