"""The joint problem on a full rectangle of flattened traces, and its answer."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tiepoint.methods.inversion import solver
from tiepoint.methods.inversion.gaps import Coverage, Gaps
from tiepoint.methods.inversion.modes import Modes
from tiepoint.methods.inversion.wells import WellSystem
from tiepoint.survey.arrays import Array


@dataclass(frozen=True, eq=False)
class System:
    """Everything but the seismic's values. `live` marks the traces that have them."""

    modes: Modes
    precision: Array
    wells: WellSystem | None
    live: Array

    def solve(self, seismic: Array, precondition: bool = True) -> Iterator[solver.Iterate]:
        """`seismic` is (inline, crossline, time), and zero on dead traces."""
        dtype = np.float32 if precondition and seismic.size > solver.SMALL else np.float64
        rhs = seismic.reshape(self.live.size, -1) @ self.modes.analysis.astype(dtype)
        rhs = rhs.reshape(*self.live.shape, -1)
        gaps = Gaps(Coverage(self.live), self.modes, dtype)
        if not precondition:
            return solver.plain(rhs, self.modes, self.precision, self.wells, gaps)
        kronecker = solver.Kronecker(self.modes, self.precision, self.wells, dtype)
        return solver.preconditioned(rhs, kronecker, gaps)


class Field:
    """Reflectivity in flat time, worked out for just the traces that are asked for."""

    def __init__(self, system: System, field: Array, weights: Array) -> None:
        self.system, self.field, self.weights = system, field, weights
        self._loading = system.modes.loading.T.astype(np.float32)
        wells, unseen = system.wells, system.modes.unseen
        self._kriged = wells.by_trace(weights) @ unseen if wells and unseen is not None else None

    def traces(self, i: Array, j: Array) -> Array:
        out = (self.field[i, j] @ self._loading).astype(np.float32, copy=False)
        if (wells := self.system.wells) and self._kriged is not None:
            out += wells.correlation.between((i, j), wells.cells) @ self._kriged
        return out
