"""The steps that tie wells: automatically, and as the user has edited them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tiepoint.engine.step import Each, every, needs, optional, step
from tiepoint.formats.wavelet_text import read_wavelet
from tiepoint.methods import spectra, wavelets
from tiepoint.methods.attenuation import attenuated
from tiepoint.methods.slopes import mean_along_beds
from tiepoint.methods.tie import wavelet_choice
from tiepoint.methods.tie.automatic import Candidate, common_phase
from tiepoint.methods.tie.matching import Match, Matcher
from tiepoint.methods.tie.reflectivity import anti_aliased, in_time, reflectivity
from tiepoint.methods.tie.warp import Tie
from tiepoint.project.model import Project, WaveletSettings
from tiepoint.steps.data.seismic import Seismic, seismic
from tiepoint.steps.data.wells import Well, well, well_names
from tiepoint.steps.data.window import FEWEST_SAMPLES, Window, window
from tiepoint.steps.inputs import for_wells, of_well, setting
from tiepoint.steps.tie.attenuation import attenuation
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError, NoInput
from tiepoint.survey.progress import counted
from tiepoint.survey.volume import TimeAxis
from tiepoint.survey.wavelet import Attenuation, Wavelet
from tiepoint.survey.well import TimeDepth

POLARITY_DEG = {"normal": 0.0, "reverse": 180.0}


@dataclass(frozen=True, eq=False)
class TiedWell:
    """A well in time. The arrays have a value for each sample of the seismic's axis."""

    well: Well
    tie: Tie
    time_depth: TimeDepth
    axis: TimeAxis
    md_m: Array
    i: Array
    j: Array
    reflectivity: Array
    seismic: Array
    in_window: Array
    attenuation: Attenuation

    @cached_property
    def attenuated(self) -> Array:
        """The reflectivity as the seismic sees it: what the one wavelet is convolved with."""
        return attenuated(self.reflectivity, self.axis, self.attenuation)

    @cached_property
    def log_impedance(self) -> Array:
        """ln Z without aliasing, where the well has reflectivity."""
        if not self.well.raw or self.well.impedance is None:
            return np.full(self.axis.count, np.nan)
        twt_ms = self.time_depth.twt(self.well.raw.md_m)
        values = anti_aliased(twt_ms, np.log(self.well.impedance), self.axis)
        return np.where(np.isfinite(self.reflectivity), values, np.nan)

    @property
    def rows(self) -> Array:
        """The samples in the window that have both a log and seismic."""
        return np.flatnonzero(self.in_window & np.isfinite(self.reflectivity * self.seismic))

    @property
    def mean_shift_ms(self) -> float:
        rows = self.rows if len(self.rows) else np.flatnonzero(self.in_window)
        before = (
            self.well.untied_time_depth.twt(self.md_m[rows])
            if self.well.untied_time_depth
            else np.nan
        )
        return float(np.mean(self.axis.times_ms[rows] - before))

    @cached_property
    def impedance(self) -> Array:
        if not self.well.raw or self.well.impedance is None:
            return np.full(self.axis.count, np.nan)
        return in_time(self.time_depth.twt(self.well.raw.md_m), self.well.impedance, self.axis)

    def crossing_ms(self, surface_ms: Array) -> float:
        """The time at which the well meets a horizon; NaN if it is not picked there."""
        under = surface_ms[self.i, self.j]
        apart = np.abs(under - self.axis.times_ms)
        met = np.isfinite(apart).any() and np.nanmin(apart) < 3 * self.axis.interval_ms
        return float(under[np.nanargmin(apart)]) if met else np.nan

    def windowed(self, values: Array) -> Array:
        return np.where(self.in_window, values, np.nan)


def apply_tie(
    well: Well, tie: Tie, seismic: Seismic, window: Window, change: Attenuation
) -> TiedWell:
    """The well in time under a tie: its path through the traces, its reflectivity and its seismic."""
    assert well.untied_time_depth, "only a well with a time-depth relation can be tied"
    time_depth, axis = tie.apply(well.untied_time_depth), seismic.axis
    md = time_depth.md(axis.times_ms)
    i, j, near = well.cells(seismic.grid, md)
    logged = np.full(axis.count, np.nan)
    if well.raw and well.impedance is not None:
        logged = reflectivity(time_depth.twt(well.raw.md_m), well.impedance, axis)
    in_window = np.zeros(axis.count, bool)
    in_window[window.samples] = True
    trace = np.where(near, seismic.volume.along(i, j), np.nan)
    return TiedWell(
        well,
        tie,
        time_depth,
        axis,
        md,
        i,
        j,
        np.where(near, logged, np.nan),
        trace,
        in_window,
        change,
    )


