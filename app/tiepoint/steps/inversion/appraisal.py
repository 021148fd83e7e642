"""The steps that say how far to trust an inversion: blind wells, uncertainty and realisations."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from tiepoint.engine.step import Each, later, needs, on_request
from tiepoint.methods.inversion import corrections
from tiepoint.methods.inversion.cubes import Cube
from tiepoint.methods.inversion.posterior import blind as predict_blind
from tiepoint.methods.inversion.posterior import draw
from tiepoint.methods.inversion.solver import Stopping, solve
from tiepoint.methods.inversion.variance import posterior_variances
from tiepoint.steps.inputs import chosen_seed
from tiepoint.steps.inversion.prior import PriorAndNoise, prior_and_noise
from tiepoint.steps.inversion.solution import (
    Problem,
    Solution,
    SolveContext,
    problem,
    release,
    right_hand_side,
    solve_context,
    staged_seismic,
)
from tiepoint.steps.tie.ties import TiedWell, ties
from tiepoint.survey.arrays import Array, correlation, rms
from tiepoint.survey.progress import counted, report
from tiepoint.survey.volume import Volume

METHODS = ("seismic", "trace-by-trace", "interpolation", "joint")
SOURCES = ("wells", "seismic", "prior")  # what a share of the answer can be owed to
STILL_SEEN = (
    "The left-out well's log is not among the data. Its tie, the wavelet, the noise, the prior's "
    "colour and variance, and the range were still estimated with it, so these figures flatter a little."
)


@dataclass(frozen=True, eq=False)
class BlindWell:
    """What each of `METHODS` gives along a well without its log, over the window."""

    times_ms: Array
    log: Array
    traces: dict[str, Array]

    def correlation(self, method: str) -> float:
        return correlation(self.traces[method], self.log)

    @property
    def gains(self) -> bool:
        return self.correlation("joint") > self.correlation("seismic")

    def error(self, method: str) -> float:
        """RMS error over the log's RMS: 1 is no better than zeros. The seismic has other units."""
        misfit = self.traces[method] - self.log
        return (
            np.nan
            if method == "seismic"
            else rms(misfit) / (rms(self.log[np.isfinite(misfit)]) or np.nan)
        )


@dataclass(frozen=True, eq=False)
class Blind:
    """`traces` has, for every well with a time-depth relation, the chosen mode's result without it."""

    wells: dict[str, BlindWell]
    traces: dict[str, Array]

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(
            f"{name}, left out: the joint result matches its log no better than the seismic does "
            f"({well.correlation('joint'):.2f} against {well.correlation('seismic'):.2f}). "
            "Check its tie and the flattening."
            for name, well in self.wells.items()
            if not well.gains
        )


@on_request()
def blind(
    problem: Problem = needs(problem),
    model: PriorAndNoise = needs(prior_and_noise),
    each: Each[TiedWell] = needs(ties),
    staged: Callable[[], Cube] = later(staged_seismic),
    how: SolveContext = solve_context(),
) -> Blind:
    """A well that is not in the inversion is blind already, and is predicted from all that are."""
    flat, modes, out, chosen = problem.flat, model.joint.modes, {}, {}
    if not (ties := list(each.results.values())):
        return Blind({}, {})
    alone, stopping = replace(model.joint, wells=None), Stopping(problem.stopping.tolerance)
    rhs = right_hand_side(flat, alone, staged)
    start = solve(alone, rhs, stopping, how.workspace(flat)).field.traces
    release(rhs)
    names, rows = [well.name for well in model.estimates.wells], flat.window.samples
    sign = 1 if problem.wavelet.polarity == "normal" else -1

    def single(i: Array, j: Array) -> Array:
        return flat.traces(i, j) @ (modes.analysis / (modes.strength + 1)) @ modes.loading.T

    for tied in counted("Leaving each well out", ties):
        own = model.well_of == (names.index(tied.well.name) if tied.well.name in names else -1)
        fields = {
            "trace-by-trace": single,
            "interpolation": predict_blind(model.interpolation, None, own, (tied.i, tied.j)),
            "joint": predict_blind(model.joint, start, own, (tied.i, tied.j)),
        }
        traces = {"seismic": sign * tied.seismic[rows]} | {
            method: flat.in_true_time(field, conserve_amplitude=True).along(
                tied.i[rows], tied.j[rows]
            )
            for method, field in fields.items()
        }
        chosen[tied.well.name] = traces[model.used.mode]
        if len(tied.rows) > 8:
            out[tied.well.name] = BlindWell(
                flat.window.axis.times_ms, tied.reflectivity[rows], traces
            )
    return Blind(out, chosen)


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """`deviation` is the standard deviation of reflectivity; the prior's where the seismic is blank.

    `shares` divide the prior's variance: what the seismic removed, what wells then did, and what is left.
    """

    deviation: Volume
    shares: dict[str, Volume]


