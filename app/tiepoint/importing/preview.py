"""The first rows of a file, as they stand and as they will be used."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from tiepoint.formats import horizons, well_tables
from tiepoint.formats.labels import understand
from tiepoint.formats.logs import read_logs
from tiepoint.formats.table import TableFile
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError

ROWS = 40


@dataclass
class Preview:
    """`columns` is what each column is taken for, from `choices`; both are empty if it is fixed."""

    labels: list[str] = field(default_factory=list)
    cells: list[list[Any]] = field(default_factory=list)
    columns: list[str] = field(default_factory=list)
    choices: tuple[str, ...] = ()
    headings: list[str] = field(default_factory=list)
    rows: list[list[Any]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def preview(file: Any, kind: str | None) -> Preview:
    """The first `ROWS` rows, raw and as read for `kind`. An `InputError` becomes a note."""
    out = Preview()
    kind = "horizon" if kind == "depth-map" else kind
    try:
        if kind not in ("seismic", "logs") and not (
            kind == "horizon" and horizons.has_own_layout(file)
        ):
            _raw(file, kind, out)
        if kind not in (None, "seismic"):
            columns, notes = _used(file, kind)
            out.headings, out.notes = list(columns), list(notes)
            out.rows = [
                list(map(_text, row))
                for row in zip(*(values[:ROWS] for values in columns.values()))
            ]
    except InputError as error:
        out.notes = [str(error)]
    return out


def _raw(file: Any, kind: str | None, out: Preview) -> None:
    table = well_tables.raw_table(
        TableFile(file.path, None, None, file.decimal, file.encoding, file.sheet)
    )
    width = len(table.columns)
    out.labels = [
        *(table.labels or ()),
        *(f"Column {n + 1}" for n in range(len(table.labels or ()), width)),
    ][:width]
    out.cells = [list(map(_text, row)) for row in zip(*(column[:ROWS] for column in table.columns))]
    if kind == "horizon":
        out.choices = horizons.COLUMN_NAMES
        named = (
            [understand(label).quantity or "" for label in out.labels]
            if table.labels
            else ["x", "y", "z"]
        )
        known = file.columns or [name if name in out.choices else "skip" for name in named]
    elif kind:
        out.choices = well_tables.COLUMN_NAMES
        known = file.columns or well_tables.likely_columns(table, kind)[0]  # type: ignore[arg-type]
    else:
        return
    out.columns = [*known, *["skip"] * width][:width]


def _used(file: Any, kind: Any) -> tuple[dict[str, Array], tuple[str, ...]]:
    if kind == "logs":
        read = read_logs(file)
        first = int(np.argmax(np.isfinite(read.logs.velocity_m_s)))
        return {name: values[first:] for name, values in vars(read.logs).items()}, read.notes
    if kind == "horizon":
        points = horizons.read_horizon(file)
        places = dict(zip("xy", points.xy or ())) | dict(
            zip(("inline", "crossline"), points.lines or ())
        )
        return places | {"value": points.z}, points.notes
    table = well_tables.read_well_table(file, kind)
    columns = dict(table.columns)
    if kind == "time-depth":  # shows at a glance whether the times are one-way, or the depths feet
        gained = np.diff(columns["twt_ms"])
        columns["interval m/s"] = np.r_[
            np.nan, 2000 * np.diff(columns[table.depth]) / np.where(gained > 0, gained, np.nan)
        ].round()
    return columns, table.notes


def _text(value: Any) -> str:
    return value if isinstance(value, str) else f"{value:.9g}" if np.isfinite(value) else ""
