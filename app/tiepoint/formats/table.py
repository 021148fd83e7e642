"""Any table, as labelled columns: text with any separator or fixed widths, .xlsx and .xls."""

import re
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from itertools import accumulate
from pathlib import Path
from typing import Annotated, Literal

import numpy as np

from tiepoint.formats import cells as splitting
from tiepoint.formats import headers
from tiepoint.formats.cells import Row, Splitter, delimited, rows_of, words_of
from tiepoint.formats.labels import understand
from tiepoint.formats.numerals import NULLS, decimal_mark, is_nothing, is_number, to_number
from tiepoint.formats.preamble import well_named
from tiepoint.formats.spreadsheet import is_spreadsheet, sheet_rows
from tiepoint.formats.text import read_lines
from tiepoint.survey.arrays import Array
from tiepoint.survey.bounds import Between
from tiepoint.survey.errors import InputError

_HEAD = 300  # lines that are looked at to learn the layout
_WITH_UNIT = re.compile(r"[\d.,]+ [a-z]+|[\d.,\s°º'\"]+[NSEW]")  # a length, or an angle
_MARKS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|"}


@dataclass(frozen=True)
class TextFile:
    """How any table is laid out. `header_line` counts from 1, and is 0 where there is no header."""

    path: Path
    columns: tuple[str, ...] | None = None
    _: KW_ONLY
    header_line: Annotated[int, Between(0, 100_000)] | None = None
    delimiter: Literal["comma", "semicolon", "tab", "bar", "space"] | None = None
    widths: tuple[Annotated[int, Between(1, 1000)], ...] | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    sheet: str | None = None


@dataclass(frozen=True)
class TableFile(TextFile):
    """`well` picks one well of several."""

    well: str | None = None


@dataclass(eq=False)
class Table:
    """`columns` holds numbers where they could be read at once, and otherwise the cells' text."""

    path: Path
    labels: list[str] | None
    columns: Sequence[Array | Sequence[str]]
    lines: Array
    decimal: str = "."
    preamble: str = ""
    notes: list[str] = field(default_factory=list)
    is_log: bool = False  # its curves are expected to have gaps

    def is_numeric(self, column: int) -> bool:
        """Whether most of the column's filled cells, in the first rows, are numbers."""
        cells = self.columns[column]
        if isinstance(cells, np.ndarray):
            return True
        filled = [cell for cell in cells[:_HEAD] if not is_nothing(cell)]
        return sum(map(is_number, filled)) > len(filled) / 2

    def texts(self, column: int) -> list[str]:
        return [c if isinstance(c, str) else f"{c:.10g}" for c in self.columns[column]]

    def numbers(self, column: int) -> Array:
        """The column as floats, NaN where empty. Other text raises `InputError` with its line."""
        cells = self.columns[column]
        if isinstance(cells, np.ndarray):
            return cells.astype(float)
        out = np.empty(len(cells))
        for row, cell in enumerate(cells):
            try:
                out[row] = to_number(cell, self.decimal)
            except ValueError:
                cause = f"line {self.lines[row]} has {cell[:40]!r} where a number belongs"
                raise InputError(self.path, cause, "Correct or remove that line") from None
        return out


