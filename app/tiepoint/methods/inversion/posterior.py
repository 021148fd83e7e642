"""The joint problem on a full rectangle of flattened traces, and its answer."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tiepoint.methods.inversion import solver
from tiepoint.methods.inversion.gaps import Coverage, Gaps
from tiepoint.methods.inversion.lateral import Cells, Correlation, to_traces
from tiepoint.methods.inversion.modes import Modes
from tiepoint.methods.inversion.wells import WellSystem
from tiepoint.survey.arrays import Array
from tiepoint.survey.progress import report
from tiepoint.survey.well import WellSamples

MOST_BLIND_ROWS = 3000
Traces = Callable[[Array, Array], Array]


@dataclass(frozen=True, eq=False)
class System:
    """Everything but the seismic's values. `live` marks the traces that have them."""

    modes: Modes
    precision: Array
    wells: WellSystem | None
    live: Array

    def rhs(self, seismic: Array, double: bool = False) -> Array:
        """`seismic` is (inline, crossline, time), and zero on dead traces."""
        dtype = np.float64 if double or seismic.size <= solver.SMALL else np.float32
        rhs = seismic.reshape(-1, seismic.shape[2]) @ self.modes.analysis.astype(dtype)
        return rhs.reshape(*seismic.shape[:2], -1)

    def solve(
        self, rhs: Array, precondition: bool = True, guess: Array | None = None
    ) -> Iterator[solver.Iterate]:
        """`rhs` is overwritten. `guess` is the seismic that the dead traces are expected to have."""
        gaps = Gaps(Coverage(self.live), self.modes, rhs.dtype.type)
        if not precondition:
            return solver.plain(rhs, self.modes, self.precision, self.wells, gaps)
        kronecker = solver.Kronecker(self.modes, self.precision, self.wells, rhs.dtype.type)
        start = guess @ self.modes.analysis if guess is not None and len(gaps.support) else None
        return solver.preconditioned(rhs, kronecker, gaps, start=start)

    def correlation_at(self, lags: Array, axis: int = 1) -> Array:
        return Correlation(self.precision).at_lags(lags, axis)


class Field:
    """Reflectivity in flat time, worked out for just the traces that are asked for."""

    def __init__(self, system: System, field: Any, weights: Array) -> None:
        self.system, self.field, self.weights = system, field, weights
        self._loading = system.modes.loading.T.astype(np.float32)
        wells, unseen = system.wells, system.modes.unseen
        self._kriged = wells.by_trace(weights) @ unseen if wells and unseen is not None else None

    def on_dead_traces(self) -> Array:
        """The seismic that this answer expects on the dead traces, to start the next solve from."""
        modes = self.system.modes
        wanted = self.field[np.nonzero(~self.system.live)] * modes.strength
        return np.linalg.lstsq(modes.analysis.T, wanted.T)[0].T

    def traces(self, i: Array, j: Array) -> Array:
        out = (self.field[i, j] @ self._loading).astype(np.float32, copy=False)
        if (wells := self.system.wells) and self._kriged is not None:
            out += wells.correlation.between((i, j), wells.cells) @ self._kriged
        return out


def blind(system: System, seismic_only: Traces | None, left_out: Array, near: Cells) -> Traces:
    """The answer at a few traces without the well samples `left_out`, which it never sees.

    It is the answer with no wells, plus the other wells' misfits, kriged. Of very many samples,
    those nearest to the cells `near` are used.
    """
    wells, count = system.wells, len(system.modes.loading)

    def start(i: Array, j: Array) -> Array:
        return seismic_only(i, j) if seismic_only else np.zeros((len(i), count))

    if not wells or left_out.all():
        return start
    apart = np.hypot(wells.samples.i - np.median(near[0]), wells.samples.j - np.median(near[1]))
    nearest = np.argsort(np.where(left_out, np.inf, apart), kind="stable")[:MOST_BLIND_ROWS]
    others = wells.where(np.sort(nearest[~left_out[nearest]]))
    known = start(*others.cells)[others.trace_of, others.samples.k]
    weights = others.solve(others.samples.reflectivity - known)
    return lambda i, j: start(i, j) + others.kriged(weights, (i, j))


def draw(
    system: System, reach: Correlation, seismic: Array, rng: np.random.Generator, tolerance: float
) -> Traces:
    """A posterior realisation: the answer to the same problem with its data and prior perturbed."""
    modes, wells, rhs = system.modes, system.wells, system.rhs(seismic)

    def white(depth: int) -> Array:
        return rng.standard_normal((*system.live.shape, depth), np.float32)

    rhs += white(modes.count) * np.sqrt(modes.strength) * system.live[..., None]
    rhs += to_traces(white(modes.count) * np.sqrt(system.precision)[..., None])
    assert modes.unseen is not None
    powers, vectors = np.linalg.eigh(modes.unseen)
    cells: Any = np.indices(system.live.shape)
    unseen = to_traces(white(len(powers)) / np.sqrt(reach.precision, dtype=np.float32)[..., None])
    unseen = unseen @ (vectors * np.sqrt(np.maximum(powers, 0))).T.astype(np.float32)
    unseen /= reach.deviation(cells)[..., None]
    if wells:
        at = wells.samples
        logs = at.reflectivity - unseen[at.i, at.j, at.k] + rng.normal(0, np.sqrt(wells.variance))
        perturbed = WellSystem(
            WellSamples(at.i, at.j, at.k, logs),
            wells.variance,
            modes,
            system.precision,
            wells.correlation,
        )
        system = replace(system, wells=perturbed)
    for state in system.solve(rhs):
        report("Drawing a realisation")
        if state.error <= tolerance:
            break
    field = Field(system, state.field, state.weights)
    return lambda i, j: field.traces(i, j) + unseen[i, j]
