"""What kind of data a file holds, from its contents first and its name last."""

import re
from pathlib import Path

import numpy as np

from tiepoint.formats import dlis, faults, las
from tiepoint.formats.grids import is_binary_irap
from tiepoint.formats.horizons import HorizonFile, coordinates_at, has_own_layout
from tiepoint.formats.labels import split_unit, understand
from tiepoint.formats.segy.layout import refuse_seismic_unix
from tiepoint.formats.table import Table, TextFile
from tiepoint.formats.text import opened
from tiepoint.formats.well_tables import likely_columns, raw_table
from tiepoint.resources import lookup
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError

_TIMED = re.compile(r"check.?shot|time.?depth|\btd\b|\btdr\b|\bd2t\b|\btz\b|vsp")
_FAULTS = re.compile(r"fault|stick")


def kind_of(path: Path) -> str:
    """One of `formats.KINDS`, or "wavelet"."""
    with opened(path) as file:
        head = file.read(3600)
    if dlis.is_dlis(path):
        return "logs"
    if las.is_las(path):
        return "time-depth" if _TIMED.search(_words(path)) else _of_las(path)
    if is_binary_irap(path):
        return "horizon"
    refuse_seismic_unix(path)
    is_workbook = head[:4] in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
    has_binary_header = len(head) == 3600 and head[3260:].count(0) > 250 and not is_workbook
    if path.suffix.lower() in (".sgy", ".segy", ".seg") or has_binary_header:
        return "seismic"
    if path.suffix.lower() in (".las", ".dlis"):
        return "logs"
    text = head.decode("latin-1")
    if (
        re.search(r"WAVELET-|ASCII Wavelet|^# time_ms amplitude", text)
        or path.suffix.lower() == ".wlt"
    ):
        return "wavelet"
    if faults.is_charisma(text.partition("\n")[0]):
        return "faults"
    if has_own_layout(HorizonFile(path)):
        return "horizon"
    table = raw_table(TextFile(path))
    if kind := _by_labels(table) or _by_values(table):
        return kind
    raise InputError(
        path, "it is not clear what this table holds", "Say which kind it is with --as"
    )


def _words(path: Path) -> str:
    return path.stem.lower().replace("_", " ")


def _of_las(path: Path) -> str:
    """Logs, unless it has no sonic or density, and does have times or angles."""
    try:
        kind = _by_labels(table := raw_table(TextFile(path)))
    except InputError:
        return "logs"
    return kind if kind in ("time-depth", "deviation") and not _has_logs(table) else "logs"


def _has_logs(table: Table) -> bool:
    curves = lookup("aliases")["curves"]
    names = {split_unit(label)[0].upper() for label in table.labels or []}
    return bool(names & {*curves["sonic"], *curves["density"]})


def _by_labels(table: Table) -> str | None:
    labels = table.labels or []
    found = {understand(label).quantity for label in labels}
    depths, times = found & {"md", "tvd", "tvdss", "depth", "z"}, found & {"twt", "owt", "time"}
    is_placed = {"x", "y"} <= found or {"latitude", "longitude"} <= found
    has_names = "name" in found or any(
        not understand(label).quantity
        and not table.is_numeric(n)
        and len(set(table.texts(n))) > len(table.lines) ** 0.5
        for n, label in enumerate(labels[: len(table.columns)])
    )
    if found & {"stick", "fault"} and is_placed:
        return "faults"
    if "inclination" in found and "azimuth" in found and "name" not in found:
        return "deviation"
    if is_placed and not times and _is_one_row_a_well(table, found):
        return "well-heads"
    if {"well", "name", "x", "y"} <= found and "md" not in found:
        return "picks"
    if (
        has_names
        and depths
        and ("md" in found or "x" not in found)
        and ("name" in found or not times)
    ):
        return "tops"
    if depths and times and ("x" not in found or found & {"md", "well"}):
        return "time-depth"
    if depths and _has_logs(table):
        return "logs"
    if {"x", "y", "md"} <= found or {"dx", "dy", "md"} <= found:
        return "deviation"
    if {"x", "y"} <= found and depths and likely_columns(table, "deviation") and _is_a_path(table):
        return "deviation"
    if {"x", "y"} <= found or {"inline", "crossline"} <= found:
        return (
            "faults" if _FAULTS.search(_words(table.path)) and _rises_in_runs(table) else "horizon"
        )
    return None


