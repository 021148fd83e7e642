"""Intervals in which a log does not read the rock."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter, percentile_filter

from tiepoint.survey.arrays import Array
from tiepoint.survey.well import Logs

POSSIBLE = {"sonic": (600.0, 8500.0), "density": (1.0, 5.5)}  # m/s and g/cm³: wet coal to pyrite
STEEL_M_S = 5200, 5500  # 57 µs/ft
WASHOUT_IN, GAUGE_M = (
    3.0,
    150.0,
)  # over the hole's own size, as the best fifth of this length has it
MOST_CORRECTION_G_CC = 0.2
SHORTEST_M = {"impossible values": 0.0, "a flat line": 8.0, "casing": 10.0, "washout": 1.5}


@dataclass(frozen=True)
class BadInterval:
    """`curve` is "sonic" or "density". Depths are measured."""

    top_m: float
    base_m: float
    curve: str
    reason: str


def bad_intervals(logs: Logs) -> tuple[BadInterval, ...]:
    """Impossible values, flat lines, casing in the sonic, and washouts in the density."""
    md, found = logs.md_m, list[BadInterval]()
    if len(md) < 3:
        return ()
    step = float(np.median(np.diff(md)))
    for curve, values in (("sonic", logs.velocity_m_s), ("density", logs.density_g_cc)):
        low, high = POSSIBLE[curve]
        marks = {"impossible values": (values < low) | (values > high)}
        change = np.diff(values)
        # A blocked or made-up log is flat nearly everywhere, and that is no fault.
        if np.sum(change == 0) < 0.5 * np.isfinite(change).sum():
            marks["a flat line"] = np.r_[change == 0, False] | np.r_[False, change == 0]
            if curve == "sonic":
                marks["casing"] = _casing(md, values, step)
        if curve == "density":
            marks["washout"] = _washout(logs, step) & np.isfinite(values)
        for reason, marked in marks.items():
            spans = (run for run in _runs(md, marked) if run[1] - run[0] >= SHORTEST_M[reason])
            found += [BadInterval(top, base, curve, reason) for top, base in spans]
    return tuple(sorted(found, key=lambda interval: interval.top_m))


def _runs(md: Array, marked: Array) -> list[tuple[float, float]]:
    edges = np.flatnonzero(np.diff(marked.astype(int), prepend=0, append=0)).reshape(-1, 2)
    return [(float(md[start]), float(md[stop - 1])) for start, stop in edges]


def _casing(md: Array, velocity: Array, step: float) -> Array:
    """Steel's velocity, held steadily, where the log begins or beside much slower rock."""
    smooth = median_filter(np.nan_to_num(velocity), max(round(2 / step), 1) | 1)
    out = np.zeros(len(md), bool)
    for top, base in _runs(md, (smooth > STEEL_M_S[0]) & (smooth < STEEL_M_S[1])):
        if base - top >= SHORTEST_M["casing"]:
            above, below = (
                smooth[(md > a) & (md < b) & (smooth > 0)]
                for a, b in ((top - 30, top), (base, base + 30))
            )
            beside = np.r_[above, below]
            if len(above) * step < 5 or np.median(beside) < 0.75 * STEEL_M_S[0]:
                out |= (md >= top) & (md <= base)
    return out


def _washout(logs: Logs, step: float) -> Array:
    out = np.zeros(len(logs.md_m), bool)
    if logs.correction_g_cc is not None:
        out |= np.abs(logs.correction_g_cc) > MOST_CORRECTION_G_CC
    if logs.caliper_in is not None and (known := np.flatnonzero(logs.caliper_in > 2)).size > 10:
        every = max(round(1 / step), 1)
        sampled, size = known[::every], max(round(GAUGE_M / step / every), 3)
        # The larger of the gauges above and below, so that a change of bit is no washout.
        gauges = [
            percentile_filter(logs.caliper_in[sampled], 20, size, mode="nearest", origin=origin)
            for origin in (-(size // 2), (size - 1) // 2)
        ]
        gauge = np.interp(logs.md_m, logs.md_m[sampled], np.maximum(*gauges))
        out |= logs.caliper_in > gauge + WASHOUT_IN
    return out
