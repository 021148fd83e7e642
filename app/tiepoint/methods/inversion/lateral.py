"""The lateral basis. The DCT-II diagonalises the graph Laplacian G of a full rectangle."""

from functools import lru_cache

import numpy as np
import scipy.fft
import scipy.linalg

from tiepoint.survey.arrays import Array, fft_workers
from tiepoint.survey.parallel import along_axis

MOST_BY_PRODUCT = 200  # traces a side
Shape = tuple[int, int]
Cells = tuple[Array, Array]


def laplacian_eigenvalues(shape: Shape) -> tuple[Array, Array]:
    """The eigenvalues of G along each axis, shaped to broadcast against each other."""
    along_i, along_j = (4 * np.sin(np.pi * np.arange(n) / (2 * n)) ** 2 for n in shape)
    return along_i[:, None], along_j[None, :]


def to_wavenumbers(field: Array, overwrite: bool = False) -> Array:
    """The orthonormal DCT-II over the first two axes. `overwrite` may destroy the input."""
    return _transformed(field, False, overwrite)


def to_traces(spectrum: Array, overwrite: bool = False) -> Array:
    """The inverse of `to_wavenumbers`, which is also its adjoint."""
    return _transformed(spectrum, True, overwrite)


def _transformed(values: Array, is_inverse: bool, overwrite: bool) -> Array:
    """A short axis is quicker as a product with the basis than by an FFT."""
    axes = [axis for axis in (0, 1) if values.shape[axis] > 1]
    if (
        axes
        and values.ndim == 3
        and values.dtype == np.float32
        and max(values.shape[:2]) <= MOST_BY_PRODUCT
    ):
        for axis in axes:
            whole = _whole_basis(values.shape[axis])
            values = along_axis(whole if is_inverse else whole.T, values, axis)
        return values
    transform = scipy.fft.idctn if is_inverse else scipy.fft.dctn
    return np.asarray(
        transform(
            values,
            axes=axes or [0],
            norm="ortho",
            workers=fft_workers(values),
            overwrite_x=overwrite,
        )
    )


@lru_cache(maxsize=32)
def _whole_basis(size: int) -> Array:
    return basis(size, np.arange(size)).astype(np.float32)


def basis(size: int, positions: Array) -> Array:
    """The DCT's basis functions at some positions: (position, wavenumber)."""
    values = np.cos(np.pi * np.outer(positions + 0.5, np.arange(size)) / size) * np.sqrt(2 / size)
    values[:, 0] /= np.sqrt(2)
    return values


class FewTraces:
    """The inverse transform at a few cells alone, and its adjoint, at a fraction of the cost."""

    def __init__(self, shape: Shape, cells: Cells, dtype: type) -> None:
        inlines, inline_of = np.unique(cells[0], return_inverse=True)
        self._across: Array = basis(shape[0], inlines).astype(dtype)
        self._along: Array = basis(shape[1], cells[1]).astype(dtype)
        self._groups = [np.flatnonzero(inline_of == n) for n in range(len(inlines))]

    def read(self, spectrum: Array) -> Array:
        """(wavenumber, wavenumber, mode) to (cell, mode)."""
        lines = along_axis(self._across, spectrum, 0)
        out = np.empty((len(self._along), spectrum.shape[2]))
        for line, group in zip(lines, self._groups):
            out[group] = self._along[group] @ line
        return out

    def spread(self, values: Array) -> Array:
        """The adjoint of `read`."""
        values = values.astype(self._along.dtype)
        lines = np.stack([self._along[group].T @ values[group] for group in self._groups])
        return np.asarray(along_axis(self._across.T, lines, 0))


def _images(size: int, a: Array, b: Array) -> Array:
    """Along one axis, the offset from each of `a` to each of `b`, and to its mirror image."""
    mirrored = np.add.outer(a, b) + 1
    return np.stack([np.abs(np.subtract.outer(a, b)), np.minimum(mirrored, 2 * size - mirrored)])


