"""Horizons as points: XYZ, line numbers, OpendTect, Petrel, Charisma, IESX, Kingdom, EarthVision, GOCAD."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import numpy as np

from tiepoint.formats import preamble, units
from tiepoint.formats.grids import grid_format, is_binary_irap, read_binary_irap, read_grid
from tiepoint.formats.labels import Label, check_columns, understand
from tiepoint.formats.numerals import without_nulls
from tiepoint.formats.spreadsheet import is_spreadsheet
from tiepoint.formats.table import Table, TextFile, read_table
from tiepoint.formats.text import read_lines
from tiepoint.formats.writing import replacing
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError, Question
from tiepoint.survey.horizon import Points

COLUMN_NAMES = (
    "x",
    "y",
    "inline",
    "crossline",
    "z",
    "twt_ms",
    "twt_s",
    "tvdss_m",
    "tvdss_ft",
    "name",
    "skip",
)
_VALUES = ("z", "twt", "time", "tvdss", "depth", "owt", "tvd", "velocity")
_IESX = re.compile(r"(?:EOD)?\s*(-?\d\.\d+E[-+]\d\d)\s*(-?\d\.\d+E[-+]\d\d)(.*)")
_STARTS = {"IESX": "PROFILE", "Charisma": r"INLINE\s*[:-]", "GOCAD": "GOCAD "}
LATEST_MS, DEEPEST_M = 20_000, 15_000
Columns = dict[str, Array]


@dataclass(frozen=True)
class HorizonFile(TextFile):
    """`part` picks one horizon from a file that holds several."""

    part: str | None = None
    unit: Literal["ms", "s", "m", "ft"] | None = None


def _own_layout(lines: list[str]) -> str | None:
    """The name of the format, if it is not a plain table."""
    first = next((line.strip() for line in lines if line.strip()), "")
    named = next((name for name, start in _STARTS.items() if re.match(start, first)), None)
    return named or (grid_format(lines) if first else None)


def has_own_layout(file: HorizonFile) -> bool:
    """Whether the file is IESX, Charisma or a grid, whose columns the user cannot reassign."""
    if is_binary_irap(file.path):
        return True
    lines = [] if is_spreadsheet(file.path) else read_lines(file.path, file.encoding)[0]
    return bool(_own_layout(lines))


def _columns(file: HorizonFile) -> tuple[Columns, Label, list[str]]:
    """With the label of its values, and any notes."""
    path = file.path
    if is_binary_irap(path):
        grid = read_binary_irap(path)
        return dict(zip("xy", grid.xy or ()), z=grid.z), Label(None), []
    lines, notes = ([""], []) if is_spreadsheet(path) else read_lines(path, file.encoding)
    form = _own_layout(lines)
    if form == "GOCAD":
        return *_gocad(path, lines), notes
    if form in ("IESX", "Charisma"):
        return (_iesx if form == "IESX" else _charisma)(path, lines), Label(None), notes
    if form:
        grid = read_grid(path, lines, form)
        return dict(zip("xy", grid.xy or ()), z=grid.z), Label(None), notes
    table = read_table(file)
    return *_from_table(file, table), table.notes


def read_horizon(file: HorizonFile, domain: str | None = "time") -> Points:
    """The points that are not null, positive down: in ms for "time", and in metres for "depth".

    With no `domain` it is a map of anything, and is neither converted nor checked.
    """
    path = file.path
    columns, label, notes = _columns(file)
    columns["z"] = without_nulls(columns["z"])
    keep = np.all([np.abs(v) < 1e29 for key, v in columns.items() if key != "name"], axis=0)
    names = list(dict.fromkeys(columns.get("name", ())))
    if len(names) > 1:
        if file.part not in names:
            cause = f"it holds {len(names)} horizons"
            raise Question(path, cause, "part", {name: name for name in names[:50]})
        keep &= columns["name"] == file.part
    if not keep.any():
        raise InputError(path, "every point in it is null", "Export the horizon again")
    z = columns["z"][keep]
    if np.median(z) < 0:
        z = -z
        notes.append(f"{path.name}: values are negative down and were negated.")
    if domain:
        z = _in_our_units(file, z, label, domain, notes)

    def pair(a: str, b: str) -> tuple[Array, Array] | None:
        return (columns[a][keep], columns[b][keep]) if a in columns and b in columns else None

    return Points(z, pair("x", "y"), pair("inline", "crossline"), tuple(notes))


def _in_our_units(
    file: HorizonFile, z: Array, label: Label, domain: str, notes: list[str]
) -> Array:
    name, unit = file.path.name, file.unit or label.unit
    is_depth = units.length_m(unit) or (not unit and label.quantity in ("tvdss", "tvd"))
    is_time = units.time_ms(label.unit) or label.quantity in ("twt", "owt")
    if is_depth if domain == "time" else is_time and not (file.unit or file.columns):
        other, texts = ("depth", "A depth map") if domain == "time" else ("time", "A time horizon")
        cause = f"its header says that its values are {other}s, and it is used as {domain}s"
        raise Question(file.path, cause, "domain", {texts: other})
    if domain == "depth":
        z = z * (units.length_m(unit) or 1)
    elif factor := units.time_ms(unit):
        z = z * factor
    elif np.abs(z).max() < 20:
        z = z * 1000
        notes.append(f'{name}: times are below 20, so read as seconds. If not, set unit = "ms".')
    if np.median(np.abs(z)) > (LATEST_MS if domain == "time" else DEEPEST_M):
        cause = f"its values reach {np.abs(z).max():,.0f}, which is no {domain} of a horizon"
        raise InputError(file.path, cause, "Check the file, or name its columns with columns = […]")
    return z


def decimals_for(values: Array) -> int:
    """Four, or as many as give the largest value five figures: amplitudes can be very small."""
    largest = np.abs(values[np.isfinite(values)]).max(initial=0) or 1
    return int(np.clip(4 - np.floor(np.log10(largest)), 4, 30))


def write_points(path: Path, first: Array, second: Array, values: Array) -> None:
    """Three columns and no header. Nodes with no value are left out."""
    known = np.isfinite(values)
    rows = np.column_stack([first[known], second[known], values[known]])
    place = "%d" if first.dtype.kind == "i" else "%.3f"
    form = f"{place} {place} %.{decimals_for(rows[:, 2])}f\n"
    with replacing(path) as file:
        for start in range(0, len(rows), 20_000):
            chunk = rows[start : start + 20_000]
            file.write((form * len(chunk) % tuple(chunk.ravel())).encode())


def _from_table(file: HorizonFile, table: Table) -> tuple[Columns, Label]:
    check_columns(file.path, file.columns or (), COLUMN_NAMES)
    labels = [understand(x) for x in (file.columns or table.labels or [])[: len(table.columns)]]
    where = {label.quantity: n for n, label in reversed(list(enumerate(labels)))}
    value = next((where[key] for key in _VALUES if key in where), None)
    placed = {"x", "y"} <= where.keys() or {"inline", "crossline"} <= where.keys()
    if placed and value is None:
        unnamed = (n for n, x in enumerate(labels) if not x.quantity and table.is_numeric(n))
        value = next(unnamed, None)
    if not placed or value is None:
        return _unlabelled(table), Label(None)
    columns: Columns = {
        k: table.numbers(where[k]) for k in ("x", "y", "inline", "crossline") if k in where
    }
    columns["z"] = without_nulls(table.numbers(value)) * (
        2 if labels[value].quantity == "owt" else 1
    )
    if "name" in where:
        columns["name"] = np.array(table.texts(where["name"]), object)
    said = preamble.depth_unit(table.preamble) if labels[value].quantity in ("tvdss", "tvd") else ""
    return columns, replace(labels[value], unit=labels[value].unit or said)


def _unlabelled(table: Table) -> Columns:
    """Line numbers are whole and small, and follow the coordinates where a file has both."""
    numeric = [n for n in range(len(table.columns)) if table.is_numeric(n)]
    if len(numeric) < 3:
        cause = f"a horizon needs three columns of numbers and this has {len(numeric)}"
        raise InputError(table.path, cause, "Export it as X, Y, time or inline, crossline, time")
    values = [table.numbers(n) for n in numeric[:8]]
    columns = {} if numeric[0] == 0 else {"name": np.array(table.texts(0), object)}

    def numbers(*pair: Array) -> bool:
        return all(np.all((v == np.rint(v)) & (np.abs(v) < 100_000)) for v in pair)

    def follows(lines: tuple[Array, Array], x: Array, y: Array) -> bool:
        design, target = np.column_stack([np.ones(len(x)), *lines]), np.column_stack([x, y])
        if not np.all(np.abs(target) < 1e12):
            return False
        misfit = target - design @ np.linalg.lstsq(design, target)[0]
        return bool(np.abs(misfit).max() <= 0.02 * np.ptp(target, axis=0).max())

    at = coordinates_at(values)
    if at is None:  # small whole numbers may be either; whichever falls on the survey decides
        at = 0
        columns |= dict(zip(("inline", "crossline"), values)) if numbers(*values[:2]) else {}
    (x, y, z), before, after = values[at : at + 3], values[:at][-2:], values[at + 2 : at + 5]
    is_gridded = "grid_size" in table.preamble.lower()
    if len(before) == 2 and numbers(*before) and follows((before[0], before[1]), x, y):
        columns |= dict(zip(("inline", "crossline"), before))
    elif (
        at == 0 and len(after) == 3 and not is_gridded and not numbers(x, y) and numbers(*after[:2])
    ):
        if follows((after[0], after[1]), x, y):
            columns, z = columns | dict(zip(("inline", "crossline"), after)), after[2]
    elif before and len(set(zip(x, y))) > 0.9 * len(x):
        columns.pop("name", None)  # with shots or traces, the names are those of 2-D lines
    return columns | {"x": x, "y": y, "z": z}


def coordinates_at(values: list[Array]) -> int | None:
    """The first of two columns that are too large for anything but X and Y, with a value after them."""
    large = [bool(np.median(np.abs(np.nan_to_num(v))) > LATEST_MS) for v in values]
    pairs = (n for n in range(len(values) - 2) if large[n + 1] and not large[n + 2])
    return next((n for n in pairs if large[n] or values[n].any()), None)


def _gocad(path: Path, lines: list[str]) -> tuple[Columns, Label]:
    """The vertices of each surface. Its triangles are not needed."""
    rows, names, name, unit = [], [], "", ""
    for number, line in enumerate(lines, 1):
        if line.startswith(("VRTX", "PVRTX")):
            rows.append(_floats(path, number, line.split()[2:5], 3))
            names.append(name)
        elif found := re.match(r"\s*(?:HEADER\s*{\s*)?name\s*[:=]\s*([^}]+)", line):
            name = found[1].strip()
        elif line.startswith("AXIS_UNIT"):
            unit = line.split()[-1].strip('"')
    if not rows:
        raise InputError(path, "it is a GOCAD file with no vertices", "Export a surface")
    columns = dict(zip("xyz", np.array(rows).T)) | {"name": np.array(names, object)}
    return columns, Label(None, unit)


def _charisma(path: Path, lines: list[str]) -> Columns:
    rows = []
    for number, line in enumerate(lines, 1):
        cells = re.sub(r"(INLINE|XLINE)\s*(:|- )", " ", line).split()
        if cells:
            rows.append(_floats(path, number, cells[:5], 5))
    return dict(zip(("inline", "crossline", "x", "y", "z"), np.array(rows).T))


def _iesx(path: Path, lines: list[str]) -> Columns:
    """After X and Y come two three-wide flags, then the value; 3-D rows end "I inline"."""
    rows, names, name = [], [], ""
    for number, line in enumerate(lines, 1):
        if line.startswith("PROFILE"):
            name = line[7:].partition("TYPE")[0].strip()
        elif found := _IESX.match(line):
            values = re.findall(r"-?\d\.\d+E[-+]\d+|-?\d+\.\d\d", found[3][6:])
            inline = re.search(r"\sI\s*(\d+)", found[3])
            cells = [found[1], found[2], *values[:2], inline[1] if inline else "nan"]
            rows.append(_floats(path, number, cells, 5))
            names.append(name)
    if not rows:
        raise InputError(path, "it has an IESX header but no points", "Export the horizon again")
    columns = dict(zip(("x", "y", "z", "crossline", "inline"), np.array(rows).T))
    if np.isnan(columns["inline"]).any():
        del columns["inline"], columns["crossline"]
    return columns | {"name": np.array(names, object)}


def _floats(path: Path, number: int, cells: list[str], count: int) -> list[float]:
    try:
        if len(cells) != count:
            raise ValueError
        return [float(cell) for cell in cells]
    except ValueError:
        raise InputError(path, f"line {number} is damaged", "Correct or remove it") from None
