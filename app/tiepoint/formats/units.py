"""Units as files spell them."""

import re

FOOT_M = 0.3048
PER_M_S = {"m/s": 1.0, "ft/s": FOOT_M, "km/s": 1000.0}  # the choices of `velocity_unit`
_LENGTHS_M = {
    **dict.fromkeys(("m", "meter", "meters", "metre", "metres", "mtr", "м", "метер", "метр"), 1.0),
    **dict.fromkeys(("f", "ft", "feet", "foot", "ftus", "usft"), FOOT_M),
    **dict.fromkeys(("0.1in", ".1in", "1in", "0.1inch"), 0.00254),
    "in": 0.0254,
    "inches": 0.0254,
    "mm": 0.001,
    "cm": 0.01,
    "km": 1000.0,
}
_TIMES_MS = {
    **dict.fromkeys(("ms", "msec", "millisecond", "milliseconds", "msecs"), 1.0),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1000.0),
    **dict.fromkeys(("us", "usec", "microsec", "microsecond", "microseconds"), 0.001),
}
_DENSITIES_G_CC = {
    **dict.fromkeys(("g/cc", "g/cm3", "g/c3", "gm/cc", "gr/cc", "g/c", "gcc", "gm/cm3"), 1.0),
    **dict.fromkeys(("kg/m3", "k/m3", "kgm3", "kg/m"), 0.001),
}
_FRACTIONS = {
    **dict.fromkeys(("v/v", "v/v_decimal", "fraction", "frac", "dec", "decimal", "m3/m3", "ft3/ft3", "cfcf"), 1.0),
    **dict.fromkeys(("%", "pu", "p.u", "percent", "pct", "perc"), 0.01),
}  # fmt: skip
_SYNONYMS = {
    "gapi": "api",
    "ohm.m": "ohmm",
    "ohm-m": "ohmm",
    "unknown": "",
    "unitless": "",
    "none": "",
}


def _plain(unit: str) -> str:
    unit = re.sub(r"[\s\[\]()^*]", "", unit.lower())
    return unit.replace("µ", "u").replace("μ", "u").replace("³", "3").rstrip(".")


def length_m(unit: str) -> float | None:
    """How many metres the unit is; None if it is not a length."""
    return _LENGTHS_M.get(_plain(unit))


def time_ms(unit: str) -> float | None:
    """How many milliseconds the unit is; None if it is not a time."""
    return _TIMES_MS.get(_plain(unit))


def density_g_cc(unit: str) -> float | None:
    """How many g/cm³ the unit is; None if it is not a density."""
    return _DENSITIES_G_CC.get(_plain(unit))


def speed(unit: str) -> tuple[float, int] | None:
    """(factor, power) such that factor × value^power is in m/s, for a velocity or a slowness."""
    above, _, below = {"uspf": "us/f", "uspm": "us/m"}.get(_plain(unit), unit).partition("/")
    for length, time, power in ((above, below, 1), (below, above, -1)):
        metres = length_m(length)
        milliseconds = time_ms(time)
        if metres and milliseconds:
            return 1000 * metres / milliseconds, power
    return None


def fraction(unit: str) -> float | None:
    """What share of the whole the unit is; None if it is not a share."""
    return _FRACTIONS.get(_plain(unit))


def spelling(unit: str) -> str:
    """The same for every spelling of one unit, and empty for those that say nothing."""
    return _SYNONYMS.get(_plain(unit), _plain(unit))


def ratio(unit: str, into: str) -> float | None:
    """The factor that takes values in one unit into another; None if none is known."""
    if spelling(unit) == spelling(into):
        return 1.0
    for size in (fraction, density_g_cc, length_m):
        if (a := size(unit)) and (b := size(into)):
            return a / b
    first, second = speed(unit), speed(into)
    if first and second and first[1] == second[1]:
        return float((first[0] / second[0]) ** first[1])
    return None
