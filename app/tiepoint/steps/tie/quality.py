"""The steps that judge each tie, and look for better ones."""

from dataclasses import dataclass

import numpy as np

from tiepoint.engine.step import Each, every, needs, optional, step
from tiepoint.methods import wavelets
from tiepoint.methods.tie import quality as measures
from tiepoint.methods.tie.automatic import Candidate
from tiepoint.methods.tie.extraction import least_squares
from tiepoint.methods.tie.warp import Tie, velocity_change
from tiepoint.steps.data.seismic import Seismic, seismic
from tiepoint.steps.data.wells import Well, well
from tiepoint.steps.tie.tied_well import TiedWell
from tiepoint.steps.tie.ties import (
    InitialWavelet,
    as_tie,
    candidates,
    initial_wavelet,
    tieable,
    tied_well,
    ties,
    well_composite,
)
from tiepoint.steps.tie.wavelet import FittedWavelet, wavelet
from tiepoint.steps.tie.windows import whole_log
from tiepoint.survey.arrays import Array, correlation
from tiepoint.survey.wavelet import Wavelet

CHANCE = 0.02  # a tie that unrelated logs match more often than this is flagged
WARN_STRETCH_PERCENT = 10.0
LAGS = np.arange(-12, 12.1, 0.5)  # samples
WORTH_MOVING = 0.04  # of correlation; a search always gains a little by chance


@dataclass(frozen=True, eq=False)
class Quality:
    """`own_wavelet` is the least-squares wavelet of this well alone."""

    correlation: float
    energy_predicted: float
    residual_phase_deg: float
    stretch_percent: float
    odds: float
    chance_level: float
    lags_ms: Array
    by_lag: Array
    own_wavelet: Wavelet
    notes: tuple[str, ...]

    @property
    def is_chance(self) -> bool:
        return self.odds > CHANCE


@step
def chances(
    option: Candidate = needs(tieable),
    initial: InitialWavelet = needs(initial_wavelet),
    whole: Candidate | None = optional(whole_log),
) -> Array:
    """The correlations that unrelated logs reach at this well, if they too may choose their window."""
    searched = whole if whole and len(whole.matcher.rows) > len(option.matcher.rows) else None
    turns = (0, 180) if initial.phase_deg % 180 == 0 else (0, 60, 120, 180, 240, 300)
    return measures.chance_correlations(
        option, initial.shape, [initial.phase_deg + t for t in turns], searched
    )


def stretch_percent(tied: TiedWell) -> Array:
    """The change of velocity that the tie implies, at each sample that has a log."""
    assert tied.well.untied_time_depth
    change = velocity_change(tied.well.untied_time_depth, tied.time_depth, tied.axis.times_ms)
    return np.where(np.isfinite(tied.reflectivity), change, np.nan)


@step
def well_quality(
    tied: TiedWell = needs(tied_well),
    fitted: FittedWavelet = needs(wavelet),
    initial: InitialWavelet = needs(initial_wavelet),
    trials: Array = needs(chances),
    averaged: Array = needs(well_composite),
) -> Quality:
    """How well one synthetic matches its seismic, and the odds that chance would do as well."""
    made, trace = tied.windowed(fitted.synthetic(tied)), tied.windowed(tied.seismic)
    # Scored as the trials were, and not with a wavelet that was fitted to this very well.
    neutral = wavelets.synthetic(
        tied.attenuated, wavelets.rotated(initial.shape, initial.phase_deg)
    )
    sign = 1 if np.cos(np.radians(fitted.wavelet.phase_deg - initial.phase_deg)) >= 0 else -1
    odds = measures.odds(sign * correlation(neutral, averaged), trials)
    stretch, name, notes = (
        float(np.nanmax(np.abs(np.r_[0, stretch_percent(tied)]))),
        tied.well.name,
        [],
    )
    if odds > CHANCE:
        notes.append(
            f"{name}: its tie is no better than chance; {odds:.0%} of unrelated logs do as well. "
            "Check its position and times, try another window, or leave it out."
        )
    if stretch > WARN_STRETCH_PERCENT:
        notes.append(
            f"{name}: its tie changes velocities by up to {stretch:.0f}%. "
            + (
                "Ease or remove a pin."
                if tied.tie.pins
                else "Lower max_stretch_percent, or remove the stretch."
            )
        )
    interval, length = tied.axis.interval_ms, float(np.ptp(fitted.wavelet.times_ms))
    return Quality(
        correlation(made, trace),
        measures.energy_predicted(made, trace),
        measures.residual_phase_deg(tied.attenuated, fitted.wavelet, trace),
        stretch,
        odds,
        float(np.quantile(trials, 1 - CHANCE)),
        LAGS * interval,
        measures.against_lag(made, tied.seismic, LAGS),
        least_squares([(tied.attenuated, averaged)], interval, length, fitted.used.taper),
        tuple(notes),
    )