def read_table(file: TextFile) -> Table:
    """Reads text or a spreadsheet, detecting the separator, header rows and decimal mark."""
    path, stated, split = file.path, file.header_line, None
    if is_spreadsheet(path):
        rows, notes = sheet_rows(path, file.sheet), list[str]()
        lines = ["\t".join(cells) for _, cells in rows]
        rows = [row for row in rows if any(row[1])]
        head = [row for row in rows if row[0] >= (stated or 0)][:_HEAD]
    else:
        lines, notes = read_lines(path, file.encoding)
        lines = splitting.tidied(lines)
        if stated is not None and not rows_of(lines[stated:][:_HEAD], words_of):
            lines = [
                line.lstrip("#!%/") for line in lines
            ]  # the user says that comments are its rows
        skipped = max((stated or 1) - 1, 0)
        top = [""] * skipped + lines[skipped : skipped + _HEAD]
        split = _chosen_splitter(file, top[skipped:] or [""])
        rows = head = rows_of(top, split)
    petrel, after = headers.petrel_labels(lines[:_HEAD]) if stated is None else (None, stated)
    below = [row for row in head if row[0] > after and not (stated and splitting.is_units(row[1]))]
    first = below[0][0] if stated and below else headers.first_data_row(path, below, lines)
    above, preamble = [row for row in rows if row[0] < first], "\n".join(lines[: first - 1])

    def labels_for(width: int) -> list[str] | None:
        by = split or delimited("\t")
        if stated is None:
            return petrel or headers.labels_above(lines[: first - 1], above, width, by)
        named = [
            headers.header_cells(x, width, by) for x in lines[stated - 1 : first - 1] if x.strip()
        ]
        return headers.with_units(named[0], [*named, []][1]) if stated and named else None

    is_long = split and not file.widths and len(lines) > _HEAD
    if is_long and (block := _plain_numbers(lines[first - 1 :])) is not None:
        numbered = np.flatnonzero([bool(line.strip()) for line in lines[first - 1 :]]) + first
        kept = ~_are_end_marks(block)
        columns = list(block[kept].T)
        return Table(path, labels_for(len(columns)), columns, numbered[kept], ".", preamble, notes)

    body = [row for row in (rows_of(lines, split) if split else rows) if row[0] >= first]
    body = _without_text_rows(path, body, above, lines, notes)
    if split is words_of:
        body = splitting.with_names_joined(path, body, len(file.columns or petrel or ()))
    width = max(len(cells) for _, cells in body)
    labels = labels_for(width)
    width = max(width, len(labels or ()))
    texts = list(zip(*(cells + [""] * (width - len(cells)) for _, cells in body)))
    # Columns that are empty on every row, label and all, are a spreadsheet's margins.
    keep = [n for n in range(width) if any(texts[n]) or (labels and "".join(labels[n : n + 1]))]
    labels = labels and [labels[n] if n < len(labels) else "" for n in keep]
    marks = (cell for _, cells in body for cell in cells if "," in cell or "." in cell)
    decimal = file.decimal or (decimal_mark(path, marks) if any("," in x for x in lines) else ".")
    numbered = np.array([number for number, _ in body])
    table = Table(path, labels, [texts[n] for n in keep], numbered, decimal, preamble, notes)
    return _with_titled_wells(table, lines)


def _chosen_splitter(file: TextFile, lines: list[str]) -> Splitter:
    if file.widths:
        return splitting.fixed([0, *accumulate(file.widths[:-1])])
    if file.delimiter:
        return words_of if file.delimiter == "space" else delimited(_MARKS[file.delimiter])
    split = splitting.splitter(lines)
    starts = splitting.fixed_starts(lines) if split is words_of else None
    return splitting.fixed(starts) if starts else split


def _plain_numbers(lines: list[str]) -> Array | None:
    """A long table of nothing but numbers between spaces, read at the speed of C."""
    try:
        chunks = (lines[n : n + 10_000] for n in range(0, len(lines), 10_000))
        return np.vstack([np.loadtxt(c, ndmin=2, comments=None) for c in chunks if "".join(c)])
    except ValueError:
        return None


def _are_end_marks(rows: Array) -> Array:
    """Rows such as "999 999 999", which close a line of points."""
    return np.asarray(np.isin(rows[:, 0], (999, *NULLS)) & (rows == rows[:, :1]).all(axis=1))


def _is_end_mark(cells: list[str]) -> bool:
    filled = set(filter(None, cells))
    mark = next(iter(filled))
    is_code = re.fullmatch(r"-?9{3,}(\.0*|\.25|\.9+)?|EOD|END|EOF", mark, re.IGNORECASE)
    return len(filled) == 1 and bool(is_code)


def _without_text_rows(
    path: Path, body: list[Row], above: list[Row], lines: list[str], notes: list[str]
) -> list[Row]:
    """Repeated headers, the titles over them, rules and end marks go without a word."""
    repeats = [cells for _, cells in above]
    kept, skipped = [], []
    for (number, cells), (_, following) in zip(body, [*body[1:], (0, [])]):
        if cells in repeats or _is_end_mark(cells):
            continue
        line, total = lines[number - 1], next(filter(None, cells)).lower().rstrip(":")
        if total.startswith("well") and well_named(line):
            continue
        has_number = any(is_number(c) or _WITH_UNIT.fullmatch(c) for c in cells)
        if has_number and total not in ("total", "sum", "average"):
            kept.append((number, cells))
        elif line.strip("-=_*+| \t") and following not in repeats:
            skipped.append(number)
    if not kept:
        raise InputError(path, "it holds no rows of numbers", "Check that it is the right file")
    if skipped:
        notes.append(
            f"{path.name}: {len(skipped)} lines hold no data (first: line {skipped[0]}). Check them."
        )
    return kept


def _with_titled_wells(table: Table, lines: list[str]) -> Table:
    """Blocks of rows that each stand under "Well: NAME" get a column of those names."""
    if not table.labels or any(understand(label).quantity == "well" for label in table.labels):
        return table
    titles = {n: name for n, x in enumerate(lines, 1) if ":" in x and (name := well_named(x))}
    under = np.searchsorted(list(titles), table.lines) - 1
    if len(set(under)) > 1 and under.min() >= 0:
        names = list(titles.values())
        table.labels, table.columns = (
            [*table.labels, "Well"],
            [*table.columns, [names[n] for n in under]],
        )
    return table
