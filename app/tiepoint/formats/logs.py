"""Well logs from LAS, DLIS or a table: the right curves, in our units."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Literal

import numpy as np

from tiepoint.formats import dlis, las, log_headers, log_units, preamble, units
from tiepoint.formats.curves import Curve, Curves
from tiepoint.formats.labels import check_columns, split_unit, understand
from tiepoint.formats.numerals import NULLS
from tiepoint.formats.table import TextFile, read_table
from tiepoint.resources import lookup
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError, Question
from tiepoint.survey.well import LogCurve, Logs

ROLES = ("sonic", "density", "gamma")
COLUMN_LABELS = {
    "md_m": "MD (m)", "md_ft": "MD (ft)", "tvd_m": "TVD (m)", "tvd_ft": "TVD (ft)",
    "sonic_us_ft": "DT (us/ft)", "sonic_us_m": "DT (us/m)", "velocity_m_s": "VP (m/s)",
    "velocity_ft_s": "VP (ft/s)", "density_g_cc": "RHOB (g/cc)", "density_kg_m3": "RHOB (kg/m3)",
    "gamma": "GR (API)", "skip": "",
}  # fmt: skip
# A curve with an unknown mnemonic: what its description must say, and what it must not.
_DESCRIBED = {
    "sonic": (
        r"compress|\bp.?(wave|vel|sonic)|sonic|acoustic|delta.?t|transit time|slowness",
        r"shear|\bs.?(wave|vel|sonic)|stoneley|mud|fluid|matrix|casing|rms|average|error|porosity",
    ),
    "density": (r"density|\brho", r"corr|delta|matrix|grain|fluid|mud|water|poros|error|apparent"),
    "gamma": (r"gamma", r"uranium|thorium|potassium"),
}


@dataclass(frozen=True)
class LogFile(TextFile):
    """The curves to use and their units, where the file leaves a doubt."""

    sonic: str | None = None
    density: str | None = None
    gamma: str | None = None
    depth_unit: Literal["m", "ft", "0.1in"] | None = None
    sonic_unit: Literal["us/ft", "us/m", "m/s", "ft/s", "km/s"] | None = None
    density_unit: Literal["g/cc", "kg/m3"] | None = None


@dataclass(frozen=True, eq=False)
class LogReading:
    """`head` is what the header says of the wellhead. `candidates` lists, for each of `ROLES`, the
    curves that could be it, with the one in use first. `index` says which depth `logs.md_m` holds.
    """

    logs: Logs
    well: str | None
    head: dict[str, float]
    candidates: dict[str, list[str]]
    notes: tuple[str, ...]
    index: str = "md"


def read_logs(file: LogFile) -> LogReading:
    """Velocity in m/s, density in g/cm³ and gamma ray, on increasing depth in metres.

    Curves are chosen by mnemonic or description unless `file` names them. Raises `Question` if a
    unit is in doubt.
    """
    frames = [(read, _by_name(file.path, read)) for read in _frames(file)]
    for role in ROLES:
        if (name := getattr(file, role)) and not any(name.upper() in c for _, c in frames):
            known = [n for _, c in frames for n in _candidates(role, c, None)]
            choices = {n: n for n in known or [n for _, c in frames for n in c]}
            raise Question(file.path, f"it has no curve {name!r}", role, choices)
    useful = [f for f in frames if any(_candidates(r, f[1], getattr(file, r)) for r in ROLES)]
    readings = [_reading(file, *frame) for frame in useful or frames[:1]]
    first = max(readings, key=_worth)
    own = [r for r in readings if (r.well, r.index) == (first.well, first.index)]
    if len(own) < len(readings):
        note = f"{file.path.name}: {len(readings) - len(own)} frames of another well or index were left out."
        own[0] = replace(own[0], notes=(*own[0].notes, note))
    whole = merged(own, f"{file.path.name}: its {len(own)} frames")
    others = []
    for frame in (f for f in frames if useful and not any(f is used for used in useful)):
        with suppress(InputError):  # a frame indexed by time, say
            others.append(_reading(file, *frame))
    alike = [r for r in others if (r.well, r.index) == (first.well, first.index)]
    return replace(whole, logs=replace(whole.logs, curves=_every_curve([whole, *alike])))


def _every_curve(readings: Sequence[LogReading]) -> dict[str, LogCurve]:
    """The first run of each curve, filled from the later ones whose unit converts to its own."""
    out: dict[str, LogCurve] = {}
    for name, curve in (pair for reading in readings for pair in reading.logs.curves.items()):
        if name not in out:
            out[name] = curve
        elif (factor := units.ratio(curve.unit, out[name].unit)) is not None:
            out[name] = out[name].filled_from(replace(curve, values=factor * curve.values))
        else:
            out.setdefault(f"{name} ({curve.unit})".upper(), curve)
    return out


def _worth(reading: LogReading) -> tuple[float, float]:
    """The metres of sonic, and of density."""
    logs = reading.logs
    steps = np.gradient(logs.md_m) if len(logs.md_m) > 1 else np.zeros(1)
    return steps[np.isfinite(logs.velocity_m_s)].sum(), steps[np.isfinite(logs.density_g_cc)].sum()


def merged(readings: Sequence[LogReading], what: str) -> LogReading:
    """Runs, frames or files as one, on the depths of the longest sonic. The others fill its gaps."""
    if len(readings) == 1:
        return readings[0]
    readings = sorted(readings, key=_worth, reverse=True)
    md = readings[0].logs.md_m
    for own in (r.logs.md_m for r in readings[1:] if any(r.candidates.values())):
        step = np.median(np.diff(md)) if len(md) > 1 else 0
        after = np.clip(np.searchsorted(md, own), 1, max(len(md) - 1, 1)) % len(md)
        md = np.union1d(
            md, own[np.minimum(np.abs(own - md[after]), np.abs(own - md[after - 1])) > 0.9 * step]
        )
    curves = {}
    for name in (field.name for field in fields(Logs) if field.name not in ("md_m", "curves")):
        curves[name] = values = np.full(len(md), np.nan)
        for logs in (r.logs for r in readings if getattr(r.logs, name) is not None):
            filling = np.interp(md, logs.md_m, getattr(logs, name), np.nan, np.nan)
            np.copyto(values, filling, where=np.isnan(values))
    notes = [note for reading in readings for note in reading.notes]
    return LogReading(
        Logs(md, **curves, curves=_every_curve(readings)),
        readings[0].well,
        {key: value for reading in readings[::-1] for key, value in reading.head.items()},
        {
            role: list(dict.fromkeys(n for r in readings for n in r.candidates[role]))
            for role in ROLES
        },
        (*dict.fromkeys(notes), f"{what} were merged. The longest sonic leads where they overlap."),
        readings[0].index,
    )


def _reading(file: LogFile, read: Curves, curves: dict[str, Curve]) -> LogReading:
    name, notes, index = file.path.name, read.notes, read.curves[0]
    metres = log_units.depth_unit_m(file.path, read, file.depth_unit)
    depth, order = np.unique(_masked(index.values), return_index=True)
    depth, order = depth[np.isfinite(depth)] * metres, order[np.isfinite(depth)]
    if not len(depth):
        raise InputError(file.path, "none of its rows has a depth", "Check its first curve")
    if depth[-1] <= 0 > depth[0]:
        depth, order = -depth[::-1], order[::-1]
        notes.append(f"{name}: depths are negative down and were negated.")
    if lost := len(index.values) - len(depth):
        notes.append(f"{name}: {lost} rows with a repeated or missing depth were left out.")
    stop = log_headers.header_number(read, ["STOP"])
    ends = stop and (stop[0] * metres, stop[0] * (units.length_m(stop[1]) or metres))
    if stop and ends and min(abs(end - index.values[-1] * metres) for end in ends) > 1:
        notes.append(
            f"{name}: the data end at {index.values[-1]:g}, not at STOP, {stop[0]:g}. Check that it is whole."
        )
    meant = understand(index.name).quantity
    meant = meant if meant in ("tvd", "tvdss") else "tvd" if read.is_vertical else "md"
    if meant != "md":
        notes.append(
            f"{name} is indexed by {meant.upper()}, and is put along the hole by the well's path."
        )

    candidates, values = {}, {}
    for role in ROLES:
        candidates[role] = found = _candidates(role, curves, getattr(file, role))
        if len(found) > 1 and role != "gamma" and not getattr(file, role):
            notes.append(
                f"{name}: {found[0]} is the {role}; {', '.join(found[1:])} could be too. Choose in step 1."
            )
        values[role] = curves[found[0]].values[order] if found else np.full(len(depth), np.nan)
        if role != "gamma":
            values[role] = np.where(values[role] > 1e-6, values[role], np.nan)
        if role != "gamma" and np.isfinite(values[role]).any():
            convert = log_units.velocity_m_s if role == "sonic" else log_units.density_g_cc
            given = getattr(file, f"{role}_unit")
            values[role] = convert(file.path, curves[found[0]], values[role], given, notes)
    every = {
        key: LogCurve(depth, curve.values[order].astype(np.float32), curve.unit)
        for key, curve in curves.items()
        if np.isfinite(curve.values[order]).sum() > 1
    }
    sonic, density, gamma = values.values()
    caliper, correction = _of_the_hole(curves, order)
    logs = Logs(depth, sonic, density, gamma, caliper, correction, every)
    head = log_headers.head(read, metres if metres > 0.1 else 1.0)
    return LogReading(logs, log_headers.well_name(read), head, candidates, tuple(notes), meant)


def _of_the_hole(curves: dict[str, Curve], order: Array) -> list[Array | None]:
    """The caliper in inches and the density correction in g/cm³, if their units are known."""
    out: list[Array | None] = []
    for role, unit_of, ours in (
        ("caliper", units.length_m, 0.0254),
        ("correction", units.density_g_cc, 1),
    ):
        known = (curves[name] for name in lookup("aliases")["curves"][role] if name in curves)
        curve = next((curve for curve in known if unit_of(curve.unit)), None)
        out.append(curve.values[order] * (unit_of(curve.unit) or 1) / ours if curve else None)
    return out


def _frames(file: LogFile) -> list[Curves]:
    if dlis.is_dlis(file.path):
        return dlis.read_dlis(file.path)
    if las.is_las(file.path):
        return [las.read_las(file.path, file.encoding)]
    try:
        return [_from_table(file)]
    except InputError as error:
        if file.path.suffix.lower() != ".las" or isinstance(error, Question):
            raise
        cause = "it has no LAS sections (~Version, ~Curve), and is not a table of logs"
        raise InputError(file.path, cause, "Choose a LAS file") from error


def _from_table(file: LogFile) -> Curves:
    table = read_table(file)
    check_columns(file.path, file.columns or (), list(COLUMN_LABELS))
    labels = [COLUMN_LABELS[name] for name in file.columns] if file.columns else table.labels or []
    curves = [
        Curve(*split_unit(label), table.numbers(n), label)
        for n, label in enumerate(labels[: len(table.columns)])
        if label and table.is_numeric(n)
    ]
    names = lookup("aliases")["curves"]["depth"]
    index = [c for c in curves if re.sub(r"[\W_]", "", c.name).upper() in names] or [
        c
        for meant in ("md", "depth", "tvd", "tvdss")
        for c in curves
        if understand(c.name).quantity == meant
    ]
    if not index:
        cause = "it is not LAS or DLIS, nor a table with a depth column"
        raise InputError(file.path, cause, "Check the file, or name its columns with columns = […]")
    depth = replace(index[0], unit=index[0].unit or preamble.depth_unit(table.preamble))
    header = {"WELL": (preamble.well_named(table.preamble) or "", "")}
    return Curves([depth, *(c for c in curves if c is not index[0])], header, table.notes)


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
        out[f"{name}:{seen[name]}" if counts[name] > 1 else name] = replace(
            curve, name=name, values=values
        )
    if coded and "NULL" in read.header:
        read.notes.append(f"{path.name}: {coded} values hold another null code and are masked.")
    return out


def _candidates(role: str, curves: dict[str, Curve], chosen: str | None) -> list[str]:
    """Best first. Where the user has `chosen` one that these curves lack, there is none."""
    aliases, (says, denies) = lookup("aliases")["curves"][role], _DESCRIBED[role]

    def rank(name: str) -> int | None:
        curve = curves[name]
        if re.search(r"ohm|%|deg|mv", curve.unit, re.IGNORECASE):  # a namesake
            return None
        if curve.name in aliases:
            return int(aliases.index(curve.name))
        stem = re.split(r"[_\-. :]|\d+$", name)[0]  # DT_EDIT, RHOB2
        if re.search(r"[_\-. ](S|SH|SHEAR|ST|CORR?|QC|FLAG|MA|FL|RMS|AVG)$", name):
            return None
        if stem in aliases:
            return len(aliases) + aliases.index(stem)
        in_unit = {"sonic": units.speed, "density": units.density_g_cc}.get(
            role, lambda u: "API" in u.upper()
        )
        told = curve.description.lower()
        is_it = in_unit(curve.unit) and re.search(says, told) and not re.search(denies, told)
        return 2 * len(aliases) if is_it else None

    filled = [n for n, curve in curves.items() if rank(n) is not None and np.any(curve.values > 0)]
    found = sorted(filled, key=lambda name: rank(name) or 0)
    if chosen:
        return [chosen.upper(), *(n for n in found if n != chosen.upper())] * (
            chosen.upper() in curves
        )
    return found
