"""Separable smoothing of a cube, as products with small matrices. That is several times quicker than a filter."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy.ndimage import correlate1d

from tiepoint.survey.arrays import Array
from tiepoint.survey.parallel import CHUNK, in_parallel, runs

BLOCK = 32  # samples or traces that one product gives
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
def _blocks(kernel: Kernel, size: int, every: int) -> list[tuple[slice, slice, Array]]:
    """The filter's banded matrix in pieces: the samples that each reads, those it gives, and itself."""
    wanted, reach, out = kept(size, every), len(kernel) // 2, []
    for first in range(0, len(wanted), BLOCK):
        own = wanted[first : first + BLOCK]
        read = slice(max(own[0] - reach, 0), min(own[-1] + reach + 1, size))
        whole = correlate1d(np.eye(read.stop - read.start, dtype=np.float32), kernel, axis=0)
        out.append((read, slice(first, first + len(own)), whole[own - read.start]))
    return out


def _along(cube: Array, kernel: Kernel, axis: int, every: int) -> Array:
    blocks, before = _blocks(kernel, cube.shape[axis], every), int(np.prod(cube.shape[:axis]))
    source = cube.reshape(before, cube.shape[axis], -1)
    out = np.empty((before, blocks[-1][1].stop, source.shape[2]), cube.dtype)

    def down(rows: slice) -> None:
        for read, given, matrix in blocks:
            np.matmul(source[rows, read, 0], matrix.T, out=out[rows, given, 0])

    def across(block: tuple[slice, slice, Array]) -> None:
        np.matmul(block[2], source[:, block[0]], out=out[:, block[1]])

    if axis == 2:
        in_parallel(down, runs(before, cube.shape[2]))
    else:
        in_parallel(across, blocks) if cube.size > CHUNK else list(map(across, blocks))
    return out.reshape(*cube.shape[:axis], -1, *cube.shape[axis + 1 :])


def kept(size: int, every: int) -> Array:
    """The middle sample of each run of `every`."""
    return np.minimum(np.arange(0, size, every) + every // 2, size - 1)


def smoothed(cube: Array, kernels: Sequence[Kernel], every: int = 1) -> Array:
    """By a kernel for each axis, with mirrored ends. In time, only the samples that are `kept` are given."""
    for axis in (2, 1, 0):
        size, kernel, step = cube.shape[axis], kernels[axis], every if axis == 2 else 1
        if size > 1 and cube.size and (len(kernel) > 1 or step > 1):
            cube = _along(cube, kernel, axis, step)
    return cube


def down_traces(traces: Array, width: float) -> Array:
    """(trace, time) by a Gaussian of `width` samples."""
    return np.asarray(smoothed(traces[None], ((1,), (1,), gaussian(width)))[0])
