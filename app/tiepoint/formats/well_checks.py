"""A well's table against physics, and the small faults of real checkshots mended."""

from bisect import bisect_right
from pathlib import Path

import numpy as np

from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError

DEPTHS = ("md_m", "tvdss_m", "tvd_m")
LIMITS = {
    "md_m": ("a measured depth", -100, 16_000),
    "tvd_m": ("a vertical depth", -100, 13_000),
    "tvdss_m": ("a depth below sea level", -6000, 13_000),
    "twt_ms": ("a time", -3000, 20_000),
    "inclination": ("an inclination", 0, 180),
    "azimuth": ("an azimuth", -360, 720),
    "latitude": ("a latitude", -90, 90),
    "longitude": ("a longitude", -180, 360),
    "kb_m": ("a KB elevation", -450, 6000),
    "water_depth_m": ("a water depth", 0, 11_000),
}
POSSIBLE_M_S, LIKELY_M_S = (150, 30_000), (1300, 7000)  # the mean velocity of a time-depth table
SLIGHT_MS = 5.0  # two picks of one level, or of two close ones, can differ by this much
MOST_STRAYS = 0.1  # of the checkshots, that may be dropped as wild


def check_values(path: Path, columns: dict[str, Array], lines: Array) -> None:
    """Raises for a value that no well could have."""
    for name in (name for name in LIMITS if name in columns):
        what, low, high = LIMITS[name]
        if (wrong := (columns[name] < low) | (columns[name] > high)).any():
            n = np.argmax(wrong)
            cause = f"line {lines[n]} has {columns[name][n]:,.10g} for {what}, which cannot be"
            raise InputError(
                path, cause, "Correct that line, or name its columns with columns = […]"
            )


def check_path(path: Path, columns: dict[str, Array]) -> None:
    """No stretch of a well is shorter than the straight line that spans it."""
    for name in (name for name in DEPTHS[1:] if name in columns):
        known = np.isfinite(columns[name])
        md, depth = columns["md_m"][known], columns[name][known]
        if len(md) > 1 and np.ptp(depth) > 1.02 * np.ptp(md) + 2:
            cause = f"it goes {np.ptp(depth):,.0f} m down in {np.ptp(md):,.0f} m along the hole"
            raise InputError(path, cause, "Check its units, or name its columns with columns = […]")


def mean_velocity(depth_m: Array, twt_ms: Array) -> float:
    """Over the whole table, in m/s; from the surface if it is short."""
    if np.ptp(twt_ms) > 50:
        return float(2000 * np.ptp(depth_m) / np.ptp(twt_ms))
    return float(2000 * depth_m.max() / twt_ms.max()) if twt_ms.max() > 50 else np.nan


def mended_times(
    path: Path, depth: Array, twt_ms: Array, lines: Array
) -> tuple[Array, Array, list[str]]:
    """For rows in order of depth: which to keep, their times, and what was done.

    Repeated levels are averaged, and slight reversals are levelled by isotonic regression. A few
    wild rows are dropped. Anything more is refused.
    """
    notes, rows = [], np.arange(len(depth))
    if _is_contradicted(depth, twt_ms):
        rows = _longest_rising(twt_ms)
        dropped = np.setdiff1d(np.arange(len(depth)), rows)
        if len(dropped) > MOST_STRAYS * len(depth) or _is_contradicted(depth[rows], twt_ms[rows]):
            n = int(np.argmax(_contradictions(depth, twt_ms)))
            cause = (
                "have time running backwards"
                if depth[n + 1] > depth[n]
                else "give different values at one depth"
            )
            raise InputError(
                path, f"lines {lines[n]} and {lines[n + 1]} {cause}", "Correct or remove one"
            )
        notes.append(
            f"{path.name}: {len(dropped)} rows contradict the others and were left out "
            f"(first: line {lines[dropped[0]]}). Check them."
        )
    levels, first, which, counts = np.unique(depth[rows], True, True, True)
    times = np.bincount(which, twt_ms[rows]) / counts
    if differing := len(set(which[np.abs(times[which] - twt_ms[rows]) > 1e-6])):
        notes.append(
            f"{path.name}: {differing} levels are repeated, and their times were averaged."
        )
    step, change = np.diff(levels), np.diff(times)
    if reversed_ := int(np.sum((change < 0) | ((change == 0) & (step > 2)))):
        creep = 1e-3 * np.arange(len(times))
        from scipy.optimize import isotonic_regression  # slow to import, and seldom needed

        times = isotonic_regression(times - creep).x + creep
        notes.append(
            f"{path.name}: time falls slightly or stands still at {reversed_} levels, and was levelled."
        )
    rising = np.r_[True, np.diff(times) > 0]  # a finely sampled table may round two times to one
    return rows[first][rising], times[rising], notes


def _contradictions(depth: Array, twt_ms: Array) -> Array:
    change = np.diff(twt_ms)
    stands = (np.abs(change) < 1e-6) & (np.diff(depth) > 200)
    return np.asarray(np.where(np.diff(depth) == 0, np.abs(change), -change) > SLIGHT_MS) | stands


def _is_contradicted(depth: Array, twt_ms: Array) -> bool:
    return bool(_contradictions(depth, twt_ms).any())


def _longest_rising(values: Array) -> Array:
    """The rows of the longest subsequence that never falls, by patience sorting."""
    ends: list[int] = []
    before = np.full(len(values), -1)
    for n, value in enumerate(values):
        pile = bisect_right(ends, value, key=values.__getitem__)
        before[n] = ends[pile - 1] if pile else -1
        ends[pile : pile + 1] = [n]
    rows = [ends[-1]]
    while before[rows[-1]] >= 0:
        rows.append(before[rows[-1]])
    return np.array(rows[::-1])
