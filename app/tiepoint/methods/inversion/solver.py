"""Solving (HᵀN⁻¹H + PᵀP/σP² + Q) f = HᵀN⁻¹s + Pᵀd/σP², in the vertical modes.

The window, `tiepoint run` and `tiepoint.invert` all come here, in memory or on disk.

The preconditioner M is the same system on a full rectangle of live traces, which `kronecker`
inverts exactly. Since M z = r, the product A z is r + E z, where E is what the gaps change. So
neither the stiff prior nor 1/σP² is ever applied, float32 is enough, and the residual lives only on
the traces that the gaps touch.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from tiepoint.methods.inversion import cubes
from tiepoint.methods.inversion.conjugate import Lanczos, Vector, conjugate_gradients
from tiepoint.methods.inversion.cubes import Cube, InMemory, Workspace
from tiepoint.methods.inversion.gaps import Gaps
from tiepoint.methods.inversion.holes import Multigrid, multigrid_for
from tiepoint.methods.inversion.kronecker import Kronecker, KroneckerInMemory, KroneckerOnDisk
from tiepoint.methods.inversion.lateral import to_traces, to_wavenumbers
from tiepoint.methods.inversion.system import Field, System
from tiepoint.survey.arrays import Array
from tiepoint.survey.progress import counted, report

SAFETY = 2.0  # on the error estimate, which is not a bound


@dataclass(frozen=True)
class Stopping:
    """Iterate until the relative error is within `tolerance`, or `most` times."""

    tolerance: float = 1e-3
    most: int = 300
    precondition: bool = True


@dataclass(frozen=True, eq=False)
class Solved:
    """`errors` has the estimated relative error at each iteration.

    `missing` is the seismic that the answer expects on the dead traces, for the next solve to start from.
    """

    field: Field
    errors: tuple[float, ...]
    converged: bool
    missing: Array | None = None


def solve(
    system: System,
    rhs: Cube,
    stopping: Stopping,
    workspace: Workspace | None = None,
    start: Array | None = None,
    watch: Callable[[Callable[[], Solved]], None] | None = None,
) -> Solved:
    """`rhs` is `system.rhs` of the seismic. In memory it is overwritten; on disk it needs a `workspace`.

    `start` is an earlier answer's `missing`. In memory, `watch` is called after each iteration with
    a function that copies the answer so far.
    """
    workspace = workspace or InMemory(system.live.shape)
    equations: Preconditioned | Plain
    if stopping.precondition:
        equations = Preconditioned(system, rhs, workspace, start)
    else:
        equations = Plain(system, rhs, workspace)
    # With no preconditioner the first guess is zero, which does not count as an iteration.
    skipped = 0 if stopping.precondition else 1
    errors: list[float] = []

    def so_far() -> Solved:
        field = equations.field()
        copied = Field(system, np.array(field.modes), field.weights.copy())
        return Solved(copied, tuple(errors), converged=False)

    for error in islice(conjugate_gradients(equations), skipped, None):
        errors.append(error)
        if error <= stopping.tolerance or len(errors) >= stopping.most:
            break
        if watch and isinstance(rhs, np.ndarray):
            watch(so_far)
        done = np.log(min(error, 1)) / np.log(stopping.tolerance)
        report(f"Iteration {len(errors)}, error {error:.1e}", float(min(done, 1)))
    errors = errors or [0.0]  # there were no data, and zero is the answer
    converged = errors[-1] <= stopping.tolerance and (not system.wells or system.wells.solved)
    return Solved(equations.field(), tuple(errors), bool(converged), equations.missing())


class Preconditioned:
    """An unknown is three arrays: a field, its wells' weights, and the source on the gaps that made it."""

    def __init__(
        self, system: System, rhs: Cube, workspace: Workspace, start: Array | None
    ) -> None:
        self._system = system
        self._holes: Multigrid | None = None
        self._kronecker: Kronecker
        if isinstance(rhs, np.ndarray):
            self._gaps = Gaps(system.coverage, system.modes, rhs.dtype.type)
            self._kronecker = KroneckerInMemory(system, self._gaps, rhs)
            self._holes = multigrid_for(system, rhs.dtype.type)
        else:
            self._gaps = Gaps(system.coverage, system.modes, np.float32)
            self._kronecker = KroneckerOnDisk(system, self._gaps, rhs, workspace)
        source: Array = np.zeros(
            (len(self._gaps.support), system.modes.count), self._kronecker.dtype
        )
        if start is not None and len(source):
            source += start @ system.modes.analysis
        held, weights = self._kronecker.solve(source, with_data=True)
        self.answer: Vector = (held, weights, source)
        self.residual: Cube = -self._kronecker.defect(held) - source
        self._rounding = 50 * float(np.finfo(self._kronecker.dtype).eps)

    def precondition(self) -> Vector:
        kronecker, gaps, source = self._kronecker, self._gaps, np.array(self.residual)
        if not source.any():
            return ()
        if self._holes:  # M⁻¹, the V-cycle on what that leaves, and M⁻¹ again: symmetric Schwarz
            left = gaps.missing(kronecker.on_gaps(kronecker.solve(source)[0]))
            source += left + gaps.missing(self._holes.solve(left, gaps.support))
        return *kronecker.solve(source), source

    def times(self, z: Vector) -> Cube:
        held, _, source = map(np.asarray, z)
        return source + self._kronecker.defect(held)

    def dot(self, residual: Cube, z: Vector) -> float:
        return cubes.dot(residual, self._kronecker.on_gaps(np.asarray(z[0]))) if z else 0.0

    def error(self, z: Vector, energy: float, lanczos: Lanczos) -> tuple[float, bool]:
        """‖x − x*‖ ≤ ‖M⁻¹r‖ / λ, with λ the smallest eigenvalue of M⁻¹A that has been met."""
        if not z:
            return self._rounding, True
        size = self._kronecker.relative_size(np.asarray(z[0]), np.asarray(self.answer[0]))
        spent = energy <= 0 or size < 1e-4 * self._rounding * lanczos.smallest()
        error = max(self._rounding, SAFETY * size / lanczos.smallest())
        # Until two steps have been taken, nothing is known of how slow the slowest error is.
        return (error if spent or lanczos.steps >= 2 else max(error, 1.0)), spent

    def field(self) -> Field:
        held, weights, source = map(np.asarray, self.answer)
        return Field(self._system, self._kronecker.whole(held, weights, source), weights)

    def missing(self) -> Array | None:
        """The traces of seismic that would stand in for the source, where only dead traces need one."""
        source, coverage = np.asarray(self.answer[2]), self._system.coverage
        if not len(source) or coverage.outline is not None or coverage.blank is not None:
            return None
        return np.linalg.lstsq(self._system.modes.analysis.T, source.T)[0].T