def composite(tied: TiedWell, seismic: Seismic, along_dip: bool) -> Array:
    """The mean of the traces round the well, in opposite pairs: moved along the dip, or as they lie."""
    pairs = [
        (seismic.volume.along(tied.i - a, tied.j - b), seismic.volume.along(tied.i + a, tied.j + b))
        for a, b in ((0, 1), (1, 0), (1, 1), (1, -1))
    ]
    if along_dip:
        return mean_along_beds(tied.seismic, pairs)
    total, count = np.nan_to_num(tied.seismic), np.isfinite(tied.seismic).astype(float)
    for pair in (before + after for before, after in pairs):
        total, count = total + np.nan_to_num(pair), count + 2 * np.isfinite(pair)
    return total / np.where(count > 0, count, np.nan)


@step
def candidate(
    well: Well = needs(well),
    seismic: Seismic = needs(seismic),
    window: Window = needs(window),
    bound_percent: float = setting(lambda p: p.tie.max_stretch_percent),
    change: Attenuation = needs(attenuation),
) -> Candidate:
    """What the automatic tie works on, for a well that has a synthetic."""
    if well.impedance is None or not well.untied_time_depth:
        raise NoInput
    untied = apply_tie(well, Tie(), seismic, window, change)
    trace = composite(untied, seismic, window.along_dip)
    rows = np.flatnonzero(untied.in_window & np.isfinite(untied.reflectivity * trace))
    if len(rows) < FEWEST_SAMPLES:
        assert well.raw
        logged = untied.time_depth.twt(well.raw.md_m[np.isfinite(well.impedance)])
        span = f"{logged[0]:.0f} to {logged[-1]:.0f} ms" if len(logged) else "no times"
        inside = np.sum(untied.in_window & np.isfinite(untied.reflectivity)) >= FEWEST_SAMPLES
        cause = f"its logs cover {span}, outside the window of {window.span_ms[0]:g} to {window.span_ms[1]:g} ms"
        remedy = "Change window_ms, check its time-depth table, or leave it out with use = false"
        raise InputError(well.source, "the seismic round it is dead" if inside else cause, remedy)
    matcher = Matcher(
        trace, rows, seismic.axis.interval_ms, well.time_uncertainty_ms, bound_percent / 100
    )
    return Candidate(untied.attenuated, matcher)


@step
def candidates(
    _: Window = needs(window),
    each: Each[Candidate] = every(candidate, well_names, "Tying wells"),
) -> Each[Candidate]:
    """Every well that can be tied automatically."""
    return each


@step
def used_candidates(
    candidates: Each[Candidate] = needs(candidates),
    used: tuple[str, ...] = setting(lambda p: tuple(w.name for w in p.wells if w.use)),
) -> dict[str, Candidate]:
    """Those that the user has not left out."""
    return {name: found for name, found in candidates.results.items() if name in used}


def as_tie(well: Well, option: Candidate, match: Match, axis: TimeAxis) -> Tie:
    """A match, which is in time, as a shift and a stretch that hang on measured depths."""
    assert well.untied_time_depth
    shift = round(float(match.shifts_ms.mean()), 2)
    depths = well.untied_time_depth.md(
        axis.start_ms + option.matcher.knots * axis.interval_ms
    ).round(2)
    stretch = (match.shifts_ms - shift).round(2)
    return Tie(
        shift, tuple(zip(depths.tolist(), stretch.tolist())) if np.ptp(stretch) > 0.05 else ()
    )


@dataclass(frozen=True, eq=False)
class InitialWavelet:
    """What the automatic ties are matched with: `shape` turned by `phase_deg`."""

    shape: Wavelet
    phase_deg: float


def default_length_ms(window: Window) -> float:
    """The wavelet's length where none is set."""
    axis = window.axis
    return wavelet_choice.default_length_ms(window.shared_power, axis.interval_ms, axis.count)


