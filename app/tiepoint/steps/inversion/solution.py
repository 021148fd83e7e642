"""The steps that solve, in memory or through scratch files, and unflatten the answer."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from time import monotonic
from typing import Any

import numpy as np

from tiepoint.engine.machine import Machine
from tiepoint.engine.step import Keeper, context, later, needs, on_request, own_key, previous, step
from tiepoint.engine.store import load_arrays, save_arrays
from tiepoint.methods import wavelets
from tiepoint.methods.inversion.cubes import Cube, InMemory
from tiepoint.methods.inversion.modes import Modes
from tiepoint.methods.inversion.nearby import round_lines
from tiepoint.methods.inversion.solver import Solved, Stopping, solve
from tiepoint.methods.inversion.system import Field, System, Traces
from tiepoint.steps.inversion.flattened import MARGIN, FlattenedSeismic, flattened_seismic
from tiepoint.steps.inversion.prior import PriorAndNoise, prior_and_noise, vertical_modes
from tiepoint.steps.tie.wavelet import FittedWavelet, wavelet
from tiepoint.survey.progress import report
from tiepoint.survey.volume import TimeAxis, Volume
from tiepoint.survey.wavelet import Wavelet

WATCH_S = 0.4
PREVIEW_ABOVE = 15_000_000  # samples


@dataclass(frozen=True, eq=False)
class Problem:
    """All that a solve needs, and the same in words for a SEG-Y header."""

    flat: FlattenedSeismic
    system: System
    wavelet: Wavelet
    stopping: Stopping
    description: tuple[str, ...]


@step
def problem(
    flat: FlattenedSeismic = needs(flattened_seismic),
    model: PriorAndNoise = needs(prior_and_noise),
    fitted: FittedWavelet = needs(wavelet),
) -> Problem:
    """The system of the chosen mode."""
    used, pulse = model.used, fitted.used
    description = (
        f"From {flat.seismic.segy.layout.path.name}, by {used.mode} inversion.",
        f"Wells: {', '.join(tied.well.name for tied in fitted.data.ties) or 'none'}.",
        f"Wavelet: {pulse.kind}, {pulse.polarity} polarity, phase {pulse.phase_deg:g}.",
        f"{flat.structure.summary} This result is unflattened.",
        model.summary,
    )
    stopping = Stopping(used.tolerance, precondition=used.precondition)
    return Problem(flat, model.system, fitted.wavelet, stopping, description)


@dataclass(frozen=True, eq=False)
class Solution:
    """The answer after some iterations. `traces` are in flat time.

    Until it is `finished` it is only on its way. A `preview` has only the two lines through that cell.
    """

    problem: Problem
    traces: Traces
    solved: Solved | None = None
    finished: bool = False
    preview: tuple[int, int] | None = None

    @property
    def errors(self) -> tuple[float, ...]:
        """The estimated relative error at each iteration."""
        return self.solved.errors if self.solved else ()

    @property
    def iterations(self) -> int:
        return len(self.errors)

    @property
    def converged(self) -> bool:
        return bool(self.solved and self.solved.converged)

    def _on(self, axis: TimeAxis) -> Volume:
        return self.problem.flat.in_true_time(self.traces, axis, conserve_amplitude=True)

    @cached_property
    def reflectivity(self) -> Volume:
        return self._on(self.problem.flat.window.axis)

    @cached_property
    def remodelled(self) -> Volume:
        axis, wavelet = self.problem.flat.window.axis, self.problem.wavelet
        wider = self._on(axis.part(slice(-MARGIN, axis.count + MARGIN)))
        return wider.mapped(lambda traces, i, j: wavelets.synthetic(traces, wavelet)).on(axis)

    @cached_property
    def residual(self) -> Volume:
        seismic = self.problem.flat.windowed
        return self.remodelled.mapped(lambda traces, i, j: seismic.traces(i, j) - traces)


@dataclass(frozen=True)
class SolveContext:
    """What makes a solve possible or visible, and does not change its answer.

    `watch` is given the answer so far, first round the cell `focus` if the survey is large.
    """

    machine: Machine
    watch: Callable[[Solution], None] | None = None
    focus: tuple[int, int] | None = None

    def workspace(self, flat: FlattenedSeismic, name: str | None = None) -> Any:
        """Where the survey's cubes are made. Those with a `name` are resumed if interrupted."""
        if flat.values is not None:
            return InMemory(flat.live.shape)
        from tiepoint.engine.workspace import DiskWorkspace  # Zarr and Dask are slow to import

        return DiskWorkspace(self.machine, flat.seismic.grid.shape, name)