class Plain:
    """No preconditioner, as in the papers: the baseline. It needs double precision."""

    def __init__(self, system: System, rhs: Cube, workspace: Workspace) -> None:
        self._system, self._workspace = system, workspace
        self._gaps = Gaps(system.coverage, system.modes, np.float64)
        wells = system.wells
        self._factor = None
        if wells and system.modes.unseen is not None:
            self._factor = cho_factor(wells.noise())
        logs = wells.spread(self._weigh(wells.samples.reflectivity)) if wells else None

        def first_residual(layer: slice) -> Array:
            out = rhs[:, :, layer].astype(float)
            if wells and logs is not None:
                out[wells.cells] += logs[:, layer]
            return out

        self.residual = self._new(first_residual)
        self.answer: Vector = (self._new(lambda layer: np.zeros_like(rhs[:, :, layer], float)),)

    def _new(self, values: Callable[[slice], Array]) -> Cube:
        out = self._workspace.blank(self._system.modes.count)
        for layer in counted("Inverting", cubes.layers_of(out)):
            out[:, :, layer] = values(layer)
        return out

    def _weigh(self, misfit: Array) -> Array:
        """The wells' misfit over their noise's covariance."""
        assert self._system.wells
        if self._factor is None:
            return misfit / self._system.wells.variance
        return np.asarray(cho_solve(self._factor, misfit))

    def precondition(self) -> Vector:
        return (self._new(lambda layer: self.residual[:, :, layer]),)

    def times(self, z: Vector) -> Cube:
        (field,), system, gaps, wells = z, self._system, self._gaps, self._system.wells
        sources = [(gaps.cells, gaps.apply(field))]
        if wells:
            pull = wells.spread(self._weigh(wells.pick(field[wells.cells])))
            sources.append((wells.cells, pull))

        def product(layer: slice) -> Array:
            spectrum = to_wavenumbers(field[:, :, layer])
            spectrum *= system.precision[:, :, None] + system.modes.strength[layer]
            out = to_traces(spectrum, overwrite=True)
            for cells, values in sources:
                out[cells] += values[:, layer]
            out[~gaps.inside] = 0
            return out

        return self._new(product)

    def dot(self, residual: Cube, z: Vector) -> float:
        return cubes.dot(residual, z[0])

    def error(self, z: Vector, energy: float, lanczos: Lanczos) -> tuple[float, bool]:
        """A true bound: the residual over the prior's smallest eigenvalue."""
        size = np.sqrt(cubes.dot(self.answer[0], self.answer[0]))
        bound = np.sqrt(energy) / self._system.precision.min() / max(size, 1e-200)
        return float(bound), energy == 0

    def field(self) -> Field:
        (modes,), wells, weights = self.answer, self._system.wells, np.zeros(0)
        if wells:
            weights = self._weigh(wells.samples.reflectivity - wells.pick(modes[wells.cells]))
        return Field(self._system, modes, weights)

    def missing(self) -> None:
        return None
