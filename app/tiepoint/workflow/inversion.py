"""The step that solves, and unflattens the answer."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tiepoint.methods import wavelets
from tiepoint.methods.inversion.posterior import Field, System
from tiepoint.survey.progress import report
from tiepoint.survey.volume import TimeAxis, Volume
from tiepoint.survey.wavelet import Wavelet
from tiepoint.workflow.flat import MARGIN, Flat

MOST_ITERATIONS = 300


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
    """The answer after some iterations. `errors` has the estimated relative error at each."""

    problem: Problem
    field: Field
    errors: tuple[float, ...]

    @property
    def iterations(self) -> int:
        return len(self.errors)

    @property
    def converged(self) -> bool:
        return self.errors[-1] <= self.problem.tolerance

    def _on(self, axis: TimeAxis) -> Volume:
        return self.problem.flat.in_true_time(self.field.traces, axis, density=True)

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


def without_wells(problem: Problem, system: System) -> Problem:
    return replace(problem, system=replace(system, wells=None), precondition=True)


def solve(problem: Problem, watch: Callable[[Inverted], None] | None = None) -> Inverted:
    """`watch` is given a copy of the answer at each iteration."""
    system, errors = problem.system, tuple[float, ...]()
    report("Inverting")
    for state in system.solve(
        system.rhs(problem.flat.values, not problem.precondition), problem.precondition
    ):
        errors = (*errors, state.error)
        result = Inverted(problem, Field(system, state.field, state.weights), errors)
        if result.converged or state.iteration >= MOST_ITERATIONS:
            break
        if watch:
            watch(replace(result, field=Field(system, state.field.copy(), state.weights.copy())))
        done = np.log(min(state.error, 1)) / np.log(problem.tolerance)
        report(f"Iteration {state.iteration}, error {state.error:.1e}", float(done))
    return result
