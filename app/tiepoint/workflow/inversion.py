"""The step that solves, and unflattens the answer."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from time import monotonic
from typing import Any

import numpy as np

from tiepoint.methods import wavelets
from tiepoint.methods.inversion.nearby import round_lines
from tiepoint.methods.inversion.posterior import Field, System, Traces
from tiepoint.survey.arrays import Array
from tiepoint.survey.progress import report
from tiepoint.survey.volume import TimeAxis, Volume
from tiepoint.survey.wavelet import Wavelet
from tiepoint.workflow.flat import MARGIN, Flat

WATCH_S = 0.4
MOST_ITERATIONS = 300
PREVIEW_ABOVE = 15_000_000  # samples


@dataclass(frozen=True, eq=False)
class Problem:
    """All that a solve needs. Two results with the same problem are the same result."""

    flat: Flat
    system: System
    wavelet: Wavelet
    tolerance: float
    precondition: bool
    description: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Inverted:
    """The answer after some iterations. `errors` has the estimated relative error at each.

    `traces` are in flat time. A `preview` has only the two lines through that cell.
    """

    problem: Problem
    traces: Traces
    errors: tuple[float, ...]
    preview: tuple[int, int] | None = None
    guess: Array | None = None

    @property
    def iterations(self) -> int:
        return len(self.errors)

    @property
    def converged(self) -> bool:
        wells = self.problem.system.wells
        return bool(
            self.errors
            and self.errors[-1] <= self.problem.tolerance
            and (not wells or wells.solved)
        )

    def _on(self, axis: TimeAxis) -> Volume:
        return self.problem.flat.in_true_time(self.traces, axis, density=True)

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
class Helps:
    """What makes a solve quicker or visible, and does not change its answer.

    `watch` is given the answer so far, first round the cell `focus` if the survey is large.
    `stage` puts the seismic on disk. `last` is the previous answer, to start from.
    """

    stage: Callable[[], Any]
    watch: Callable[[Inverted], None] | None = None
    focus: tuple[int, int] | None = None
    last: Inverted | None = None


def solve(problem: Problem, helps: Helps) -> Inverted:
    system, flat, errors = problem.system, problem.flat, list[float]()

    def count(error: float) -> None:
        errors.append(error)
        done = np.log(min(error, 1)) / np.log(problem.tolerance) if error > 0 else 1
        report(f"Iteration {len(errors)}, error {error:.1e}", float(min(done, 1)))

    if helps.watch and helps.focus and flat.live.size * flat.axis.count > PREVIEW_ABOVE:
        i, j = (int(np.clip(n, 0, size - 1)) for n, size in zip(helps.focus, flat.live.shape))
        helps.watch(Inverted(problem, round_lines(system, flat.traces, i, j), (), preview=(i, j)))
    report("Inverting")
    if flat.values is None:
        from tiepoint.workflow.streamed import solve_staged

        cube, weights = solve_staged(
            helps.stage(), system, problem.tolerance, MOST_ITERATIONS, count
        )
        return Inverted(problem, Field(system, cube, weights).traces, tuple(errors))
    last, shown = helps.last, -np.inf
    guess = last.guess if last and last.problem.flat is flat else None
    for state in system.solve(
        system.rhs(flat.values, not problem.precondition), problem.precondition, guess
    ):
        if state.error <= problem.tolerance or state.iteration >= MOST_ITERATIONS:
            break
        # Each answer shown is a copy of the cube and a redraw of every view, so they are spaced out.
        if helps.watch and monotonic() > shown + WATCH_S:
            shown = monotonic()
            copied = Field(system, state.field.copy(), state.weights.copy())
            helps.watch(Inverted(problem, copied.traces, (*errors, state.error)))
        count(state.error)
    field = Field(system, state.field, state.weights)
    guess = None if flat.live.all() else field.on_dead_traces()
    return Inverted(problem, field.traces, (*errors, state.error)[: state.iteration], guess=guess)


def seismic_only(problem: Problem, system: System, helps: Helps) -> Traces:
    """The answer with no wells."""
    alone = replace(problem, system=replace(system, wells=None), precondition=True)
    return solve(alone, replace(helps, watch=None)).traces