def _is_one_row_a_well(table: Table, found: set[str | None]) -> bool:
    if {"well", "name"} <= found or ("well" not in found and not found & {"kb", "td", "latitude"}):
        return False
    meant = [understand(label).quantity for label in table.labels or []]
    named = [n for n, q in enumerate(meant[: len(table.columns)]) if q in ("well", "name")]
    return bool(named) and len(set(table.texts(named[0]))) == len(table.lines)


def _points(table: Table) -> tuple[Array, Array, Array] | None:
    values = [
        np.nan_to_num(table.numbers(n)) for n in range(len(table.columns)) if table.is_numeric(n)
    ]
    at = coordinates_at(values)
    return None if at is None else (values[at], values[at + 1], values[at + 2])


def _is_a_path(table: Table) -> bool:
    """Whether its points go steadily down, and mostly more down than sideways."""
    if not (points := _points(table)) or len(table.lines) < 2:
        return False
    down, sideways = np.diff(points[2]), np.hypot(np.diff(points[0]), np.diff(points[1]))
    is_steady = max(np.mean(down > 0), np.mean(down < 0)) > 0.7
    return bool(
        is_steady
        and np.ptp(points[2]) > 0.25 * sideways.sum()
        and np.abs(down).sum() < 1.3 * np.ptp(points[2])
    )


def _rises_in_runs(table: Table) -> bool:
    """Sticks span their whole range of time in a few points, again and again."""
    points = _points(table)
    return bool(
        points and np.median(np.abs(np.diff(points[2], append=0))) > 0.02 * np.ptp(points[2])
    )


def _by_values(table: Table) -> str | None:
    numeric = [n for n in range(len(table.columns)) if table.is_numeric(n)]
    texts, name = [n for n in range(len(table.columns)) if n not in numeric], _words(table.path)
    values = [np.nan_to_num(table.numbers(n)) for n in numeric[:8]]
    if "wavelet" in name and len(numeric) == 2:
        return "wavelet"
    if len(numeric) >= 3 and _FAULTS.search(name) and _rises_in_runs(table):
        return "faults"
    is_one_row_each = len(texts) == 1 and len(set(table.texts(texts[0]))) == len(table.lines)
    if is_one_row_each and any(option.count("x") for option in likely_columns(table, "well-heads")):
        return "well-heads"
    if len(numeric) < 3:
        kind = "tops" if texts else "time-depth"
        return kind if len(texts) < 3 and likely_columns(table, kind) else None  # type: ignore[arg-type]
    if _TIMED.search(name):
        return "time-depth"
    angles = np.abs(values[1]).max() <= 120 and np.abs(values[2]).max() <= 360
    rises = [bool(np.all(np.diff(v) > 0)) for v in values]
    has_depths = rises[3:] == [True] and len(values[3]) < 5000 and not _is_gridded(values)
    is_like_a_survey = (angles and rises[0]) or has_depths or _is_a_path(table)
    if is_like_a_survey and likely_columns(table, "deviation"):
        return "deviation"
    return "horizon" if _points(table) or _is_gridded(values) else None


def _is_gridded(values: list[Array]) -> bool:
    """Whether the first two columns number distinct nodes of a grid, or of one line of it."""
    a, b = values[:2]
    repeats = min(len(np.unique(a)), len(np.unique(b))) <= 0.6 * len(a)
    return repeats and len(np.unique(a + 1j * b)) > 0.3 * len(a)
