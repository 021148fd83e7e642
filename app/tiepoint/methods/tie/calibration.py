"""The time-depth relation before any tie: the integrated sonic, the checkshots, or both."""

from dataclasses import dataclass

import numpy as np

from tiepoint.survey.arrays import Array, interp_extended
from tiepoint.survey.well import TimeDepth

WATER_M_S = 1500.0
SHALLOW_M_S, COMPACTION_PER_S = 1700.0, 0.45
Knots = tuple[tuple[float, float], ...]
MOST_FITTED_SHOTS = 400  # a longer table is thinned before its knees are fitted


@dataclass(frozen=True, eq=False)
class Drift:
    """Checkshot time less sonic time at each checkshot, and the knees of the curve through them."""

    md_m: Array
    drift_ms: Array
    knees: Knots


def hats(x: Array, knots: Array) -> Array:
    """The matrix that interpolates linearly from values at `knots` to `x`, holding the ends."""
    return np.column_stack([np.interp(x, knots, unit) for unit in np.eye(len(knots))])


def increasing(md_m: Array, twt_ms: Array) -> TimeDepth:
    """The relation made strictly increasing: reversals become nearly constant time."""
    creep = 1e-5 * md_m
    return TimeDepth(md_m, np.maximum.accumulate(twt_ms - creep) + creep)


def integrate(md_m: Array, tvd_m: Array, velocity_m_s: Array) -> TimeDepth:
    """The integrated sonic, t = 2 ∫ dz / v in ms, by the trapezoid rule.

    Vertical two-way time from the top of the sonic, bridging its gaps.
    """
    known = np.flatnonzero(np.isfinite(velocity_m_s))
    span = slice(known[0], known[-1] + 1)
    slowness = np.interp(md_m[span], md_m[known], 1 / velocity_m_s[known])
    steps = np.maximum(np.diff(tvd_m[span]), 0) * (slowness[1:] + slowness[:-1]) * 1000
    return increasing(md_m[span], np.r_[0, np.cumsum(steps)])


def time_from_datum(
    tvdss_m: float, datum_m: float, water_depth_m: float, replacement_m_s: float
) -> float:
    """Two-way time through the water, and through the rest at the replacement velocity."""
    water = float(np.clip(tvdss_m, 0, water_depth_m) - np.clip(-datum_m, 0, water_depth_m))
    return 2000 * (water / WATER_M_S + (tvdss_m + datum_m - water) / replacement_m_s)


def guessed_replacement_m_s(shallowest_m_s: float, thickness_m: float, is_marine: bool) -> float:
    """The mean velocity of the unlogged rock over a sonic, if it compacts as v = v₀ + k z.

    At sea that is a normal trend of clastics, unless the top of the log is slower still. On land
    rock may be hard from the surface, so the trend runs from 1700 m/s to the top of the log.
    """
    top = min(shallowest_m_s, SHALLOW_M_S)
    base = (
        min(shallowest_m_s, top + COMPACTION_PER_S * thickness_m) if is_marine else shallowest_m_s
    )
    return float((base - top) / np.log(base / top)) if base > top + 1 else top


def from_datum(
    relation: TimeDepth, datum_md_m: float, sea_bed: tuple[float, float] | None
) -> TimeDepth:
    """With time zero at the datum, and the sea bed's (depth, time), above its first station."""
    md, twt = relation.md_m, relation.twt_ms
    for depth, time in (*([sea_bed] if sea_bed else []), (datum_md_m, 0.0)):
        if (
            depth < md[0] - 1
            and time < twt[0]
            and 300 < 2000 * (md[0] - depth) / (twt[0] - time) < 9000
        ):
            md, twt = np.r_[depth, md], np.r_[time, twt]
    return TimeDepth(md, twt)


def calibrate(sonic: TimeDepth, shots: TimeDepth, knees: Knots | None) -> tuple[TimeDepth, Drift]:
    """Checkshot calibration: the integrated sonic plus a piecewise-linear drift curve.

    `knees` are (measured depth in m, drift in ms), and are fitted if none are given. Above and
    below the sonic, the checkshots alone give the times.
    """
    top, base = sonic.md_m[[0, -1]]
    within = (shots.md_m >= top) & (shots.md_m <= base)
    md, twt = shots.md_m[within], shots.twt_ms[within]
    if not within.any():  # the nearest checkshot anchors it, at the sonic's velocity at that end
        nearest = np.argmin(np.maximum(top - shots.md_m, shots.md_m - base))
        md, twt = shots.md_m[[nearest]], shots.twt_ms[[nearest]]
        if shots.md_m[0] < top and shots.md_m[-1] > base:
            md = np.array([top, base])
            twt = shots.twt(md)
    ends = np.unique(np.clip([top, top + 30, base - 30, base], top, base))
    inside = (md >= top) & (md <= base)
    drift = twt - np.where(inside, sonic.twt(md), interp_extended(md, ends, sonic.twt(ends)))
    knees = tuple(sorted(knees)) if knees else fit_knees(md, drift)
    times = sonic.twt_ms + np.interp(sonic.md_m, *np.transpose(knees))
    above = (shots.md_m < top - 1) & (shots.twt_ms < times[0])
    below = (shots.md_m > base + 1) & (shots.twt_ms > times[-1])
    joined = increasing(
        np.r_[shots.md_m[above], sonic.md_m, shots.md_m[below]],
        np.r_[shots.twt_ms[above], times, shots.twt_ms[below]],
    )
    return joined, Drift(md, drift, knees)


def fit_knees(md_m: Array, drift_ms: Array) -> Knots:
    """A least-squares, piecewise-linear drift curve, as (measured depth in m, drift in ms).

    Leave-one-out cross-validation chooses the fewest knees that predict the checkshots well, so
    that picking errors stay out of the log.
    """
    if len(md_m) <= 3:
        return tuple(zip(md_m.tolist(), drift_ms.tolist()))
    every = int(np.ceil(len(md_m) / MOST_FITTED_SHOTS))
    md, drift, fits = md_m[::every], drift_ms[::every], []
    for count in (n for n in (1, 2, 3, 4, 6, 8, 12, 18, 28) if n <= 0.7 * len(md)):
        knots = np.quantile(md, np.linspace(0, 1, count))
        design = hats(md, knots)
        inverse = np.linalg.pinv(design)
        leverage = np.einsum("ij,ji->i", design, inverse)
        left_out = (drift - design @ inverse @ drift) / np.maximum(1 - leverage, 1e-3)
        fits.append((np.sqrt(np.mean(left_out**2)), knots, inverse @ drift))
    enough = max(1.1 * min(error for error, _, _ in fits), 0.2)
    _, knots, values = next(fit for fit in fits if fit[0] <= enough)
    return tuple(zip(knots.round(2).tolist(), values.round(3).tolist()))
