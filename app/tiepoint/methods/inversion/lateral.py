"""The lateral basis. The DCT-II diagonalises the graph Laplacian G of a full rectangle."""

import numpy as np
import scipy.fft

from tiepoint.survey.arrays import Array

Shape = tuple[int, int]
Cells = tuple[Array, Array]


def laplacian_eigenvalues(shape: Shape) -> tuple[Array, Array]:
    """The eigenvalues of G along each axis, shaped to broadcast against each other."""
    along_i, along_j = (4 * np.sin(np.pi * np.arange(n) / (2 * n)) ** 2 for n in shape)
    return along_i[:, None], along_j[None, :]


def to_wavenumbers(field: Array, overwrite: bool = False) -> Array:
    return scipy.fft.dctn(field, axes=(0, 1), norm="ortho", workers=-1, overwrite_x=overwrite)


def to_traces(spectrum: Array, overwrite: bool = False) -> Array:
    return scipy.fft.idctn(spectrum, axes=(0, 1), norm="ortho", workers=-1, overwrite_x=overwrite)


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
        lines = np.tensordot(self._across, spectrum, 1)
        out = np.empty((len(self._along), spectrum.shape[2]))
        for line, group in zip(lines, self._groups):
            out[group] = self._along[group] @ line
        return out

    def spread(self, values: Array) -> Array:
        """The adjoint of `read`."""
        values = values.astype(self._along.dtype)
        lines = np.stack([self._along[group].T @ values[group] for group in self._groups])
        return np.tensordot(self._across.T, lines, 1)


def _images(size: int, a: Array, b: Array) -> Array:
    """Along one axis, the offset from each of `a` to each of `b`, and to its mirror image."""
    mirrored = np.add.outer(a, b) + 1
    return np.stack([np.abs(np.subtract.outer(a, b)), np.minimum(mirrored, 2 * size - mirrored)])


def greens(precision: Array, strengths: Array, a: Cells, b: Cells) -> Array:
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
    out = np.empty((len(a[0]), len(b[0]), len(strengths)))
    step = max(1, 200_000 // precision.size)
    for start in range(0, len(strengths), step):
        chunk = slice(start, start + step)
        by_offset = cosines[0] @ (1 / (strengths[chunk, None, None] + precision)) @ cosines[1].T
        images = sum(by_offset[:, di, dj] for di in lookups[0] for dj in lookups[1])
        out[:, :, chunk] = np.moveaxis(np.asarray(images), 0, -1)
    return out


class Correlation:
    """The prior's covariance Q⁻¹ between any two cells, from one table of offsets."""

    def __init__(self, precision: Array) -> None:
        halves = 1 / precision / precision.size
        self._table = scipy.fft.dctn(np.pad(halves, (0, 1)), type=1) / 4

    def between(self, a: Cells, b: Cells) -> Array:
        di, dj = (_images(size - 1, *pair) for size, *pair in zip(self._table.shape, a, b))
        return np.asarray(sum(self._table[i, j] for i in di for j in dj))