def greens(precision: Array, strengths: Array, a: Cells, b: Cells, dtype: type = float) -> Array:
    """The entries of (strength + Q)⁻¹ between two sets of cells: (a, b, strength).

    Q has the eigenvalues `precision`. By the method of images each entry is a sum of four values
    of one function of the offset, so the cost hardly grows with the number of cells.
    """
    cosines, lookups = [], []
    for size, from_a, from_b in zip(precision.shape, a, b):
        both = _images(size, from_a, from_b)
        offsets, lookup = np.unique(both, return_inverse=True)
        cosine = np.cos(np.pi * np.outer(offsets, np.arange(size)) / size) / size
        cosine[:, 0] /= 2
        cosines.append(cosine)
        lookups.append(lookup.reshape(both.shape))
    out: Array = np.empty((len(strengths), len(a[0]), len(b[0])), dtype)
    images = [di * len(cosines[1]) + dj for di in lookups[0] for dj in lookups[1]]
    for entries, strength in zip(out, strengths):
        by_offset = cosines[0] @ (1 / (strength + precision)) @ cosines[1].T
        entries[:] = sum(map(by_offset.take, images))
    return np.moveaxis(out, 0, -1)


def skeleton(strengths: Array, precision: Array, tolerance: float) -> tuple[Array, Array]:
    """An interpolative decomposition of 1/(strength + q) over the strengths, by pivoted QR.

    A few strengths, and the (few, all) mix of their 1/(strength + q) that gives every other's.

    It holds for any q in the range of `precision`, since a Cauchy matrix has low rank.
    """
    half = precision.min() / 2
    s = strengths + half
    q = np.geomspace(half, precision.max(), 200)[:, None]
    _, triangle, order = scipy.linalg.qr(np.sqrt(s * q) / (s + q), mode="economic", pivoting=True)
    rank = int(np.sum(np.abs(np.diag(triangle)) > tolerance * abs(triangle[0, 0])))
    mix = scipy.linalg.solve_triangular(triangle[:rank, :rank], triangle[:rank])[
        :, np.argsort(order)
    ]
    return strengths[order[:rank]], mix * np.sqrt(s[order[:rank], None] / s)


class Correlation:
    """The prior's correlation between any two cells, from one table of offsets.

    Free edges raise the variance near them. That is divided out, so it is 1 on every trace.
    """

    def __init__(self, precision: Array) -> None:
        self.precision = precision
        self._table = scipy.fft.dctn(np.pad(1 / precision / precision.size, (0, 1)), type=1) / 4

    def deviation(self, cells: Cells) -> Array:
        """The standard deviation that Q⁻¹ has at each cell."""
        i, j = (
            np.minimum(2 * n + 1, 2 * size - 2 * n - 1)
            for n, size in zip(cells, self.precision.shape)
        )
        return np.sqrt(
            self._table[0, 0] + self._table[i, 0] + self._table[0, j] + self._table[i, j]
        )

    def covariance(self, a: Cells, b: Cells) -> Array:
        """The entries of Q⁻¹ itself."""
        di, dj = (_images(size, *pair) for size, *pair in zip(self.precision.shape, a, b))
        return np.asarray(sum(self._table[i, j] for i in di for j in dj))

    def between(self, a: Cells, b: Cells) -> Array:
        """The correlation matrix C(a, b) / (σ(a) σ(b)), where C = Q⁻¹: (a, b)."""
        return self.covariance(a, b) / np.outer(self.deviation(a), self.deviation(b))

    def at_lags(self, lags: Array, axis: int) -> Array:
        """Between traces this far apart along an axis, about the middle of the grid."""
        size, middle = self.precision.shape[axis], self.precision.shape[1 - axis] // 2
        apart = np.arange(size)
        first = (size - 1 - apart) // 2
        held = np.full(size, middle)
        a, b = ((held, along) if axis else (along, held) for along in (first, first + apart))
        table = self._table if axis else self._table.T
        mirror = min(2 * middle + 1, 2 * self.precision.shape[1 - axis] - 2 * middle - 1)
        image = np.minimum(2 * first + apart + 1, 2 * size - 2 * first - apart - 1)
        covariance = sum(table[row, column] for row in (0, mirror) for column in (apart, image))
        return (covariance / self.deviation(a) / self.deviation(b))[np.minimum(lags, size - 1)]
