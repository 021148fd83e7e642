"""Well logs from LAS, DLIS or a table: the right curves, in our units."""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np

from tiepoint.formats import dlis, las, units
from tiepoint.formats.curves import Curve, Curves
from tiepoint.formats.labels import split_unit
from tiepoint.formats.numerals import NULLS
from tiepoint.formats.table import TableFile, read_table
from tiepoint.resources import lookup
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError, Question
from tiepoint.survey.well import Logs

_SONIC_UNITS = ("us/ft", "us/m", "m/s", "ft/s", "km/s")


@dataclass(frozen=True)
class LogFile:
    """The curves to use and their units, where the file leaves a doubt."""

    path: Path
    sonic: str | None = None
    density: str | None = None
    gamma: str | None = None
    depth_unit: Literal["m", "ft"] | None = None
    sonic_unit: Literal["us/ft", "us/m", "m/s", "ft/s", "km/s"] | None = None
    density_unit: Literal["g/cc", "kg/m3"] | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    sheet: str | None = None


@dataclass(frozen=True, eq=False)
class LogReading:
    """`head` has any `x`, `y` and `kb_m` in the header. `candidates` lists, for the sonic, the
    density and the gamma ray, the curves that could be it, with the one in use first."""

    logs: Logs
    well: str | None
    head: dict[str, float]
    candidates: dict[str, list[str]]
    notes: tuple[str, ...]


def read_logs(file: LogFile) -> LogReading:
    """Velocity in m/s, density in g/cm³ and gamma ray, on increasing measured depth in metres.

    Curves are chosen by mnemonic unless `file` names them. Raises `Question` if a unit is in doubt.
    """
    read = _curves(file)
    name = file.path.name
    notes = read.notes
    curves = _by_name(file.path, read)
    index = read.curves[0]
    metres = _depth_unit(file, read)
    depth, order = np.unique(_masked(index.values), return_index=True)
    depth, order = depth[np.isfinite(depth)] * metres, order[np.isfinite(depth)]
    if not len(depth):
        raise InputError(file.path, "none of its rows has a depth", "Check its first curve")
    if depth[-1] <= 0 > depth[0]:
        depth, order = -depth[::-1], order[::-1]
        notes.append(f"{name}: depths are negative down and were negated.")
    if lost := len(index.values) - len(depth):
        notes.append(f"{name}: {lost} rows with a repeated or missing depth were left out.")
    stop = _header_number(read, ["STOP"])
    if stop and abs(stop[0] - index.values[-1]) * metres > 1:
        notes.append(
            f"{name}: the data end at {index.values[-1]:g}, not at STOP, {stop[0]:g}. Check that it is whole."
        )

    candidates, values = {}, {}
    for role in ("sonic", "density", "gamma"):
        candidates[role] = found = _candidates(file, role, curves)
        if len(found) > 1 and role != "gamma" and not getattr(file, role):
            notes.append(
                f"{name}: {found[0]} is the {role}; {', '.join(found[1:])} could be too. Choose in step 1."
            )
        values[role] = curves[found[0]].values[order] if found else np.full(len(depth), np.nan)
        if role != "gamma":
            values[role] = np.where(values[role] > 1e-6, values[role], np.nan)
        if role != "gamma" and np.isfinite(values[role]).any():
            convert = _velocity if role == "sonic" else _density
            values[role] = convert(file, curves[found[0]], values[role], notes)
    logs = Logs(depth, values["sonic"], values["density"], values["gamma"])
    well = read.header.get("WELL", ("", ""))[0] or None
    return LogReading(logs, well, _head(read, metres), candidates, tuple(notes))


def _curves(file: LogFile) -> Curves:
    if dlis.is_dlis(file.path):
        frames = dlis.read_dlis(file.path)
        wanted = {file.sonic, *lookup("aliases")["curves"]["sonic"]}
        return max(frames, key=lambda f: (any(c.name in wanted for c in f.curves), len(f.curves)))
    if las.is_las(file.path):
        return las.read_las(file.path, file.encoding)
    if file.path.suffix.lower() == ".las":
        raise InputError(
            file.path, "it has no LAS sections (~Version, ~Curve)", "Choose a LAS file"
        )
    table = read_table(TableFile(file.path, None, None, file.decimal, file.encoding, file.sheet))
    curves = [
        Curve(*split_unit(label), table.numbers(n))
        for n, label in enumerate((table.labels or [])[: len(table.columns)])
        if table.is_numeric(n)
    ]
    depths = lookup("aliases")["curves"]["depth"]
    index = [c for c in curves if re.sub(r"[\W_]", "", c.name).upper() in depths]
    if not index:
        cause = "it is not LAS or DLIS, nor a table with a depth column"
        raise InputError(file.path, cause, "Put a row of curve names, with DEPTH or MD, at its top")
    return Curves([index[0], *(c for c in curves if c is not index[0])], {}, table.notes)


def _masked(values: Array) -> Array:
    return np.where(np.isin(values, NULLS) | ~(np.abs(values) < 1e29), np.nan, values)


def _by_name(path: Path, read: Curves) -> dict[str, Curve]:
    """The curves but the index, with null codes masked. Twins become DT:1 and DT:2."""
    counts = Counter(c.name.upper() for c in read.curves[1:])
    seen = Counter[str]()
    out, coded = {}, 0
    for curve in read.curves[1:]:
        name = curve.name.upper()
        values = _masked(curve.values)
        seen[name] += 1
        coded += int(np.isnan(values).sum() - np.isnan(curve.values).sum())
        out[f"{name}:{seen[name]}" if counts[name] > 1 else name] = Curve(name, curve.unit, values)
    if coded and "NULL" in read.header:
        read.notes.append(f"{path.name}: {coded} values hold another null code and are masked.")
    return out


