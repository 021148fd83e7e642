"""The steps that judge each tie, and look for better ones."""

from dataclasses import dataclass

import numpy as np

from tiepoint.methods import wavelets
from tiepoint.methods.tie import quality
from tiepoint.methods.tie.automatic import Candidate
from tiepoint.methods.tie.extraction import least_squares
from tiepoint.methods.tie.warp import Tie, velocity_change
from tiepoint.survey.arrays import Array, correlation
from tiepoint.survey.wavelet import Wavelet
from tiepoint.workflow.seismic import Seismic
from tiepoint.workflow.ties import Guide, Tied, as_tie, composite
from tiepoint.workflow.wavelet import FittedWavelet
from tiepoint.workflow.wells import Well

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


def chances(option: Candidate, guide: Guide) -> Array:
    turns = (0, 180) if guide.phase_deg % 180 == 0 else (0, 60, 120, 180, 240, 300)
    return quality.chance_correlations(option, guide.shape, [guide.phase_deg + t for t in turns])


def stretch_percent(tied: Tied) -> Array:
    """The change of velocity that the tie implies, at each sample that has a log."""
    assert tied.well.base
    change = velocity_change(tied.well.base, tied.time_depth, tied.axis.times_ms)
    return np.where(np.isfinite(tied.reflectivity), change, np.nan)


def judge(
    tied: Tied, fitted: FittedWavelet, guide: Guide, trials: Array, seismic: Seismic
) -> Quality:
    made, trace = tied.windowed(fitted.synthetic(tied)), tied.windowed(tied.seismic)
    averaged = tied.windowed(composite(tied, seismic))
    # Scored as the trials were, and not with a wavelet that was fitted to this very well.
    neutral = wavelets.synthetic(tied.reflectivity, wavelets.rotated(guide.shape, guide.phase_deg))
    sign = 1 if np.cos(np.radians(fitted.wavelet.phase_deg - guide.phase_deg)) >= 0 else -1
    odds = quality.odds(sign * correlation(neutral, averaged), trials)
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
            f"{name}: its tie changes velocities by up to {stretch:.0f}%. Ease or remove a pin."
        )
    interval, length = tied.axis.interval_ms, float(np.ptp(fitted.wavelet.times_ms))
    return Quality(
        correlation(made, trace),
        quality.energy_predicted(made, trace),
        quality.residual_phase_deg(tied.reflectivity, fitted.wavelet, trace),
        stretch,
        odds,
        float(np.quantile(trials, 1 - CHANCE)),
        LAGS * interval,
        quality.against_lag(made, tied.seismic, LAGS),
        least_squares([(tied.reflectivity, averaged)], interval, length, fitted.used.taper),
        tuple(notes),
    )


@dataclass(frozen=True)
class Alternative:
    """`flips` says that it needs the other polarity, which every well then shares."""

    label: str
    tie: Tie
    correlation: float
    flips: bool


def alternatives(
    well: Well, option: Candidate, guide: Guide, seismic: Seismic
) -> list[Alternative]:
    return [
        Alternative(
            label, as_tie(well, option, match, seismic.axis), match.correlation, "polarity" in label
        )
        for label, match in option.ranked(guide.shape, guide.phase_deg)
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


def best_position(tied: Tied, wavelet: Wavelet, seismic: Seismic) -> Position:
    """Each trace is allowed its own shift, since the beds dip."""
    grid, made = seismic.grid, tied.windowed(wavelets.synthetic(tied.reflectivity, wavelet))
    rows, lags = np.flatnonzero(np.isfinite(made)), np.arange(-3, 3.1, 0.25)
    # Moving the synthetic, and not each trace, makes the whole search one product.
    moved = np.nan_to_num(quality.moved(made, lags)[:, rows])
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
