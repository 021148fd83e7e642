"""What separates the real system from the Kronecker one: dead traces, blanks and the outline."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse

from tiepoint.methods.inversion.cubes import Cube
from tiepoint.methods.inversion.lateral import Cells
from tiepoint.methods.inversion.modes import Modes
from tiepoint.survey.arrays import Array


@dataclass(frozen=True, eq=False)
class Coverage:
    """Where there is seismic. `live` and `outline` are (inline, crossline) booleans.

    Links that cross the outline are cut; `link` is their weight. `blank` is (inline, crossline,
    time) and marks samples missing from live traces, which have white noise of variance `noise`.
    """

    live: Array
    outline: Array | None = None
    link: float = 0.0
    blank: Array | None = None
    noise: float = 1.0
    wavelet_half: int = 0  # how many samples away a blank is still felt

    @property
    def inside(self) -> Array:
        """The traces within the outline; all of them if there is none."""
        return np.ones_like(self.live) if self.outline is None else self.outline


class Gaps:
    """E = A − M, which is zero but on the traces `support` (flat indices), or `cells`."""

    def __init__(self, coverage: Coverage, modes: Modes, dtype: type) -> None:
        self.inside = inside = coverage.inside
        dead = (inside & ~coverage.live).ravel() & bool(modes.strength.any())
        partial = np.zeros_like(dead)
        if coverage.blank is not None:
            partial = (coverage.blank.any(axis=2) & coverage.live & inside).ravel()
        cut = scipy.sparse.csr_array((inside.size, inside.size))
        if not inside.all():
            cut = _crossing_links(inside) * coverage.link
        self.support = np.flatnonzero(dead | partial | (np.diff(cut.indptr) > 0))
        self.cells: Cells = np.divmod(self.support, inside.shape[1])
        self._cut = cut[self.support].astype(dtype)
        self._dead = np.flatnonzero(dead[self.support])
        self._partial = np.flatnonzero(partial[self.support])
        self._strength: Array = modes.strength.astype(dtype)
        if coverage.blank is not None:
            blank = coverage.blank.reshape(dead.size, -1)[partial]
            rows = blank.any(axis=0)
            self._blank = blank[:, rows]
            self._rows = (modes.analysis[rows] * np.sqrt(coverage.noise)).astype(dtype)

    def apply(self, field: Cube) -> Array:
        """E times a field on the whole rectangle, as (support, mode)."""
        out = -self.missing(field[self.cells])
        if self._cut.nnz:
            out += self._cut @ field[:, :, :].reshape(self.inside.size, -1)
        return out

    def missing(self, values: Array) -> Array:
        """The time operator of the seismic that is not there, times a (support, mode) array."""
        out = np.zeros_like(values)
        out[self._dead] = values[self._dead] * self._strength
        if self._partial.size:
            out[self._partial] = ((values[self._partial] @ self._rows.T) * self._blank) @ self._rows
        return out


def links(shape: tuple[int, ...]) -> tuple[Array, Array]:
    """The flat indices of every pair of side-by-side traces."""
    index = np.arange(shape[0] * shape[1]).reshape(shape)
    return (
        np.r_[index[:-1].ravel(), index[:, :-1].ravel()],
        np.r_[index[1:].ravel(), index[:, 1:].ravel()],
    )


def _crossing_links(inside: Array) -> scipy.sparse.csr_array:
    """Minus the part of G that ties traces inside the outline to traces outside it."""
    a, b = links(inside.shape)
    flat = inside.ravel()
    crossing = flat[a] != flat[b]
    a, b = a[crossing], b[crossing]
    inner, outer = np.where(flat[a], a, b), np.where(flat[a], b, a)
    values = np.r_[-np.ones(len(a)), np.ones(len(a))]
    return scipy.sparse.csr_array(
        (values, (np.r_[inner, inner], np.r_[inner, outer])), shape=(inside.size, inside.size)
    )
