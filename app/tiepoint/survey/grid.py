"""Where the traces stand."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tiepoint.survey.arrays import Array
from tiepoint.survey.surface import Lattice

NOMINAL_BIN_M = 25.0  # stands in where a file holds no coordinates


@dataclass(frozen=True, eq=False)
class Grid:
    """Arrays of shape (inline, crossline), one entry a cell. A line, crooked or not, is (1, n).

    Without coordinates in the file, `x` and `y` are nominal and `georeferenced` is false.
    Coordinates stay in the survey's own unit, `unit_m` metres long, as its wells and maps do.
    """

    inline: Array
    crossline: Array
    x: Array
    y: Array
    present: Array
    georeferenced: bool = True
    unit_m: float = 1.0

    @classmethod
    def of(cls, lattice: Lattice) -> "Grid":
        """A map's nodes, as if each had a trace."""
        inline, crossline = np.indices(lattice.shape) + 1
        return cls(
            inline, crossline, *lattice.xy, np.ones(lattice.shape, bool), unit_m=lattice.unit_m
        )

    @property
    def shape(self) -> tuple[int, int]:
        return self.present.shape[0], self.present.shape[1]

    @property
    def is_line(self) -> bool:
        return self.shape[0] == 1

    @cached_property
    def spacing_m(self) -> tuple[float, float]:
        """The distance from one inline to the next, and from one crossline to the next."""
        x, y = (v if self.is_line else v[:2, :2] for v in (self.x, self.y))
        steps = [np.hypot(np.diff(x, axis=a), np.diff(y, axis=a)) for a in (0, 1)]
        across, along = (float(step.mean()) * self.unit_m if step.size else 0.0 for step in steps)
        along = along or across or NOMINAL_BIN_M
        return across or along, along

    @cached_property
    def numbers(self) -> tuple[Array, Array]:
        """The labels of the two axes. A line is labelled by whichever number runs along it."""
        if not self.is_line:
            return self.inline[:, 0], self.crossline[0]
        along = {"Crossline": self.crossline[0], "Inline": self.inline[0]}
        return np.zeros(1, int), along.get(self.along_name, np.arange(1, self.shape[1] + 1))

    @cached_property
    def along_name(self) -> str:
        """What the second axis counts."""
        if not self.is_line:
            return "Crossline"
        for name, fixed, runs in (
            ("Crossline", self.inline, self.crossline),
            ("Inline", self.crossline, self.inline),
        ):
            if np.ptp(fixed) == 0 and runs.size > 1 and np.all(np.diff(runs[0]) > 0):
                return name
        return "Trace"

    @cached_property
    def lattice(self) -> Lattice:
        """For a cube."""
        xy = np.stack([self.x[:2, :2], self.y[:2, :2]], -1)
        affine = np.array([xy[0, 0], xy[-1, 0] - xy[0, 0], xy[0, -1] - xy[0, 0]])
        return Lattice(affine, self.shape, self.unit_m)

    def nearest(self, x: Array, y: Array) -> tuple[Array, Array, Array]:
        """The nearest cell to each position, and the distance to it in metres."""
        if self.is_line:
            from scipy.spatial import KDTree

            _, j = KDTree(np.column_stack([self.x[0], self.y[0]])).query(np.stack([x, y], -1))
            i = np.zeros_like(j)
        else:
            i, j = (
                np.clip(np.rint(index), 0, size - 1).astype(int)
                for index, size in zip(self.lattice.indices(x, y), self.shape)
            )
        return i, j, np.hypot(self.x[i, j] - x, self.y[i, j] - y) * self.unit_m

    def numbered(self, inline: Array, crossline: Array) -> tuple[Array, Array, Array]:
        """The cell with each pair of line numbers, and whether there is one."""
        if self.is_line:
            cells = dict(zip(zip(self.inline[0], self.crossline[0]), range(self.shape[1])))
            j = np.array([cells.get(pair, -1) for pair in zip(inline, crossline)], int)
            return np.zeros_like(j), np.maximum(j, 0), j >= 0
        return self.labelled(inline, crossline)

    def labelled(self, first: Array, second: Array) -> tuple[Array, Array, Array]:
        """The cell with each pair of axis labels (see `numbers`), and whether there is one."""
        a, b = self.numbers
        i = np.minimum(np.searchsorted(a, first), len(a) - 1)
        j = np.minimum(np.searchsorted(b, second), len(b) - 1)
        return i, j, (a[i] == first) & (b[j] == second)