def _candidates(file: LogFile, role: str, curves: dict[str, Curve]) -> list[str]:
    aliases = lookup("aliases")["curves"][role]

    def rank(name: str) -> int | None:
        if re.search(r"ohm|%|deg|mv", curves[name].unit, re.IGNORECASE):  # a namesake
            return None
        stem = re.split(r"[_\-. :]|\d+$", name)[0]  # DT_EDIT, RHOB2
        if name in aliases or curves[name].name in aliases:
            return int(aliases.index(curves[name].name))
        unlike = re.search(r"[_\-. ](S|SH|SHEAR|ST|CORR?|QC|FLAG|MA|FL|RMS|AVG)$", name)
        return len(aliases) + aliases.index(stem) if stem in aliases and not unlike else None

    filled = [n for n, curve in curves.items() if rank(n) is not None and np.any(curve.values > 0)]
    found = sorted(filled, key=lambda name: rank(name) or 0)
    if chosen := getattr(file, role):
        if chosen.upper() not in curves:
            cause = f"it has no curve {chosen!r}"
            raise Question(file.path, cause, role, {name: name for name in found or curves})
        return [chosen.upper(), *(name for name in found if name != chosen.upper())]
    return found


def _depth_unit(file: LogFile, read: Curves) -> float:
    index = read.curves[0]
    if file.depth_unit:
        return 1.0 if file.depth_unit == "m" else units.FOOT_M
    if units.time_ms(index.unit) or index.name.upper() in ("TIME", "ETIM", "TWT"):
        raise InputError(file.path, "its logs are indexed by time", "Export them in measured depth")
    if index.name.upper().startswith("TVD"):
        read.notes.append(
            f"{file.path.name} is indexed by {index.name}, taken as measured depth. Check that it is."
        )
    stated = [index.unit, *(read.header.get(key, ("", ""))[1] for key in ("STRT", "STOP", "STEP"))]
    factors = {factor for unit in stated if (factor := units.length_m(unit))}
    if len(factors) != 1:
        cause = "its depth units disagree" if factors else "it gives no unit for depth"
        raise Question(file.path, cause, "depth_unit", {"Metres": "m", "Feet": "ft"})
    return factors.pop()


def _velocity(file: LogFile, curve: Curve, values: Array, notes: list[str]) -> Array:
    def converted(unit: str) -> Array:
        factor, power = units.speed(unit) or (np.nan, 1)
        return factor * values**power

    medians = {unit: float(np.nanmedian(converted(unit))) for unit in _SONIC_UNITS}
    plausible = [unit for unit, median in medians.items() if 1400 < median < 7000]
    unit = file.sonic_unit or (curve.unit if units.speed(curve.unit) else None)
    if unit is None and len(plausible) == 1:
        unit = plausible[0]
        notes.append(
            f"{file.path.name}: {curve.name} has no known unit; only {unit} fits it, and is used."
        )
    median = float(np.nanmedian(converted(unit))) if unit else np.nan
    if unit is None or not (file.sonic_unit or 1200 < median < 8500):
        cause = f"in {unit} it gives {median:.0f} m/s" if unit else "it has no known unit"
        offers = {f"{u} (median {medians[u]:.0f} m/s)": u for u in plausible or _SONIC_UNITS}
        raise Question(
            file.path, f"the sonic {curve.name} is in doubt: {cause}", "sonic_unit", offers
        )
    if not 1400 < median < 6500:
        notes.append(f"{file.path.name}: {curve.name} gives {median:.0f} m/s. Check its unit.")
    return converted(unit)


def _density(file: LogFile, curve: Curve, values: Array, notes: list[str]) -> Array:
    stated = units.density_g_cc(file.density_unit or curve.unit)
    median = np.nanmedian(values)
    fits = next((factor for factor in (1.0, 0.001) if 0.9 < median * factor < 5), None)
    if file.density_unit or (stated and stated == fits):
        return values * (stated or 1)
    if fits is None:
        cause = f"the density {curve.name} has a median of {median:g}, which is no rock's"
        raise Question(file.path, cause, "density_unit", {"g/cc": "g/cc", "kg/m³": "kg/m3"})
    unit = "g/cc" if fits == 1 else "kg/m3"
    notes.append(
        f"{file.path.name}: {curve.name} is labelled {curve.unit!r}; only {unit} fits it, and is used."
    )
    return values * fits


def _header_number(read: Curves, names: list[str]) -> tuple[float, str] | None:
    for name in names:
        value, unit = read.header.get(name, ("", ""))
        found = re.fullmatch(r"([-+]?\d+[.,]?\d*)\s*([A-Za-z]*)\.?", value.strip())
        if found and (number := float(found[1].replace(",", "."))) not in NULLS:
            return number, found[2] or unit
    return None


def _head(read: Curves, depth_unit_m: float) -> dict[str, float]:
    """Zero is how most software writes "not known", so it is never taken as a value."""
    head = {}
    for key, names in lookup("aliases")["header"].items():
        found = next((f for name in names if (f := _header_number(read, [name])) and f[0]), None)
        if found and key == "kb":
            head["kb_m"] = found[0] * (units.length_m(found[1]) or depth_unit_m)
        elif found:
            head[key] = found[0]
    place = re.search(
        r"X\s*=\s*(\d+\.?\d*).*?Y\s*=\s*(\d+\.?\d*)", read.header.get("LOC", ("",))[0]
    )
    if place and "x" not in head:
        head |= {"x": float(place[1]), "y": float(place[2])}
    return head
