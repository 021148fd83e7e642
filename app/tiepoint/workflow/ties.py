"""The steps that tie wells: automatically, and as the user has edited them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tiepoint.formats.wavelet_text import read_wavelet
from tiepoint.methods import spectra, wavelets
from tiepoint.methods.tie.automatic import Candidate, common_phase
from tiepoint.methods.tie.matching import Match, Matcher
from tiepoint.methods.tie.reflectivity import in_time, reflectivity
from tiepoint.methods.tie.warp import Tie
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError
from tiepoint.survey.progress import counted
from tiepoint.survey.volume import TimeAxis
from tiepoint.survey.wavelet import Wavelet
from tiepoint.survey.well import TimeDepth
from tiepoint.workflow.project import WaveletSettings
from tiepoint.workflow.seismic import FEWEST_SAMPLES, Seismic, Window
from tiepoint.workflow.wells import Well

POLARITY_DEG = {"normal": 0.0, "reverse": 180.0}


@dataclass(frozen=True, eq=False)
class Tied:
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

    @property
    def rows(self) -> Array:
        """The samples in the window that have both a log and seismic."""
        return np.flatnonzero(self.in_window & np.isfinite(self.reflectivity * self.seismic))

    @property
    def mean_shift_ms(self) -> float:
        rows = self.rows if len(self.rows) else np.flatnonzero(self.in_window)
        before = self.well.base.twt(self.md_m[rows]) if self.well.base else np.nan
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


def apply_tie(well: Well, tie: Tie, seismic: Seismic, window: Window) -> Tied:
    assert well.base, "only a well with a time-depth relation can be tied"
    time_depth, axis = tie.apply(well.base), seismic.axis
    md = time_depth.md(axis.times_ms)
    i, j, near = well.cells(seismic.grid, md)
    logged = np.full(axis.count, np.nan)
    if well.raw and well.impedance is not None:
        logged = reflectivity(time_depth.twt(well.raw.md_m), well.impedance, axis)
    in_window = np.zeros(axis.count, bool)
    in_window[window.samples] = True
    trace = np.where(near, seismic.volume.along(i, j), np.nan)
    return Tied(
        well, tie, time_depth, axis, md, i, j, np.where(near, logged, np.nan), trace, in_window
    )


def composite(tied: Tied, seismic: Seismic) -> Array:
    """The mean of the traces round the well. They are taken in opposite pairs, so dip cancels."""
    total, count = np.nan_to_num(tied.seismic), np.isfinite(tied.seismic).astype(float)
    for a, b in ((0, 1), (1, 0), (1, 1), (1, -1)):
        pair = sum(seismic.volume.along(tied.i + s * a, tied.j + s * b) for s in (1, -1))
        total, count = total + np.nan_to_num(pair), count + 2 * np.isfinite(pair)
    return total / np.where(count > 0, count, np.nan)


def candidate(
    well: Well, seismic: Seismic, window: Window, bound_percent: float
) -> Candidate | None:
    """What the automatic tie works on; None for a well with no synthetic."""
    if well.impedance is None:
        return None
    untied = apply_tie(well, Tie(), seismic, window)
    trace = composite(untied, seismic)
    rows = np.flatnonzero(untied.in_window & np.isfinite(untied.reflectivity * trace))
    if len(rows) < FEWEST_SAMPLES:
        assert well.raw
        logged = untied.time_depth.twt(well.raw.md_m[np.isfinite(well.impedance)])
        span = f"{logged[0]:.0f} to {logged[-1]:.0f} ms" if len(logged) else "no times"
        inside = np.sum(untied.in_window & np.isfinite(untied.reflectivity)) >= FEWEST_SAMPLES
        cause = f"its logs cover {span}, outside the window of {window.span_ms[0]:g} to {window.span_ms[1]:g} ms"
        remedy = "Change window_ms, check its time-depth table, or leave it out with use = false"
        raise InputError(well.source, "the seismic round it is dead" if inside else cause, remedy)
    matcher = Matcher(trace, rows, seismic.axis.interval_ms, well.doubt_ms, bound_percent / 100)
    return Candidate(untied.reflectivity, matcher)


def as_tie(well: Well, option: Candidate, match: Match, axis: TimeAxis) -> Tie:
    assert well.base
    shift = round(float(match.shifts_ms.mean()), 2)
    depths = well.base.md(axis.start_ms + option.matcher.knots * axis.interval_ms).round(2)
    stretch = (match.shifts_ms - shift).round(2)
    return Tie(
        shift, tuple(zip(depths.tolist(), stretch.tolist())) if np.ptp(stretch) > 0.05 else ()
    )


@dataclass(frozen=True, eq=False)
class Guide:
    """What the automatic ties are matched with: `shape` turned by `phase_deg`."""

    shape: Wavelet
    phase_deg: float


def default_length_ms(window: Window) -> float:
    """About five periods of the seismic's mean frequency."""
    frequencies = spectra.frequencies_hz(window.axis.interval_ms)
    mean_hz = max(float(np.average(frequencies, weights=window.shared_power)), 5)
    step = 2 * window.axis.interval_ms
    return step * max(2, round(min(5000 / mean_hz, window.axis.count * step / 4) / step))


def find_guide(options: tuple[Candidate, ...], window: Window, asked: WaveletSettings) -> Guide:
    """A wavelet from a file keeps its own phase. Any other starts as the statistical one."""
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
        return Guide(shape, common_phase(options, shape, sense))
    phases = [(phase_deg or 0) + turn for turn in ([0, 180] if sense is None else [sense])]
    best = max(
        phases,
        key=lambda phase: sum(
            o.best(shape, phase).evidence for o in counted("Tying wells", options)
        ),
    )
    return Guide(shape, best)


def automatic_tie(well: Well, option: Candidate | None, guide: Guide, axis: TimeAxis) -> Tie:
    return (
        as_tie(well, option, option.best(guide.shape, guide.phase_deg), axis) if option else Tie()
    )
