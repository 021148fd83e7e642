"""Overlapping tiles of traces, for a survey that is too large to invert whole."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from tiepoint.methods.inversion.cubes import Cube
from tiepoint.survey.arrays import Array

OVERLAP, MOST_OVERLAP = 0.25, (16, 160)  # of a tile's side; and in traces, in a cube and on a line
Box = tuple[slice, slice]


@dataclass(frozen=True)
class Tiling:
    """Tiles of `size` traces over a grid of `shape`. Their answers are laid side by side in one cube."""

    shape: tuple[int, int]
    size: tuple[int, int]

    def _overlap(self, axis: int) -> int:
        return min(int(OVERLAP * self.size[axis]), MOST_OVERLAP[self.shape[0] == 1])

    def _starts(self, axis: int) -> range:
        overlap = self._overlap(axis)
        return range(0, max(self.shape[axis] - overlap, 1), self.size[axis] - overlap)

    @property
    def stored_shape(self) -> tuple[int, int]:
        """Of the cube that holds them."""
        return len(self._starts(0)) * self.size[0], len(self._starts(1)) * self.size[1]

    @property
    def excess(self) -> float:
        """How many times over the survey is solved, since the tiles overlap."""
        return float(
            np.prod(
                [1 + (len(self._starts(n)) - 1) * self._overlap(n) / self.shape[n] for n in (0, 1)]
            )
        )

    def box(self, stored: Box) -> Box:
        """The traces of the tile that is stored at these cells."""
        starts = [self._starts(n)[stored[n].start // self.size[n]] for n in (0, 1)]
        a, b = (slice(s, min(s + size, end)) for s, size, end in zip(starts, self.size, self.shape))
        return a, b

    def _shares(self, axis: int, index: Array) -> list[tuple[Array, Array]]:
        """For the later and the earlier tile that hold each index: where it is stored, and its weight."""
        starts, size, overlap = self._starts(axis), self.size[axis], self._overlap(axis)
        tile = np.minimum(index // starts.step, len(starts) - 1)
        within = index - tile * starts.step
        rising = np.sin(np.pi / 2 * np.minimum((within + 0.5) / max(overlap, 0.5), 1)) ** 2
        weight = np.where(tile > 0, rising, 1.0)
        return [
            (tile * size + within, weight),
            ((tile - 1) * size + within + starts.step, 1 - weight),
        ]

    def blended(self, cube: Cube, i: Array, j: Array, count: int) -> Array:
        """The first `count` samples at some cells, faded from tile to tile so that no seam shows."""
        out = np.zeros((len(i), count), np.float32)
        for (a, u), (b, v) in product(self._shares(0, i), self._shares(1, j)):
            if (own := u * v > 1e-9).any():
                out[own] += (u * v)[own, None] * cube[a[own], b[own]][:, :count]
        return out


def around(shape: tuple[int, int], i: Array, j: Array, reach: int) -> Box:
    """The box that holds some cells and `reach` traces on every side."""
    a, b = (
        slice(max(int(v.min()) - reach, 0), min(int(v.max()) + reach + 1, n))
        for v, n in zip((i, j), shape)
    )
    return a, b
