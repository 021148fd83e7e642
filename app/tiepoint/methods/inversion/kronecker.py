"""The preconditioner M⁻¹: the exact solution where every trace of the rectangle is live.

Without wells, M = Λ ⊗ I + I ⊗ Q. The vertical modes make Λ diagonal and the DCT makes Q diagonal, so
each mode is a 2-D problem of its own, (λ + Q)⁻¹. The wells are a low-rank update of that. A survey
too large for memory is therefore swept a few modes at a time, with no tiles and no seams.
"""

from functools import partial
from typing import Protocol

import numpy as np

from tiepoint.methods.inversion.cubes import Cube, Layered, Workspace
from tiepoint.methods.inversion.gaps import Gaps
from tiepoint.methods.inversion.lateral import Cells, FewTraces, to_traces, to_wavenumbers
from tiepoint.methods.inversion.system import System
from tiepoint.survey.arrays import Array

Sources = tuple[tuple[Cells, Array], ...]  # a right-hand side that is zero but on a few traces


class Kronecker(Protocol):
    """Solves M x = b, where b is a `source` on the traces of the gaps, and perhaps the data too."""

    dtype: type

    def solve(self, source: Array, with_data: bool = False) -> tuple[Array, Array]:
        """As much of the field as is held, and the wells' weights. The data may be used once."""

    def on_gaps(self, held: Array) -> Array:
        """A held field on the traces of the gaps: (trace, mode)."""

    def defect(self, held: Array) -> Array:
        """(A − M) times a held field, which is zero but on the traces of the gaps."""

    def relative_size(self, held: Array, answer: Array) -> float:
        """The norm of the field last solved for, over the answer's."""

    def whole(self, held: Array, weights: Array, source: Array) -> Cube:
        """The field on every trace that answers the data and `source`."""


class KroneckerInMemory:
    """Holds whole fields. `rhs` is overwritten."""

    def __init__(self, system: System, gaps: Gaps, rhs: Array) -> None:
        self._wells, self._gaps, self._rhs = system.wells, gaps, rhs
        self.dtype: type = rhs.dtype.type
        strength = system.modes.strength.astype(self.dtype)
        self._diagonal: Array = system.precision.astype(self.dtype)[:, :, None] + strength
        if self._wells:
            self._at_wells = FewTraces(system.live.shape, self._wells.cells, self.dtype)

    def solve(self, source: Array, with_data: bool = False) -> tuple[Array, Array]:
        rhs = self._rhs if with_data else np.zeros_like(self._diagonal)
        rhs[self._gaps.cells] += source
        spectrum = to_wavenumbers(rhs, overwrite=True)
        spectrum /= self._diagonal
        weights = np.zeros(0)
        if wells := self._wells:
            logs = wells.samples.reflectivity if with_data else 0.0
            weights = wells.solve(logs - wells.pick(self._at_wells.read(spectrum)))
            correction = self._at_wells.spread(wells.spread(weights))
            correction /= self._diagonal
            spectrum += correction
        return to_traces(spectrum, overwrite=True), weights

    def on_gaps(self, held: Array) -> Array:
        return held[self._gaps.cells]

    def defect(self, held: Array) -> Array:
        return self._gaps.apply(held)

    def relative_size(self, held: Array, answer: Array) -> float:
        own, whole = (
            np.einsum("ijm,ijm->ij", field, field)[self._gaps.inside].sum(dtype=float)
            for field in (held, answer)
        )
        return float(np.sqrt(own / max(whole, 1e-300)))

    def whole(self, held: Array, weights: Array, source: Array) -> Cube:
        return held


class KroneckerOnDisk:
    """Holds fields only on the traces of the gaps, and sweeps the disk once more for the whole answer."""

    dtype: type = np.float32

    def __init__(self, system: System, gaps: Gaps, rhs: Layered, workspace: Workspace) -> None:
        self._system, self._gaps, self._rhs, self._workspace = system, gaps, rhs, workspace
        wells, self._count = system.wells, len(gaps.support)
        i, j = (
            np.r_[a, b].astype(int) for a, b in zip(gaps.cells, wells.cells if wells else ([], []))
        )
        self._cells = i, j
        self._respond = wells.response(gaps.cells) if wells and self._count else None
        self._energies: list[float] = []

    def _sweep(self, sources: Sources, with_data: bool) -> partial[Array]:
        system = self._system
        rhs = self._rhs if with_data else None
        return partial(_solve_layer, system.precision, system.modes.strength, rhs, sources)

    def solve(self, source: Array, with_data: bool = False) -> tuple[Array, Array]:
        wells, count = self._system.wells, self._count
        if not len(self._cells[0]):
            return source.copy(), np.zeros(0)
        task = partial(_sampled, self._sweep(((self._gaps.cells, source),), with_data), self._cells)
        parts = self._workspace.map("Inverting", task, self._rhs.layers)
        values = np.hstack([part for part, _ in parts])
        self._energies.append(sum(energy for _, energy in parts))
        if not wells:
            return values, np.zeros(0)
        logs = wells.samples.reflectivity if with_data else 0.0
        weights = wells.solve(logs - wells.pick(values[count:]))
        held = values[:count] + (self._respond(weights) if self._respond else 0)
        return held.astype(self.dtype), weights

    def on_gaps(self, held: Array) -> Array:
        return held

    def defect(self, held: Array) -> Array:
        return -self._gaps.missing(held)

    def relative_size(self, held: Array, answer: Array) -> float:
        return float(np.sqrt(self._energies[-1] / max(self._energies[0], 1e-300)))

    def whole(self, held: Array, weights: Array, source: Array) -> Cube:
        sources: Sources = ((self._gaps.cells, source),)
        if wells := self._system.wells:
            sources += ((wells.cells, wells.spread(weights)),)
        sweep = self._sweep(sources, with_data=True)
        return self._workspace.by_layers("Writing the answer", self._system.modes.count, sweep)


def _solve_layer(
    precision: Array, strength: Array, rhs: Layered | None, sources: Sources, modes: slice
) -> Array:
    """(λ + Q)⁻¹ for some of the modes, on every trace."""
    strength = strength[modes].astype(np.float32)
    shape = (*precision.shape, len(strength))
    values = np.zeros(shape, np.float32) if rhs is None else rhs[:, :, modes]
    for cells, source in sources:
        values[cells] += source[:, modes]
    spectrum = to_wavenumbers(values, overwrite=True)
    for row, lateral in zip(spectrum, precision.astype(np.float32)):
        row /= lateral[:, None] + strength
    return to_traces(spectrum, overwrite=True)


def _sampled(sweep: partial[Array], cells: Cells, modes: slice) -> tuple[Array, float]:
    """A layer's answer at some cells, and its whole sum of squares."""
    field = sweep(modes)
    return field[cells], float(np.einsum("ijm,ijm->i", field, field).sum(dtype=float))