@dataclass(frozen=True)
class Alternative:
    """`flips` says that it needs the other polarity, which every well then shares."""

    label: str
    tie: Tie
    correlation: float
    flips: bool


@step
def other_ties(
    well: Well = needs(well),
    option: Candidate = needs(tieable),
    initial: InitialWavelet = needs(initial_wavelet),
    seismic: Seismic = needs(seismic),
) -> list[Alternative]:
    """The best tie of one well, and its runners-up."""
    return [
        Alternative(
            label, as_tie(well, option, match, seismic.axis), match.correlation, "polarity" in label
        )
        for label, match in option.ranked(initial.shape, initial.phase_deg)
    ]


@dataclass(frozen=True)
class Position:
    """The wellhead that would tie best among the traces nearby. The well is not moved."""

    x: float
    y: float
    inline: int
    crossline: int
    distance_m: float
    correlation: float
    gain: float

    @property
    def is_better(self) -> bool:
        return self.gain > WORTH_MOVING


@step
def best_position(
    tied: TiedWell = needs(tied_well),
    fitted: FittedWavelet = needs(wavelet),
    seismic: Seismic = needs(seismic),
) -> Position:
    """Each trace is allowed its own shift, since the beds dip."""
    grid, made = seismic.grid, tied.windowed(fitted.synthetic(tied))
    rows, lags = np.flatnonzero(np.isfinite(made)), np.arange(-3, 3.1, 0.25)
    # Moving the synthetic, and not each trace, makes the whole search one product.
    moved = np.nan_to_num(measures.moved(made, lags)[:, rows])
    moved /= np.linalg.norm(moved, axis=1, keepdims=True) + 1e-30
    reach = range(-12, 13) if grid.is_line else range(-4, 5)
    scores = {}
    for a, b in ((a, b) for a in ([0] if grid.is_line else reach) for b in reach):
        trace = seismic.volume.along(tied.i + a, tied.j + b)[rows]
        if np.isfinite(trace).sum() > 0.8 * len(rows) or a == b == 0:
            trace = np.nan_to_num(trace)
            scores[a, b] = float(np.max(moved @ trace) / (np.linalg.norm(trace) + 1e-30))
    a, b = max(scores, key=scores.__getitem__)
    middle = rows[len(rows) // 2]
    old = tied.i[middle], tied.j[middle]
    new = tuple(np.clip(np.add(old, (a, b)), 0, np.subtract(grid.shape, 1)))
    assert tied.well.head
    east, north = grid.x[new] - grid.x[old], grid.y[new] - grid.y[old]
    return Position(
        round(float(tied.well.head[0] + east), 2),
        round(float(tied.well.head[1] + north), 2),
        int(grid.inline[new]),
        int(grid.crossline[new]),
        float(np.hypot(east, north) * grid.unit_m),
        scores[a, b],
        scores[a, b] - scores[0, 0],
    )


@step
def judged_names(
    ties: Each[TiedWell] = needs(ties),
    candidates: Each[Candidate] = needs(candidates),
    _: FittedWavelet = needs(wavelet),
) -> list[str]:
    """The wells that have a synthetic in the window."""
    return [n for n, tied in ties.results.items() if n in candidates.results and len(tied.rows) > 3]


@step
def quality(
    each: Each[Quality] = every(well_quality, judged_names, "Judging the ties"),
) -> Each[Quality]:
    """Of every tie."""
    return each


@step
def alternatives(
    each: Each[list[Alternative]] = every(other_ties, judged_names, "Ranking other ties"),
) -> Each[list[Alternative]]:
    """For every tie."""
    return each


@step
def positions(
    each: Each[Position] = every(best_position, judged_names, "Searching nearby traces"),
) -> Each[Position]:
    """For every well."""
    return each
