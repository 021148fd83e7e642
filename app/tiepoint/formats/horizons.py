"""Horizons as points: XYZ, line numbers, OpendTect, Petrel, Charisma, IESX, Kingdom, EarthVision."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np

from tiepoint.formats import units
from tiepoint.formats.grids import grid_format, read_grid
from tiepoint.formats.labels import check_columns, understand
from tiepoint.formats.numerals import without_nulls
from tiepoint.formats.spreadsheet import is_spreadsheet
from tiepoint.formats.table import Table, TableFile, read_table
from tiepoint.formats.text import read_lines
from tiepoint.formats.writing import replacing
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError, Question
from tiepoint.survey.horizon import Points

COLUMN_NAMES = ("x", "y", "inline", "crossline", "z", "twt_ms", "twt_s", "name", "skip")
_VALUES = ("z", "twt", "time", "tvdss", "depth", "owt", "tvd", "velocity")
_IESX = re.compile(r"(?:EOD)?\s*(-?\d\.\d+E[-+]\d\d)\s*(-?\d\.\d+E[-+]\d\d)(.*)")
Columns = dict[str, Array]


@dataclass(frozen=True)
class HorizonFile:
    """`part` picks one horizon from a file that holds several."""

    path: Path
    columns: tuple[str, ...] | None = None
    part: str | None = None
    unit: Literal["ms", "s"] | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    sheet: str | None = None


def _own_layout(lines: list[str]) -> str | None:
    """The name of the format, if it is not a plain table."""
    first = next((line.strip() for line in lines if line.strip()), "")
    named = (
        "IESX"
        if first.startswith("PROFILE")
        else "Charisma"
        if re.match(r"INLINE\s*[:-]", first)
        else None
    )
    return named or (grid_format(lines) if first else None)


def has_own_layout(file: HorizonFile) -> bool:
    """Whether the file is IESX, Charisma or a grid, whose columns the user cannot reassign."""
    return not is_spreadsheet(file.path) and bool(
        _own_layout(read_lines(file.path, file.encoding)[0])
    )


def read_horizon(file: HorizonFile, times: bool = True) -> Points:
    """The points that are not null, positive down. With `times`, seconds become milliseconds."""
    path = file.path
    lines, notes = ([""], []) if is_spreadsheet(path) else read_lines(path, file.encoding)
    form = _own_layout(lines)
    unit = ""
    if form in ("IESX", "Charisma"):
        columns = (_iesx if form == "IESX" else _charisma)(path, lines)
    elif form:
        grid = read_grid(path, lines, form)
        columns = dict(zip("xy", grid.xy or ()), z=grid.z)
    else:
        table = read_table(TableFile(path, None, None, file.decimal, file.encoding, file.sheet))
        columns, unit = _from_table(file, table)
        notes = table.notes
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
    if times and (factor := units.time_ms(file.unit or unit)):
        z = z * factor
    elif times and np.abs(z).max() < 20:
        z = z * 1000
        notes.append(
            f'{path.name}: times are below 20, so read as seconds. If not, set unit = "ms".'
        )

    def pair(a: str, b: str) -> tuple[Array, Array] | None:
        return (columns[a][keep], columns[b][keep]) if a in columns and b in columns else None

    return Points(z, pair("x", "y"), pair("inline", "crossline"), tuple(notes))


def write_points(path: Path, first: Array, second: Array, values: Array) -> None:
    """Three columns and no header. Nodes with no value are left out."""
    known = np.isfinite(values)
    rows = np.column_stack([first[known], second[known], values[known]])
    place = "%d" if first.dtype.kind == "i" else "%.3f"
    with replacing(path) as file:
        for start in range(0, len(rows), 20_000):
            chunk = rows[start : start + 20_000]
            file.write((f"{place} {place} %.4f\n" * len(chunk) % tuple(chunk.ravel())).encode())


def _from_table(file: HorizonFile, table: Table) -> tuple[Columns, str]:
    check_columns(file.path, file.columns or (), COLUMN_NAMES)
    labels = [understand(x) for x in (file.columns or table.labels or [])[: len(table.columns)]]
    where = {label.quantity: n for n, label in reversed(list(enumerate(labels)))}
    value = next((where[key] for key in _VALUES if key in where), None)
    placed = {"x", "y"} <= where.keys() or {"inline", "crossline"} <= where.keys()
    if placed and value is None:
        unnamed = (n for n, x in enumerate(labels) if not x.quantity and table.is_numeric(n))
        value = next(unnamed, None)
    if not placed or value is None:
        return _unlabelled(table), ""
    columns: Columns = {
        k: table.numbers(where[k]) for k in ("x", "y", "inline", "crossline") if k in where
    }
    columns["z"] = without_nulls(table.numbers(value)) * (
        2 if labels[value].quantity == "owt" else 1
    )
    if "name" in where:
        columns["name"] = np.array(table.texts(where["name"]), object)
    return columns, labels[value].unit


def _unlabelled(table: Table) -> Columns:
    """Line numbers are whole and small, and follow the coordinates where a file has both."""
    numeric = [n for n in range(len(table.columns)) if table.is_numeric(n)]
    if len(numeric) < 3:
        cause = f"a horizon needs three columns of numbers and this has {len(numeric)}"
        raise InputError(table.path, cause, "Export it as X, Y, time or inline, crossline, time")
    a, b, c, *rest = (table.numbers(n) for n in numeric[:5])
    columns = {} if numeric[0] == 0 else {"name": np.array(table.texts(0), object)}

    def numbers(*pair: Array) -> bool:
        return all(np.all((v == np.rint(v)) & (np.abs(v) < 100_000)) for v in pair)

    def follows(lines: tuple[Array, Array], x: Array, y: Array) -> bool:
        design, target = np.column_stack([np.ones(len(x)), *lines]), np.column_stack([x, y])
        if not np.all(np.abs(target) < 1e12):
            return False
        misfit = target - design @ np.linalg.lstsq(design, target)[0]
        return bool(np.abs(misfit).max() <= 0.02 * np.ptp(target, axis=0).max())

    if len(rest) == 2 and "grid_size" not in table.preamble.lower():
        if numbers(c, rest[0]) and not numbers(a, b) and follows((c, rest[0]), a, b):
            return columns | {"x": a, "y": b, "inline": c, "crossline": rest[0], "z": rest[1]}
        if numbers(a, b) and np.abs(rest[0]).max() > 1e4 and follows((a, b), c, rest[0]):
            return columns | {"inline": a, "crossline": b, "x": c, "y": rest[0], "z": rest[1]}
    # Small whole numbers may be either; whichever falls on the survey decides.
    lines = {"inline": a, "crossline": b} if numbers(a, b) else {}
    return columns | lines | {"x": a, "y": b, "z": c}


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
