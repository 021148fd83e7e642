"""What a log file's header says of its well: its name, its wellhead and the sea."""

import re

import numpy as np

from tiepoint.formats import units
from tiepoint.formats.curves import Curves
from tiepoint.formats.numerals import NULLS, to_degrees
from tiepoint.resources import lookup

_NO_NAME = re.compile(r"unknown|none|null|n/?a|well|well name|-999\S*|\W*", re.IGNORECASE)


def well_name(read: Curves) -> str | None:
    """The wellbore's, where that is given apart from the well's."""
    names = (read.header.get(key, ("",))[0].strip() for key in ("WBN", "WELL", "WN", "UWI"))
    return next((name for name in names if not _NO_NAME.fullmatch(name)), None)


def header_number(read: Curves, names: list[str]) -> tuple[float, str] | None:
    """The first of these entries that holds a number, and its unit."""
    for name in names:
        value, unit = read.header.get(name, ("", ""))
        found = re.fullmatch(r"([-+]?\d+[.,]?\d*)\s*([A-Za-z]*)\.?", value.strip())
        if found and (number := float(found[1].replace(",", "."))) not in NULLS:
            return number, found[2] or unit
    return None


def head(read: Curves, depth_unit_m: float) -> dict[str, float]:
    """Any of `x`, `y`, `latitude`, `longitude`, `kb_m` and `water_depth_m`.

    Zero is how most software writes "not known", so it is never taken as a value.
    """
    names, out = lookup("aliases")["header"], {}

    def text(*keys: str) -> str:
        return next((found for key in keys if (found := read.header.get(key, ("",))[0])), "")

    def number(keys: list[str], is_length: bool = True) -> float | None:
        found = next((f for key in keys if (f := header_number(read, [key])) and f[0]), None)
        return found and found[0] * ((units.length_m(found[1]) or depth_unit_m) if is_length else 1)

    is_kb = text("ELEV_TYPE").upper() in ("KB", "RKB", "DF", "RT")
    above_sea = re.search(r"MSL|SEA|LAT", text("PDAT").upper())
    out["kb_m"] = number([*names["kb"], *["ELEV"] * is_kb, *["APD", "APDAT"] * bool(above_sea)])
    ground = number(["EGL", "GL"])
    out["water_depth_m"] = number(["WD", "WDEP"]) or (-ground if ground and ground < 0 else None)
    out |= {key: number(names[key], is_length=False) for key in "xy"}
    if not out["x"] and (
        place := re.search(r"X\s*=\s*(\d+\.?\d*).*?Y\s*=\s*(\d+\.?\d*)", text("LOC"))
    ):
        out |= {"x": float(place[1]), "y": float(place[2])}
    angles = [to_degrees(text(*names[key])) for key in ("latitude", "longitude")]
    both = re.search(r"(.*?\d\W*\s*[NS])\b[^\d]*(.*?\d\W*\s*[EW])\b", text("LOC"))
    if not all(np.nan_to_num(angles)) and both:
        angles = [to_degrees(part) for part in both.groups()]
    if all(np.nan_to_num(angles)) and abs(angles[0]) <= 90:
        out |= dict(zip(("latitude", "longitude"), angles))
    return {key: value for key, value in out.items() if value}