def solve_context() -> SolveContext:
    """The study's, as an input."""
    return context(lambda study: SolveContext(study.machine, study.watch, study.focus))


@step
def staged_seismic(
    flat: FlattenedSeismic = needs(flattened_seismic),
    modes: Modes = needs(vertical_modes),
    how: SolveContext = solve_context(),
    name: str = own_key(),
) -> Cube:
    """The right-hand side on disk, for a survey that does not fit in memory."""
    traces, analysis = flat.traces, modes.analysis.astype(np.float32)
    # The answer, and the answer without wells, need as much room again each.
    cube: Cube = how.workspace(flat, name).by_traces(
        "Flattening", modes.count, lambda i, j: traces(i, j) @ analysis, more=2
    )
    return cube


def right_hand_side(
    flat: FlattenedSeismic, system: System, staged: Callable[[], Cube], double: bool = False
) -> Cube:
    """HᵀN⁻¹s in the modes. A system that does not use the seismic does not read it."""
    if not system.modes.strength.any():
        return np.zeros((*flat.live.shape, system.modes.count))
    return staged() if flat.values is None else system.rhs(flat.values, double)


def _save(found: Solution, folder: Path) -> None:
    assert found.solved
    field, missing = found.solved.field, found.solved.missing
    save_arrays(
        folder,
        field.modes,
        weights=field.weights,
        errors=found.errors,
        converged=found.converged,
        missing=np.zeros(0) if missing is None else missing,
    )


def _load(folder: Path, inputs: dict[str, Any]) -> Solution:
    kept, problem = load_arrays(folder), inputs["problem"]
    field = Field(problem.system, kept["cube"], kept["weights"])
    missing = kept["missing"] if kept["missing"].size else None
    solved = Solved(field, tuple(kept["errors"].tolist()), bool(kept["converged"]), missing)
    return Solution(problem, field.traces, solved, finished=True)


@on_request(Keeper(_save, _load))
def solution(
    problem: Problem = needs(problem),
    staged: Callable[[], Cube] = later(staged_seismic),
    how: SolveContext = solve_context(),
    last: Solution | None = previous(),
    name: str = own_key(),
) -> Solution:
    """The most probable reflectivity."""
    system, flat, shown = problem.system, problem.flat, -np.inf
    if how.watch and how.focus and flat.live.size * flat.axis.count > PREVIEW_ABOVE:
        i, j = (int(np.clip(n, 0, size - 1)) for n, size in zip(how.focus, flat.live.shape))
        how.watch(Solution(problem, round_lines(system, flat.traces, i, j), preview=(i, j)))

    def watch(so_far: Callable[[], Solved]) -> None:
        # Each answer shown is a copy of the cube and a redraw of every view, so they are spaced out.
        nonlocal shown
        if how.watch and monotonic() > shown + WATCH_S:
            shown, copied = monotonic(), so_far()
            how.watch(Solution(problem, copied.field.traces, copied))

    report("Inverting")
    rhs = right_hand_side(flat, system, staged, double=not problem.stopping.precondition)
    start = last.solved.missing if last and last.solved and last.problem.flat is flat else None
    workspace = None if isinstance(rhs, np.ndarray) else how.workspace(flat, name)
    solved = solve(system, rhs, problem.stopping, workspace, start, watch)
    release(rhs)
    return Solution(problem, solved.field.traces, solved, finished=True)


def release(rhs: Any) -> None:
    """Staged seismic is kept for an interrupted solve to resume from, but not once one has ended."""
    if not isinstance(rhs, np.ndarray):
        rhs.finished()
