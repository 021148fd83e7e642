"""Gridded maps: ZMAP+, IRAP classic and binary, and CPS-3."""

import re
import struct
from pathlib import Path

import numpy as np

from tiepoint.formats.text import opened
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError
from tiepoint.survey.horizon import Points

Pair = tuple[float, float]
_VALUE = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")


def grid_format(lines: list[str]) -> str | None:
    """The format that the header shows: "ZMAP+", "CPS-3" or "IRAP"; None for anything else."""
    head = [line.strip() for line in lines[:200] if line.strip()]
    if any(line.startswith("@") and "GRID" in line.upper() for line in head):
        return "ZMAP+"
    if any(line.startswith("FSASCI") for line in head):
        return "CPS-3"
    return "IRAP" if head[0].split()[0] == "-996" else None


def read_grid(path: Path, lines: list[str], form: str) -> Points:
    """Every node as a point with X and Y, NaN at nulls. `form` comes from `grid_format`."""
    try:
        with np.errstate(all="raise"):
            x, y, z = {"ZMAP+": _zmap, "IRAP": _irap, "CPS-3": _cps3}[form](path, lines)
    except (ValueError, IndexError, KeyError, StopIteration, ArithmeticError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(path, f"its {form} header is damaged", "Export the grid again") from error
    return Points(z, (x, y))


def _values(path: Path, lines: list[str], columns: float, rows: float, null: float) -> Array:
    """The node values, counted before anything of the size that the header claims is made."""
    text = (" ".join(lines[n : n + 2000]) for n in range(0, len(lines), 2000))
    values = np.concatenate([np.zeros(0), *(np.array(_VALUE.findall(t), float) for t in text)])
    if min(columns, rows) < 1 or len(values) != columns * rows:
        cause = f"its header claims {columns:.0f} × {rows:.0f} nodes and it holds {len(values)}"
        raise InputError(path, cause, "Export the grid again")
    return np.where(np.abs(values - null) <= 1e-6 * abs(null), np.nan, values)


def _from_north_west(limits: list[float], columns: float, rows: float) -> tuple[Array, Array]:
    west, east, south, north = limits
    x, y = np.linspace(west, east, int(columns)), np.linspace(north, south, int(rows))
    return np.repeat(x, len(y)), np.tile(y, len(x))


def _zmap(path: Path, lines: list[str]) -> tuple[Array, Array, Array]:
    lines = [x for x in lines if x.strip() and not x.lstrip().startswith(("!", "+ "))]
    start, end = [n for n, line in enumerate(lines) if line.lstrip().startswith("@")][:2]
    layout = lines[start + 1].split(",")
    null = float(layout[1].strip() or layout[2])
    rows, columns, *limits = map(float, _VALUE.findall(" ".join(lines[start + 2 : end]))[:6])
    values = _values(path, lines[end + 1 :], columns, rows, null)
    return *_from_north_west(limits, columns, rows), values


def _cps3(path: Path, lines: list[str]) -> tuple[Array, Array, Array]:
    head = {x.split()[0]: x.split()[1:] for x in lines if x.startswith("FS")}
    body = [x for x in lines if not x.lstrip().startswith(("FS", "->", "!"))]
    rows, columns = map(float, head["FSNROW"][:2])
    values = _values(path, body, columns, rows, float(head["FSASCI"][-1]))
    return *_from_north_west(list(map(float, head["FSLIMI"][:4])), columns, rows), values


def _irap(path: Path, lines: list[str]) -> tuple[Array, Array, Array]:
    lines = [line for line in lines if line.strip()]
    head = list[float]()
    while len(head) < 19:
        head += map(float, lines.pop(0).split())
    _, rows, dx, dy, west, _, south, _, columns, degrees, x0, y0 = head[:12]
    values = _values(path, lines, columns, rows, 9999900.0)
    return _turned(values, columns, (dx, dy), (west, south), (x0, y0), degrees)


def is_binary_irap(path: Path) -> bool:
    """Whether it starts with a Fortran record of 32 bytes that holds IRAP's mark."""
    with opened(path) as file:
        return file.read(8) == struct.pack(">ii", 32, -996)


def read_binary_irap(path: Path) -> Points:
    """As `read_grid`. Three records of header are followed by any number of records of values."""
    with opened(path) as file:
        data, records, at = file.read(), [], 0
    try:
        while at < len(data):
            (size,) = struct.unpack_from(">I", data, at)
            records.append(data[at + 4 : at + 4 + size])
            at += size + 8
        _, rows, west, _, south, _, dx, dy = struct.unpack(">2i6f", records[0])
        columns, degrees, x0, y0 = struct.unpack(">i3f", records[1])
        values = np.frombuffer(b"".join(records[3:]), ">f4").astype(float)
        if min(rows, columns) < 1 or len(values) != rows * columns:
            raise ValueError
    except (struct.error, ValueError, IndexError) as error:
        raise InputError(path, "this binary IRAP grid is damaged", "Export it again") from error
    values[~(np.abs(values) < 9_999_000)] = np.nan
    x, y, z = _turned(values, columns, (dx, dy), (west, south), (x0, y0), degrees)
    return Points(z, (x, y))


def _turned(
    values: Array, columns: float, steps: Pair, corner: Pair, pivot: Pair, degrees: float
) -> tuple[Array, Array, Array]:
    (dx, dy), (west, south), (x0, y0) = steps, corner, pivot
    row, column = np.divmod(np.arange(len(values)), int(columns))
    offset = (west - x0 + column * dx) + 1j * (south - y0 + row * dy)
    turned = offset * np.exp(1j * np.radians(degrees))
    return x0 + turned.real, y0 + turned.imag, values