@on_request()
def uncertainty(
    problem: Problem = needs(problem), model: PriorAndNoise = needs(prior_and_noise)
) -> Uncertainty:
    """The posterior variance, corrected for gaps and for an error of timing."""
    report("Working out the uncertainty")
    flat, variances = problem.flat, posterior_variances(problem.system)
    lost = corrections.lost_in_gaps(model.joint, flat.recorded)
    if model.used.mode == "trace-by-trace":
        lost = (~flat.recorded).astype(np.float32)
    logs = model.estimates.spectra.reflectivity
    mistimed = corrections.mistimed_share(logs, flat.axis.interval_ms)
    prior = np.sqrt(variances.values[0].mean(dtype=float))

    def stages(i: Array, j: Array) -> Array:
        return corrections.with_gaps(variances.traces(i, j), lost[i, j, None])

    def deviation(i: Array, j: Array) -> Array:
        before, _, both = stages(i, j)
        return np.sqrt(corrections.with_timing_error(before, both, mistimed))

    def raised_in_blanks(values: Array, i: Array, j: Array) -> Array:
        blank = np.isnan(flat.windowed.traces(i, j)) & flat.recorded[i, j, None]
        return np.where(blank, np.maximum(values, prior), values).astype(np.float32)

    def share(source: str, i: Array, j: Array) -> Array:
        before, seismic, both = stages(i, j)
        removed = {"wells": seismic - both, "seismic": before - seismic, "prior": both}
        return removed[source] / before

    return Uncertainty(
        flat.in_true_time(deviation, conserve_amplitude=True, smooth=True).mapped(raised_in_blanks),
        {source: flat.in_true_time(partial(share, source), smooth=True) for source in SOURCES},
    )


@dataclass(frozen=True, eq=False)
class Realisation:
    """One earth that the data allow."""

    seed: int
    reflectivity: Volume


@on_request(transient=True)
def realisation(
    problem: Problem = needs(problem),
    model: PriorAndNoise = needs(prior_and_noise),
    seed: int = chosen_seed(),
    staged: Callable[[], Cube] = later(staged_seismic),
    how: SolveContext = solve_context(),
) -> Realisation:
    """The same seed gives the same earth."""
    report(f"Drawing realisation {seed}")
    flat, system = problem.flat, problem.system
    rhs = right_hand_side(flat, system, staged)
    tolerance, workspace = problem.stopping.tolerance, how.workspace(flat)
    traces = draw(system, model.lateral_correlation, rhs, seed, tolerance, workspace)
    release(rhs)
    return Realisation(seed, flat.in_true_time(traces, conserve_amplitude=True))


def footprints(inverted: Solution, ties: tuple[TiedWell, ...]) -> dict[str, float]:
    """The lateral gradient within two traces of each well, over that in the rest of its section.

    It is measured along the beds. Much above 1 means a stripe or a tent pole.
    """
    flat = inverted.problem.flat
    out, columns = {}, np.arange(flat.seismic.grid.shape[1])
    for tied in ties if len(columns) > 12 else ():
        middle = np.flatnonzero(tied.in_window)[tied.in_window.sum() // 2]
        i, j = tied.i[middle], tied.j[middle]
        steps = np.mean(
            np.diff(inverted.traces(np.full(len(columns), i), columns), axis=0) ** 2, axis=1
        )
        near, present = np.abs(columns[1:] - 0.5 - j) < 2, flat.seismic.grid.present[i, 1:]
        out[tied.well.name] = float(
            np.sqrt(
                steps[near].mean()
                / (steps[~near & present].sum() / max(np.sum(~near & present), 1) + 1e-300)
            )
        )
    return out
