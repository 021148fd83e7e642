"""The steps that say how far to trust an inversion: blind wells, uncertainty and realisations."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.ndimage import distance_transform_edt

from tiepoint.methods.inversion.posterior import blind, draw
from tiepoint.methods.inversion.variance import Variances, posterior_variances
from tiepoint.methods.spectra import frequencies_hz
from tiepoint.survey.arrays import Array, correlation, rms
from tiepoint.survey.errors import InputError
from tiepoint.survey.progress import counted, report
from tiepoint.survey.volume import Volume
from tiepoint.workflow.inversion import Helps, Inverted, Problem, seismic_only
from tiepoint.workflow.model import Model
from tiepoint.workflow.ties import Tied
from tiepoint.workflow.titles import SOURCES

METHODS = ("seismic", "trace-by-trace", "interpolation", "joint")
# The ties and the wavelet's phase share an error of about this much, which no well can reveal.
TIMING_MS = 0.25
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
            np.nan if method == "seismic" else rms(misfit) / (rms(self.log + 0 * misfit) or np.nan)
        )


@dataclass(frozen=True, eq=False)
class Blind:
    """`traces` has, for every well with a time-depth relation, the chosen mode's result without it."""

    problem: Problem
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


def blind_wells(problem: Problem, model: Model, ties: tuple[Tied, ...], helps: Helps) -> Blind:
    """A well that is not in the inversion is blind already, and is predicted from all that are."""
    flat, modes, out, chosen = problem.flat, model.joint.modes, {}, {}
    if not ties:
        return Blind(problem, {}, {})
    start = seismic_only(problem, model.joint, helps)
    names, rows = [well.name for well in model.estimates.wells], flat.window.samples
    sign = 1 if problem.wavelet.polarity == "normal" else -1

    def single(i: Array, j: Array) -> Array:
        return flat.traces(i, j) @ (modes.analysis / (modes.strength + 1)) @ modes.loading.T

    for tied in counted("Leaving each well out", ties):
        own = model.well_of == (names.index(tied.well.name) if tied.well.name in names else -1)
        fields = {
            "trace-by-trace": single,
            "interpolation": blind(model.interpolation, None, own, (tied.i, tied.j)),
            "joint": blind(model.joint, start, own, (tied.i, tied.j)),
        }
        traces = {"seismic": sign * tied.seismic[rows]} | {
            method: flat.in_true_time(field, density=True).along(tied.i[rows], tied.j[rows])
            for method, field in fields.items()
        }
        chosen[tied.well.name] = traces[model.used.mode]
        if len(tied.rows) > 8:
            out[tied.well.name] = BlindWell(
                flat.window.axis.times_ms, tied.reflectivity[rows], traces
            )
    return Blind(problem, out, chosen)


@dataclass(frozen=True, eq=False)
class Uncertainty:
    problem: Problem
    variances: Variances
    unrecorded: Array  # for each trace, the share of the seismic's worth that a gap costs it
    mistimed: float  # the share of what is explained that an error of timing spoils

    def _stages(self, i: Array, j: Array) -> Array:
        before, seismic, both = self.variances.traces(i, j)
        lost = self.unrecorded[i, j, None] * (before - seismic)
        return np.array([before, seismic + lost, both + lost * np.minimum(both / seismic, 1)])

    @cached_property
    def deviation(self) -> Volume:
        """The standard deviation of reflectivity. It is the prior's where the seismic is blank."""
        flat = self.problem.flat

        def in_flat_time(i: Array, j: Array) -> Array:
            before, _, both = self._stages(i, j)
            return np.sqrt(both + self.mistimed * (before - both))

        spread = flat.in_true_time(in_flat_time, density=True, smooth=True)
        prior = np.sqrt(self.variances.values[0].mean(dtype=float))

        def raised(values: Array, i: Array, j: Array) -> Array:
            blank = np.isnan(flat.windowed.traces(i, j)) & flat.recorded[i, j, None]
            return np.where(blank, np.maximum(values, prior), values).astype(np.float32)

        return spread.mapped(raised)

    @cached_property
    def shares(self) -> dict[str, Volume]:
        """Of the prior's variance: what the seismic removed, what wells then did, and what is left."""

        def share(source: str) -> Volume:
            def traces(i: Array, j: Array) -> Array:
                before, seismic, both = self._stages(i, j)
                return {"wells": seismic - both, "seismic": before - seismic, "prior": both}[
                    source
                ] / before

            return self.problem.flat.in_true_time(traces, smooth=True)

        return {source: share(source) for source in SOURCES}


def uncertainty(problem: Problem, model: Model) -> Uncertainty:
    report("Working out the uncertainty")
    gap = distance_transform_edt(~problem.flat.recorded)
    # A trace in a gap knows what its correlation with the nearest recorded one lets it.
    kept = model.joint.correlation_at(np.ceil(gap).astype(int)) ** 2 * (
        model.used.mode != "trace-by-trace"
    )
    unrecorded = np.where(gap > 0, 1 - kept, 0).astype(np.float32)
    turn = 2e-3 * np.pi * TIMING_MS * frequencies_hz(problem.flat.axis.interval_ms)
    mistimed = float(np.average(turn**2, weights=model.estimates.spectra.reflectivity))
    return Uncertainty(problem, posterior_variances(problem.system), unrecorded, mistimed)


@dataclass(frozen=True, eq=False)
class Realisation:
    problem: Problem
    seed: int
    reflectivity: Volume


def realisation(problem: Problem, model: Model, seed: int) -> Realisation:
    """One earth that the data allow. The same seed gives the same earth."""
    report(f"Drawing realisation {seed}")
    flat = problem.flat
    if flat.values is None:
        cause = "this survey is too large to draw one in memory"
        raise InputError(
            "Realisations",
            cause,
            "Choose a sub-volume or a shorter window, or raise the memory limit",
        )
    traces = draw(
        problem.system, model.reach, flat.values, np.random.default_rng(seed), problem.tolerance
    )
    return Realisation(problem, seed, flat.in_true_time(traces, density=True))


def footprints(inverted: Inverted, ties: tuple[Tied, ...]) -> dict[str, float]:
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
