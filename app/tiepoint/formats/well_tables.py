"""Checkshots, deviation surveys, tops and depth picks: a table's columns in our names and units."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np

from tiepoint.formats import las, units
from tiepoint.formats.labels import Label, check_columns, understand
from tiepoint.formats.numerals import without_nulls
from tiepoint.formats.table import Table, TableFile, read_table
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError, Question

Kind = Literal["time-depth", "deviation", "tops", "picks"]
COLUMN_NAMES = (
    *("md_m", "md_ft", "tvd_m", "tvd_ft", "tvdss_m", "tvdss_ft"),
    *("twt_ms", "twt_s", "owt_ms", "owt_s", "inclination", "azimuth"),
    *("x", "y", "name", "well", "velocity_m_s", "skip"),
)
DEPTHS = ("md_m", "tvdss_m", "tvd_m")
# Each kind needs every column of one of its sets.
_NEEDS: dict[str, list[set[str]]] = {
    "time-depth": [{depth, "twt_ms"} for depth in DEPTHS],
    "deviation": [{"md_m", "inclination", "azimuth"}]
    + [{"md_m", "x", "y", depth} for depth in DEPTHS[1:]],
    "tops": [{depth, "name"} for depth in DEPTHS],
    "picks": [{"well", "name", "x", "y", "tvdss_m"}],
}
_USES = {
    "time-depth": {*DEPTHS, "twt_ms", "x", "y", "well"},
    "deviation": {*DEPTHS, "inclination", "azimuth", "x", "y", "well"},
    "tops": {*DEPTHS, "name", "x", "y", "well"},
    "picks": {"well", "name", "x", "y", "tvdss_m", "velocity_m_s"},
}
_OURS = {"md": "md_m", "tvd": "tvd_m", "tvdss": "tvdss_m", "z": "tvdss_m", "twt": "twt_ms"}
_OURS |= {"owt": "twt_ms", "velocity": "velocity_m_s"}


@dataclass(frozen=True, eq=False)
class WellTable:
    """Columns by our names, positive down. `head` has any `x`, `y` and `kb_m` from the header."""

    path: Path
    columns: dict[str, Array]
    lines: Array
    head: dict[str, float]
    notes: tuple[str, ...]

    @property
    def depth(self) -> str:
        """The name of the most direct depth column."""
        return next(name for name in DEPTHS if name in self.columns)

    @property
    def wells(self) -> list[str]:
        """The distinct well names in row order; empty if there is no well column."""
        return list(dict.fromkeys(self.columns.get("well", ())))

    def rows(self, keep: Array) -> "WellTable":
        columns = {name: values[keep] for name, values in self.columns.items()}
        return WellTable(self.path, columns, self.lines[keep], self.head, self.notes)


def same_name(a: str, b: str) -> bool:
    """Whether two spellings name one well: "15/9-F-12", "15_9 f12" and so on."""
    return re.sub(r"[\W_]", "", a).casefold() == re.sub(r"[\W_]", "", b).casefold()


def raw_table(file: TableFile) -> Table:
    """The columns of a LAS, text or spreadsheet file, before their labels are interpreted."""
    return las.as_table(file.path, file.encoding) if las.is_las(file.path) else read_table(file)


def read_well_table(file: TableFile, kind: Kind, well: str | None = None) -> WellTable:
    """The rows of `well`, or of all wells if None; in depth order and without repeats."""
    table = raw_table(file)
    labels = _labels(file, table, kind)
    notes = table.notes
    columns: dict[str, Array] = {}
    best_first = sorted(
        range(len(labels)), key=lambda n: (labels[n].quantity == "z", labels[n].rank)
    )
    where = {_our_name(labels[n]): n for n in reversed(best_first)}
    for name in (name for name in COLUMN_NAMES if name in where and name in _USES[kind]):
        columns[name] = _values(table, where[name], labels[where[name]], notes)
    usable = [needs for needs in _NEEDS[kind] if needs <= columns.keys()]
    if not usable:
        wanted = ", ".join(sorted(min(_NEEDS[kind], key=lambda n: len(n - columns.keys()))))
        cause = f"a {kind} table needs {wanted}, and this has {', '.join(columns) or 'none'}"
        raise InputError(file.path, cause, "Check the file, or name its columns with columns = […]")
    complete = max((_complete(columns, needs) for needs in usable), key=np.sum)
    if not complete.any():
        raise InputError(file.path, "no row has every value it needs", "Check its null values")
    if not complete.all():
        first = table.lines[~complete][0]
        notes.append(
            f"{file.path.name}: {(~complete).sum()} rows lack a value (first: line {first}). Check them."
        )
    # A depth column with holes gives way to one that has none.
    if kind == "time-depth":
        holed = [d for d in DEPTHS if d in columns and np.isnan(columns[d][complete]).any()]
        columns = {name: values for name, values in columns.items() if name not in holed}
    out = WellTable(file.path, columns, table.lines, _head(table.preamble), tuple(notes))
    out = _of_well(out.rows(complete), file.well or well, bool(file.well))
    if kind == "picks":
        return out
    groups = [out.columns["well"] == name for name in out.wells] or [np.ones(len(out.lines), bool)]
    return out.rows(np.concatenate([_in_order(out, np.flatnonzero(g), kind) for g in groups]))


def _our_name(label: Label) -> str:
    return _OURS.get(label.quantity or "", label.quantity or "skip")


def _complete(columns: dict[str, Array], needs: set[str]) -> Array:
    filled = [
        v != "" if v.dtype == object else np.isfinite(v) for v in map(columns.__getitem__, needs)
    ]
    return np.asarray(np.all(filled, axis=0))


def _labels(file: TableFile, table: Table, kind: Kind) -> list[Label]:
    if file.columns:
        check_columns(file.path, file.columns, COLUMN_NAMES)
        if len(file.columns) > len(table.columns):
            cause = (
                f"columns names {len(file.columns)} columns and the file has {len(table.columns)}"
            )
            raise InputError(file.path, cause, "Correct the list")
        return [understand(name) for name in file.columns]
    labels = [understand(label) for label in (table.labels or [])[: len(table.columns)]]
    found = {label.quantity for label in labels}
    if not found - {None}:
        cause = "it has no header that says what its columns hold"
        raise Question(file.path, cause, "columns", _offers(likely_columns(table, kind)))
    if stated := re.search(
        r"(?:GIVEN IN|unit in depth:|depth units?:?) *(m|ft|feet|met[er]+s)\b", table.preamble, re.I
    ):
        lengths = ("md", "tvd", "tvdss", "z", "depth")
        labels = [
            Label(x.quantity, x.unit or stated[1], x.rank) if x.quantity in lengths else x
            for x in labels
        ]
    if "depth" in found and not found & {"md", "tvdss", "z"}:
        if kind in ("time-depth", "tops") and "tvd" not in found:
            cause = "its depth may be measured or vertical"
            raise Question(file.path, cause, "columns", _offers(_variants(labels, kind)))
        meant = "tvdss" if kind == "picks" else "md"
        labels = [Label(meant, x.unit) if x.quantity == "depth" else x for x in labels]
    if kind == "time-depth" and "time" in found and not found & {"twt", "owt"}:
        cause = "its times may be one-way or two-way"
        raise Question(file.path, cause, "columns", _offers(_variants(labels, kind)))
    return labels


def _offers(options: list[tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
    return {", ".join(option): option for option in options}


def _variants(labels: list[Label], kind: Kind) -> list[tuple[str, ...]]:
    """The lists of column names that vague labels could stand for."""

    def name(label: Label, depth: str, time: str) -> str:
        meant = {"depth": depth, "time": time, "z": "tvdss"}.get(
            label.quantity or "", label.quantity
        )
        if meant in ("md", "tvd", "tvdss"):
            return f"{meant}_{'ft' if units.length_m(label.unit) == units.FOOT_M else 'm'}"
        if meant in ("twt", "owt"):
            return f"{meant}_{'s' if units.time_ms(label.unit) == 1000 else 'ms'}"
        return meant if meant and meant in _USES[kind] else "skip"

    pairs = [(depth, time) for depth in ("md", "tvdss") for time in ("twt", "owt")]
    return list(dict.fromkeys(tuple(name(x, *pair) for x in labels) for pair in pairs))


def likely_columns(table: Table, kind: Kind) -> list[tuple[str, ...]]:
    """The usual layouts that a table could be in, likeliest first, to offer to the user."""
    labels = [understand(label) for label in (table.labels or [])[: len(table.columns)]]
    if any(label.quantity for label in labels):
        return _variants(labels, kind)
    width = len(table.columns)
    options: list[tuple[str, ...]]
    if kind == "deviation":
        options = [("md_m", "inclination", "azimuth"), ("md_ft", "inclination", "azimuth")]
        if width == 4:
            options.insert(0, ("x", "y", "tvdss_m", "md_m"))
    elif kind == "tops":
        order = 1 if table.is_numeric(0) else -1
        options = [(depth, "name")[::order] for depth in ("md_m", "tvdss_m", "md_ft")]
    elif kind == "picks":
        options = [("well", "name", "x", "y", "tvdss_m")]
    else:
        seconds = width > 1 and table.is_numeric(1) and np.nanmax(np.abs(table.numbers(1))) < 20
        unit = "s" if seconds else "ms"
        # Time zero lies at the datum: at zero depth below sea level, or at KB's height along hole.
        subsea = table.is_numeric(0) and table.numbers(0)[0] <= 0
        depths = ("md_m", "tvdss_m")[:: -1 if subsea else 1]
        options = [(depth, f"{way}_{unit}") for way in ("twt", "owt") for depth in depths]
    return [(*option, *["skip"] * (width - len(option))) for option in options]


def _values(table: Table, column: int, label: Label, notes: list[str]) -> Array:
    if label.quantity in ("name", "well"):
        return np.array(table.texts(column), object)
    values = without_nulls(table.numbers(column))
    name = table.path.name
    finite = values[np.isfinite(values)]
    if label.quantity == "velocity":
        return values * (units.speed(label.unit) or (1, 1))[0]
    if label.quantity not in _OURS or not finite.size:
        return values
    timed = label.quantity in ("twt", "owt")
    factor = units.time_ms(label.unit) if timed else units.length_m(label.unit)
    if factor is None and label.unit:
        cause = f"the unit {label.unit!r} of its {label.quantity} column is not one Tiepoint knows"
        raise InputError(table.path, cause, "Name the columns with columns = […]")
    if factor is None:
        factor = 1000.0 if timed and np.abs(finite).max() < 20 else 1.0
        unit = ("ms" if factor == 1 else "seconds") if timed else "metres"
        note = f"{name} gives no unit for its {'times' if timed else 'depths'}; read as {unit}. If not, set columns."
        if note not in notes:
            notes.append(note)
    if finite[np.argmax(np.abs(finite))] < 0:  # negative down; never abs(), points lie above datum
        factor = -factor
    return values * factor * (2 if label.quantity == "owt" else 1) + 0.0  # turns −0 into 0


def _head(preamble: str) -> dict[str, float]:
    head = {}
    for key, words in (("x", "X-COORDINATE"), ("y", "Y-COORDINATE"), ("kb_m", "WELL DATUM.*?")):
        if found := re.search(rf"{words}: *(-?\d+\.?\d*) *(?:\((\w+)\))?", preamble):
            factor = units.length_m(found[2] or "m") if key == "kb_m" else 1
            head[key] = float(found[1]) * (factor or 1)
    return head


def _of_well(table: WellTable, well: str | None, stated: bool) -> WellTable:
    if well is None or (len(table.wells) <= 1 and not stated) or not table.wells:
        return table
    matches = [n for n in table.wells if n == well] or [
        n for n in table.wells if same_name(n, well)
    ]
    if len(matches) != 1:
        cause = f"it holds several wells and none is named {well!r}"
        raise Question(table.path, cause, "well", {name: name for name in table.wells})
    return table.rows(table.columns["well"] == matches[0])


def _in_order(table: WellTable, rows: Array, kind: Kind) -> Array:
    """One well's rows by depth, with repeats dropped and contradictions refused."""
    if kind == "tops":
        seen = zip(*(map(str, values[rows]) for values in table.columns.values()))
        return np.sort(list(dict(reversed(list(zip(seen, rows)))).values()))
    depth = table.columns[table.depth]
    rows = rows[np.argsort(depth[rows], kind="stable")]
    value = table.columns["twt_ms" if kind == "time-depth" else "md_m"]
    value = table.columns.get("inclination", value)
    step, change = np.diff(depth[rows]), np.diff(value[rows])
    errors = {"give different values at one depth": (step == 0) & (np.abs(change) > 1e-6)}
    if kind == "time-depth":  # a finely sampled table may round two times to one
        errors["have time running backwards"] = (change < 0) | ((change == 0) & (step > 2))
    for cause, error in errors.items():
        if error.any():
            a, b = table.lines[rows[np.argmax(error) :][:2]]
            raise InputError(table.path, f"lines {a} and {b} {cause}", "Correct or remove one")
    return rows[np.r_[True, change > 0 if kind == "time-depth" else step > 0]]
