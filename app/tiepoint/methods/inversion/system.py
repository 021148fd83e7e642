"""The joint problem of seismic and wells, and its answer as traces."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tiepoint.methods.inversion.cubes import Cube
from tiepoint.methods.inversion.gaps import Coverage
from tiepoint.methods.inversion.lateral import Correlation
from tiepoint.methods.inversion.modes import Modes
from tiepoint.methods.inversion.wells import WellSystem
from tiepoint.survey.arrays import Array

SMALL = 200_000  # samples; below this, double precision costs nothing that anyone would notice
Traces = Callable[[Array, Array], Array]  # from cells to a trace for each


@dataclass(frozen=True, eq=False)
class System:
    """The matrix HᵀN⁻¹H + PᵀP/σP² + Q, and the wells' values: everything but the seismic's.

    `modes` hold HᵀN⁻¹H and the vertical prior, and `precision` the eigenvalues of the lateral one.
    """

    modes: Modes
    precision: Array
    wells: WellSystem | None
    coverage: Coverage

    @property
    def live(self) -> Array:
        """Which traces have seismic."""
        return self.coverage.live

    def rhs(self, seismic: Array, double: bool = False) -> Array:
        """HᵀN⁻¹s in the modes. `seismic` is (inline, crossline, time), and zero where there is none."""
        dtype = np.float64 if double or seismic.size <= SMALL else np.float32
        traces = seismic.reshape(-1, seismic.shape[2]).astype(dtype, copy=False)
        return (traces @ self.modes.analysis.astype(dtype)).reshape(*seismic.shape[:2], -1)

    def correlation_at(self, lags: Array, axis: int = 1) -> Array:
        """The prior's correlation between traces this far apart."""
        return Correlation(self.precision).at_lags(lags, axis)


class Field:
    """An answer: the modes on every trace, and the kriging weight of each well sample."""

    def __init__(self, system: System, modes: Cube, weights: Array) -> None:
        self.system, self.modes, self.weights = system, modes, weights
        self._loading = system.modes.loading.T.astype(np.float32)
        wells, unseen = system.wells, system.modes.unseen
        self._kriged = wells.by_trace(weights) @ unseen if wells and unseen is not None else None

    def traces(self, i: Array, j: Array) -> Array:
        """Reflectivity at some cells: what the modes hold, and what only the wells can see."""
        out = (self.modes[i, j] @ self._loading).astype(np.float32, copy=False)
        if (wells := self.system.wells) and self._kriged is not None:
            out += wells.correlation.between((i, j), wells.cells) @ self._kriged
        return out
