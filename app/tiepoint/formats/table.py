"""Any table, as labelled columns: text with any separator, Petrel and OpendTect headers, .xlsx."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import numpy as np

from tiepoint.formats.labels import is_unit, split_unit, understand
from tiepoint.formats.numerals import decimal_mark, is_nothing, is_number, to_number
from tiepoint.formats.spreadsheet import is_spreadsheet, sheet_rows
from tiepoint.formats.text import read_lines
from tiepoint.resources import lookup
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError, NoRows

Splitter = Callable[[str], list[str]]
Row = tuple[int, list[str]]  # a line number, from 1, and its cells
_COMMENT = ("#", "!", "//", "%")
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_HEAD = 300  # lines that are looked at to learn the layout


@dataclass(frozen=True)
class TableFile:
    """`columns` names the columns of a file with no header. `well` picks one well of several."""

    path: Path
    columns: tuple[str, ...] | None = None
    well: str | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    sheet: str | None = None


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


def read_table(file: TableFile) -> Table:
    """Reads text or a spreadsheet, detecting the separator, header rows and decimal mark."""
    path, split = file.path, None
    if is_spreadsheet(path):
        rows = sheet_rows(path, file.sheet)
        notes = list[str]()
        lines = ["\t".join(cells) for _, cells in rows]
        rows = [row for row in rows if any(row[1])]
    else:
        lines, notes = read_lines(path, file.encoding)
        lines = _tidied(lines)
        split = _splitter(lines[:_HEAD])
        rows = _rows(lines[:_HEAD], split)
    petrel, after = _petrel_labels(lines[:_HEAD])
    first = _first_data_row(path, [row for row in rows[:_HEAD] if row[0] > after], lines)
    above = [row for row in rows if row[0] < first]
    preamble = "\n".join(lines[: first - 1])

    if split and len(lines) > _HEAD and (block := _plain_numbers(lines[first - 1 :])) is not None:
        labels = petrel or _labels(lines[: first - 1], above, block.shape[1], split)
        numbered = np.flatnonzero([bool(line.strip()) for line in lines[first - 1 :]]) + first
        return Table(path, labels, list(block.T), numbered, ".", preamble, notes)

    body = [row for row in (_rows(lines, split) if split else rows) if row[0] >= first]
    body = _without_text_rows(path, body, above, notes)
    if split is _words:
        body = _with_names_joined(path, body, len(file.columns or petrel or ()))
    width = max(len(cells) for _, cells in body)
    labels = petrel or _labels(lines[: first - 1], above, width, split or _delimited("\t"))
    width = max(width, len(labels or ()))
    columns = list(zip(*(cells + [""] * (width - len(cells)) for _, cells in body)))
    # Columns that are empty on every row, label and all, are a spreadsheet's margins.
    keep = [n for n in range(width) if any(columns[n]) or (labels and "".join(labels[n : n + 1]))]
    labels = labels and [labels[n] if n < len(labels) else "" for n in keep]
    marks = (cell for _, cells in body for cell in cells if "," in cell or "." in cell)
    decimal = file.decimal or (decimal_mark(path, marks) if any("," in x for x in lines) else ".")
    numbered = np.array([number for number, _ in body])
    return Table(path, labels, [columns[n] for n in keep], numbered, decimal, preamble, notes)


def _tidied(lines: list[str]) -> list[str]:
    """Full-width and no-break characters made plain, and a quoted line break made a space."""
    lines = [line if line.isascii() else unicodedata.normalize("NFKC", line) for line in lines]
    for n, line in enumerate(lines[:-1]):
        if '"' in line and line.count('"') % 2 and lines[n + 1].count('"') % 2:
            lines[n], lines[n + 1] = f"{line} {lines[n + 1]}", ""
    return lines


def _words(line: str) -> list[str]:
    return [a or b for a, b in _WORD.findall(line)] if '"' in line else line.split()


def _delimited(mark: str) -> Splitter:
    def split(line: str) -> list[str]:
        try:
            cells = next(csv.reader([line], delimiter=mark, skipinitialspace=True), [])
        except csv.Error:
            cells = line.split(mark)
        cells = [cell.strip() for cell in cells]
        return [cell[2:-1] if cell[:2] == '="' else cell for cell in cells]

    return split


def _splitter(lines: list[str]) -> Splitter:
    if stated := re.fullmatch(r"sep=(.)", lines[0].strip(' "')):
        return _delimited(stated[1])
    data = [x for x in lines if re.search(r"\d", x) and not x.lstrip().startswith(_COMMENT)]

    def score(split: Splitter) -> tuple[int, int]:
        counts = [sum(map(is_number, cells)) for cells in map(split, data) if len(cells) > 1]
        return sum(map(bool, counts)), sum(counts)

    def mixed(cell: str) -> bool:
        return not is_number(cell) and len(cell.split()) > 1 and all(map(is_number, cell.split()))

    for split in map(_delimited, ";|,"):  # a header as wide as the data settles it
        widths = Counter(len(split(line)) for line in data).most_common(1)
        if any(
            _is_header(cells) and len(cells) == widths[0][0]
            for cells in map(split, lines[:40])
            if widths
        ):
            return split
    for split in map(_delimited, "\t;|"):
        if score(split)[0] >= max(1, len(data) / 2):
            rows = [cells for cells in map(split, data) if sum(map(is_number, cells))]
            padded = len(set(map(len, rows))) > len({sum(map(bool, cells)) for cells in rows}) == 1
            if not padded and not any(mixed(cell) for line in data for cell in split(line)):
                return split
    commas, words = score(_delimited(",")), score(_words)
    spaced = sum(bool(re.search(r',["\s]|",', line)) for line in data) >= len(data) / 2
    return _delimited(",") if commas > words or (spaced and commas[0] >= words[0]) else _words


def _rows(lines: list[str], split: Splitter) -> list[Row]:
    kept = ((n, x) for n, x in enumerate(lines, 1) if not x.lstrip().startswith(_COMMENT))
    return [(n, cells) for n, line in kept if any(cells := split(line))]


def _petrel_labels(lines: list[str]) -> tuple[list[str] | None, int]:
    """The labels between BEGIN HEADER and END HEADER, and the line on which they end."""
    bare = [line.strip().upper() for line in lines]
    if "BEGIN HEADER" not in bare or "END HEADER" not in bare:
        return None, 0
    begin, end = bare.index("BEGIN HEADER"), bare.index("END HEADER")
    return [line.split(",")[-1].strip() for line in lines[begin + 1 : end] if line.strip()], end + 1


def _is_header(cells: list[str]) -> bool:
    curves = {name for names in lookup("aliases")["curves"].values() for name in names}
    known = sum(
        bool(understand(cell).quantity) or split_unit(cell)[0].upper() in curves for cell in cells
    )
    return known >= 2 and not any(map(is_number, cells))


def _is_units(cells: list[str]) -> bool:
    """A row of units, or a rule under the header."""
    filled = [cell for cell in cells if cell.strip("-=_: ")]
    plain = sum(is_unit(cell) or cell[0] in "([" for cell in filled)
    return not any(map(is_number, filled)) and plain >= min(2, len(filled) / 2)


def _first_data_row(path: Path, rows: list[Row], lines: list[str]) -> int:
    """The first line that is under any header and shaped like most of the others."""
    header = next((n for n, cells in rows if _is_header(cells)), None)
    numeric = [(n, c) for n, c in rows if n > (header or 0) and any(map(is_number, c))]
    if header and (
        below := [n for n, c in rows if n > header and not _is_header(c) and not _is_units(c)]
    ):
        return below[0]
    if header:
        raise NoRows(path, "it has a header but no rows", "Export it again")
    if not numeric:
        if sum(x.lstrip().startswith(_COMMENT) and bool(re.search(r"\d", x)) for x in lines) > 5:
            cause = "every row of numbers is marked as a comment"
            raise InputError(path, cause, "Remove the marks, and keep one station to a line")
        raise InputError(path, "it holds no rows of numbers", "Check that it is the right file")

    def shape(cells: list[str]) -> tuple[int, bool]:
        filled = [cell for cell in cells if cell]
        return min(sum(map(is_number, filled)), 2), is_number(filled[0])

    usual = Counter(shape(cells) for _, cells in reversed(numeric)).most_common(1)[0][0]
    return next(n for n, c in numeric if shape(c)[1] == usual[1] and shape(c)[0] >= usual[0])


def _plain_numbers(lines: list[str]) -> Array | None:
    """A long table of nothing but numbers between spaces, read at the speed of C."""
    try:
        chunks = (lines[n : n + 10_000] for n in range(0, len(lines), 10_000))
        return np.vstack([np.loadtxt(c, ndmin=2, comments=None) for c in chunks if "".join(c)])
    except ValueError:
        return None


def _without_text_rows(
    path: Path, body: list[Row], above: list[Row], notes: list[str]
) -> list[Row]:
    headers = [cells for _, cells in above]
    kept, skipped = [], []
    for number, cells in body:
        if cells in headers:
            continue
        total = next(filter(None, cells)).lower().rstrip(":") in ("total", "sum", "average")
        if total or not any(
            is_number(cell) or re.fullmatch(r"[\d.,]+ [a-z]+", cell) for cell in cells
        ):
            skipped.append(number)
        else:
            kept.append((number, cells))
    if not kept:
        raise InputError(path, "it holds no rows of numbers", "Check that it is the right file")
    if skipped:
        notes.append(
            f"{path.name}: {len(skipped)} lines hold no data (first: line {skipped[0]}). Check them."
        )
    return kept


def _with_names_joined(path: Path, body: list[Row], width: int) -> list[Row]:
    """Between spaces, the extra words of a long row belong to the name at its start or end."""
    if len({len(cells) for _, cells in body}) == 1 and width in (0, len(body[0][1])):
        return body
    leading = not any(is_number(cells[0]) for _, cells in body)

    def numbers(cells: list[str]) -> int:
        run = cells[::-1] if leading else cells
        return next((n for n, cell in enumerate(run) if not is_number(cell)), len(run))

    width = width or min(numbers(cells) for _, cells in body) + 1
    if sum(numbers(cells) == len(cells) for _, cells in body) > len(body) / 2:
        usual = Counter(len(cells) for _, cells in body).most_common(1)[0][0]
        for line, cells in body:
            if len(cells) != usual:
                cause = f"line {line} has {len(cells)} values where the others have {usual}"
                raise InputError(path, cause, "Correct or remove that line")
        return body

    def joined(cells: list[str]) -> list[str]:
        extra = len(cells) - width + 1
        if extra <= 1:
            return cells
        if leading:
            return [" ".join(cells[:extra]), *cells[extra:]]
        return [*cells[: width - 1], " ".join(cells[width - 1 :])]

    return [(line, joined(cells)) for line, cells in body]


def _labels(lines: list[str], rows: list[Row], width: int, split: Splitter) -> list[str] | None:
    """The labels above the data, in a comment or not, each with its unit from a units row."""
    numbered = [m[1] for line in lines if (m := re.fullmatch(r"#\s*\d+:\s*(.+?)\s*", line))]
    if len(numbered) == width:
        return numbered
    units: list[str] = []
    for line in reversed(lines):
        line = line.lstrip("#!%/ ")
        cells = split(line)
        if split is _words:
            cells = _words(re.sub(r"\s*([(\[])\s*([^()\[\]]*?)\s*([)\]])", r"\1\2\3", line))
            for other in (re.split(r"\s{2,}|\t", line.strip()), line.split()):
                cells = other if len(cells) != width and len(other) == width else cells
        if _is_header(cells):
            units += [""] * (len(cells) - len(units))
            stated = (u.strip("()[]- ") and not split_unit(c)[1] for c, u in zip(cells, units))
            return [f"{c} ({u.strip('()[]')})" if s else c for c, u, s in zip(cells, units, stated)]
        if any(map(is_unit, cells)) and _is_units(cells):
            units = cells
    return rows[-1][1] if rows and _is_curve_names(rows[-1][1], width) else None


def _is_curve_names(cells: list[str], width: int) -> bool:
    return len(cells) == width and not any(map(is_number, cells))
