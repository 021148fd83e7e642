"""What kind of data a file holds, from its contents first and its name last."""

import re
from pathlib import Path

import numpy as np

from tiepoint.formats import dlis, las
from tiepoint.formats.horizons import HorizonFile, has_own_layout
from tiepoint.formats.labels import split_unit, understand
from tiepoint.formats.table import Table, TableFile
from tiepoint.formats.text import opened
from tiepoint.formats.well_tables import raw_table
from tiepoint.resources import lookup
from tiepoint.survey.errors import InputError

_TIMED = re.compile(r"check.?shot|time.?depth|\btd\b|\btdr\b|\bd2t\b|\btz\b|vsp")


def kind_of(path: Path) -> str:
    """One of `formats.KINDS`."""
    with opened(path) as file:
        head = file.read(3600)
    if dlis.is_dlis(path):
        return "logs"
    if las.is_las(path):
        timed = _TIMED.search(path.stem.lower())
        return "time-depth" if timed else "logs"
    if path.suffix.lower() in (".sgy", ".segy", ".seg") or (
        len(head) == 3600 and head[3260:].count(0) > 250
    ):
        return "seismic"
    if path.suffix.lower() in (".las", ".dlis"):
        return "logs"
    if has_own_layout(HorizonFile(path)):
        return "horizon"
    table = raw_table(TableFile(path))
    if kind := _by_labels(table) or _by_values(table):
        return kind
    raise InputError(
        path, "it is not clear what this table holds", "Say which kind it is with --as"
    )


def _by_labels(table: Table) -> str | None:
    labels = table.labels or []
    found = {understand(label).quantity for label in labels}
    depths, times = found & {"md", "tvd", "tvdss", "depth", "z"}, found & {"twt", "owt", "time"}
    curves = lookup("aliases")["curves"]
    logged = {split_unit(x)[0].upper() for x in labels} & {*curves["sonic"], *curves["density"]}
    if "inclination" in found and "azimuth" in found:
        return "deviation"
    if {"well", "name", "x", "y"} <= found and "md" not in found:
        return "picks"
    if "name" in found and depths and ("md" in found or "x" not in found):
        return "tops"
    if depths and times and ("x" not in found or found & {"md", "well"}):
        return "time-depth"
    if depths and logged:
        return "logs"
    if {"x", "y", "md"} <= found:
        return "deviation"
    return "horizon" if {"x", "y"} <= found or {"inline", "crossline"} <= found else None


def _by_values(table: Table) -> str | None:
    numeric = [n for n in range(len(table.columns)) if table.is_numeric(n)]
    if len(numeric) < 3:
        if len(numeric) < len(table.columns):
            return "tops"
        return "time-depth" if len(numeric) == 2 else None
    values = [np.nan_to_num(table.numbers(n)) for n in numeric[:4]]
    angles = np.abs(values[1]).max() <= 120 and np.abs(values[2]).max() <= 360
    if angles and np.all(np.diff(values[0]) > 0):
        return "deviation"
    if len(values) == 4 and len(values[3]) < 5000 and np.all(np.diff(values[3]) > 0):
        return "deviation"
    name = table.path.stem.lower().replace("_", " ")
    return "time-depth" if _TIMED.search(name) else "horizon"
