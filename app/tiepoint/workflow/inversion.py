"""The steps that flatten the seismic and the wells, solve, and unflatten the answer."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tiepoint.methods import wavelets
from tiepoint.methods.inversion.completing import Completer, mirrored
from tiepoint.methods.inversion.posterior import Field, System
from tiepoint.methods.tie.reflectivity import reflectivity
from tiepoint.survey.arrays import Array
from tiepoint.survey.progress import counted, report
from tiepoint.survey.volume import TimeAxis, Volume
from tiepoint.survey.wavelet import Wavelet
from tiepoint.survey.well import WellSamples
from tiepoint.workflow.horizons import Structure
from tiepoint.workflow.seismic import Seismic, Window
from tiepoint.workflow.ties import Tied

MARGIN = 16  # samples solved for beyond each end of the window, so that its edges do not ring
MOST_ITERATIONS = 300


@dataclass(frozen=True, eq=False)
class Flat:
    """The seismic in flat time on the whole rectangle, zero where it is not `live`.

    `recorded` marks the traces that have seismic of their own and are not mirrored.
    """

    seismic: Seismic
    window: Window
    structure: Structure
    axis: TimeAxis
    values: Array
    live: Array
    recorded: Array

    @cached_property
    def windowed(self) -> Volume:
        """The seismic over the window, in true time."""
        return self.seismic.volume.on(self.window.axis)

    def in_true_time(
        self, traces: Callable[[Array, Array], Array], axis: TimeAxis, density: bool
    ) -> Volume:
        """A flat-time result on a true-time axis, NaN outside the survey's outline."""
        grid = self.seismic.grid
        unflattened = self.structure.flattening.unflatten(
            Volume(grid, self.axis, traces), axis, density
        )
        return unflattened.mapped(
            lambda values, i, j: np.where(grid.present[i, j, None], values, np.nan)
        )


def flatten_seismic(seismic: Seismic, window: Window, structure: Structure) -> Flat:
    flattening, grid = structure.flattening, seismic.grid
    axis = flattening.covering(window.axis, grid.present, MARGIN)
    i, j = np.nonzero(grid.present)
    reach = seismic.axis.index(flattening.to_true(i, j, axis.times_ms[[0, -1]]))
    needed = seismic.axis.part(slice(int(reach.min()) - 9, int(reach.max()) + 10))
    complete = Completer(window.power)
    whole = seismic.volume.on(needed).mapped(lambda traces, i, j: complete(traces))
    flat = flattening.flatten(whole, axis)
    values, recorded = np.zeros((*grid.shape, axis.count), np.float32), np.zeros(grid.shape, bool)
    for i, j in counted("Flattening", flat.blocks()):
        traces = flat.traces(i, j)
        values[i, j], recorded[i, j] = np.nan_to_num(traces), np.isfinite(traces).any(axis=1)
    i, j, live = mirrored(recorded)
    values[~recorded] = values[i[~recorded], j[~recorded]]
    return Flat(seismic, window, structure, axis, values, live, recorded)


def flatten_well(tied: Tied, flat: Flat) -> WellSamples:
    """The well's reflectivity, made afresh in flat time, on every trace that it crosses."""
    well, grid = tied.well, flat.seismic.grid
    assert well.raw and well.impedance is not None
    md, flattening = well.raw.md_m, flat.structure.flattening
    # The structure is read at the sample depths, and not at the log's: a step from one trace to
    # the next would tear the log.
    true_ms = tied.axis.times_ms
    lift = flattening.to_flat(tied.i, tied.j, true_ms[:, None])[:, 0] - true_ms
    twt = tied.time_depth.twt(md)
    flat_ms = np.maximum.accumulate(twt + np.interp(twt, true_ms, lift))
    values = reflectivity(flat_ms, well.impedance, flat.axis)
    i, j, near = well.cells(grid, np.interp(flat.axis.times_ms, flat_ms, md))
    return WellSamples(i, j, np.arange(flat.axis.count), values).where(near & np.isfinite(values))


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


def solve(problem: Problem, watch: Callable[[Inverted], None] | None = None) -> Inverted:
    """`watch` is given a copy of the answer at each iteration."""
    system, errors = problem.system, tuple[float, ...]()
    report("Inverting")
    for state in system.solve(problem.flat.values, problem.precondition):
        errors = (*errors, state.error)
        result = Inverted(problem, Field(system, state.field, state.weights), errors)
        if result.converged or state.iteration >= MOST_ITERATIONS:
            break
        if watch:
            watch(replace(result, field=Field(system, state.field.copy(), state.weights.copy())))
        done = np.log(min(state.error, 1)) / np.log(problem.tolerance)
        report(f"Iteration {state.iteration}, error {state.error:.1e}", float(done))
    return result
