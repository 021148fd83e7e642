"""A map on a regular grid at any rotation."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tiepoint.survey.arrays import Array


@dataclass(frozen=True, eq=False)
class Lattice:
    """Node (i, j) stands at (1, i, j) @ `affine`. Coordinates are in units of `unit_m` metres."""

    affine: Array
    shape: tuple[int, int]
    unit_m: float = 1.0

    @classmethod
    def covering(cls, x: Array, y: Array, step: float, unit_m: float = 1.0) -> "Lattice":
        """North up, with i running north and j east."""
        rows, columns = (int(np.ceil(np.ptp(v) / step - 1e-6)) + 1 for v in (y, x))
        return cls(
            np.array([[x.min(), y.min()], [0, step], [step, 0]]),
            (max(rows, 2), max(columns, 2)),
            unit_m,
        )

    @cached_property
    def xy(self) -> tuple[Array, Array]:
        """X and Y at every node, each of the lattice's shape."""
        i, j = np.indices(self.shape)
        x, y = (self.affine[0, n] + self.affine[1, n] * i + self.affine[2, n] * j for n in (0, 1))
        return x, y

    @property
    def steps(self) -> Array:
        """The node spacing along i and along j, in map units."""
        return np.hypot(*self.affine[1:].T)

    @property
    def cell_m2(self) -> float:
        return float(abs(np.linalg.det(self.affine[1:])) * self.unit_m**2)

    def indices(self, x: Array, y: Array) -> tuple[Array, Array]:
        """The fractional node numbers of map positions."""
        ij = np.stack([x - self.affine[0, 0], y - self.affine[0, 1]], -1) @ np.linalg.inv(
            self.affine[1:]
        )
        return ij[..., 0], ij[..., 1]

    def holds(self, x: Array, y: Array, margin: float = 0.51) -> Array:
        """Whether each position is on the lattice, or less than `margin` nodes beyond its edge."""
        i, j = self.indices(x, y)
        rows, columns = self.shape
        return (i > -margin) & (i < rows - 1 + margin) & (j > -margin) & (j < columns - 1 + margin)

    def sample(self, values: Array, x: Array, y: Array) -> Array:
        """Bilinear, holding the edge's values beyond it. NaN beside a NaN."""
        corners = []
        for index, size in zip(
            self.indices(np.asarray(x, float), np.asarray(y, float)), self.shape
        ):
            index = np.clip(np.round(index, 9), 0, size - 1)
            low = np.floor(index).astype(int)
            high = np.ceil(index).astype(int)
            corners.append(((low, 1 - (index - low)), (high, index - low)))
        return np.asarray(sum(values[i, j] * u * v for i, u in corners[0] for j, v in corners[1]))