def _bearing_on_ties(project: Project) -> WaveletSettings:
    asked = project.wavelet
    path = asked.path if asked.kind in ("file", None) else None
    return WaveletSettings(path=path, polarity=asked.polarity, phase_deg=asked.phase_deg)


@step
def initial_wavelet(
    used: dict[str, Candidate] = needs(used_candidates),
    window: Window = needs(window),
    asked: WaveletSettings = setting(_bearing_on_ties),
) -> InitialWavelet:
    """A wavelet from a file keeps its own phase. Any other starts as the statistical one."""
    options = list(used.values())
    polarity, phase_deg, interval = asked.polarity, asked.phase_deg, window.axis.interval_ms
    if asked.path:
        given = read_wavelet(asked.path, interval)
        own = given.phase_deg
        shape = wavelets.rotated(given, -own)
        phase_deg = (own + 90) % 180 - 90 if phase_deg is None else phase_deg
    else:
        logs = spectra.reflectivity_power(
            [option.reflectivity[window.samples] for option in options]
        )
        amplitude = wavelets.statistical_amplitude(window.shared_power, logs)
        shape = wavelets.from_amplitude(amplitude, interval, default_length_ms(window))
    sense = POLARITY_DEG[polarity] if polarity else None
    if options and phase_deg is None:
        # A stated polarity binds the search only if the wells disagree with it.
        free = common_phase(options, shape)
        agrees = sense is None or np.cos(np.radians(free - sense)) > 0
        return InitialWavelet(shape, free if agrees else common_phase(options, shape, sense))
    phases = [(phase_deg or 0) + turn for turn in ([0, 180] if sense is None else [sense])]
    best = max(
        phases,
        key=lambda phase: sum(
            o.best(shape, phase).evidence for o in counted("Tying wells", options)
        ),
    )
    return InitialWavelet(shape, best)


@step
def tieable(
    name: str = of_well(lambda w: w.name), candidates: Each[Candidate] = needs(candidates)
) -> Candidate:
    """A well's candidate. One that has none is still shown in time, untied."""
    if name not in candidates.results:
        raise NoInput
    return candidates.results[name]


@step
def automatic_tie(
    _: bool = for_wells(lambda w: w.tie is None),
    well: Well = needs(well),
    option: Candidate = needs(tieable),
    initial: InitialWavelet = needs(initial_wavelet),
    seismic: Seismic = needs(seismic),
) -> Tie:
    """The shift and stretch that match best, for a well that the user has not tied."""
    return as_tie(well, option, option.best(initial.shape, initial.phase_deg), seismic.axis)


@step
def tied_well(
    well: Well = needs(well),
    stated: Tie | None = of_well(lambda w: w.tie),
    automatic: Tie | None = optional(automatic_tie),
    seismic: Seismic = needs(seismic),
    window: Window = needs(window),
    change: Attenuation = needs(attenuation),
) -> TiedWell:
    """A well under the user's tie, or else the automatic one."""
    if not well.untied_time_depth:
        raise NoInput
    return apply_tie(well, stated or automatic or Tie(), seismic, window, change)


@step
def well_composite(
    tied: TiedWell = needs(tied_well),
    seismic: Seismic = needs(seismic),
    window: Window = needs(window),
) -> Array:
    """The seismic that a tied well's wavelet is fitted to; NaN outside the window."""
    return tied.windowed(composite(tied, seismic, window.along_dip))


@step
def ties(
    candidates: Each[Candidate] = needs(candidates),
    _: InitialWavelet = needs(initial_wavelet),
    each: Each[TiedWell] = every(tied_well, well_names, "Tying wells"),
) -> Each[TiedWell]:
    """Every well that has a time-depth relation. One whose logs miss the window has an error too."""
    return Each(each.results, each.errors | candidates.errors)


@step
def used_ties(
    ties: Each[TiedWell] = needs(ties), used: dict[str, Candidate] = needs(used_candidates)
) -> tuple[TiedWell, ...]:
    """The wells that the wavelet and the inversion rest on."""
    return tuple(tied for name, tied in ties.results.items() if name in used)


@step
def used_names(ties: tuple[TiedWell, ...] = needs(used_ties)) -> list[str]:
    """The names of those."""
    return [tied.well.name for tied in ties]
