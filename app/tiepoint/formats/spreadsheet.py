"""The cells of an .xlsx or .xls sheet, as text."""

import io
import warnings
import zipfile
from pathlib import Path
from typing import BinaryIO

from tiepoint.formats.text import MOST_TEXT_BYTES, opened
from tiepoint.survey.errors import InputError, Question

MOST_COLUMNS = 1000
_XLS = b"\xd0\xcf\x11\xe0"
Sheets = dict[str, list[tuple[object, ...]]]


def is_spreadsheet(path: Path) -> bool:
    """Whether the file is a zip archive, as .xlsx is, or a compound document, as .xls is."""
    return _mark(path) in (b"PK\x03\x04", _XLS)


def _mark(path: Path) -> bytes:
    with opened(path) as file:
        return file.read(4)


def _xlsx(file: BinaryIO) -> Sheets:
    import openpyxl

    if sum(part.file_size for part in zipfile.ZipFile(file).infolist()) > MOST_TEXT_BYTES:
        raise ValueError("it unpacks to more than the limit for a table")
    sheets = {}
    for page in openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets:
        page.reset_dimensions()
        sheets[page.title] = [row[:MOST_COLUMNS] for row in page.values]
    return sheets


def _xls(file: BinaryIO) -> Sheets:
    import xlrd

    def plain(cell: object) -> object:  # the format has no integers, and a well may be named 12
        return int(cell) if isinstance(cell, float) and cell.is_integer() else cell

    book = xlrd.open_workbook(file_contents=file.read(MOST_TEXT_BYTES), logfile=io.StringIO())
    return {
        page.name: [tuple(map(plain, page.row_values(n))) for n in range(page.nrows)]
        for page in book.sheets()
    }


def sheet_rows(path: Path, sheet: str | None) -> list[tuple[int, list[str]]]:
    """The numbered rows of the named sheet, or of the only one that holds numbers."""
    with opened(path) as file, warnings.catch_warnings(action="ignore"):
        try:
            sheets = (_xls if _mark(path) == _XLS else _xlsx)(file)
        except Exception as error:  # both libraries let whatever their parsers raise come through
            cause = f"it cannot be read as an Excel workbook ({error})"
            raise InputError(path, cause, "Save it again, or export it as CSV") from error
    filled = [name for name, rows in sheets.items() if any(map(_has_number, rows))]
    if sheet not in sheets and (sheet or len(filled) > 1):
        cause = f"it has no sheet {sheet!r}" if sheet else "several of its sheets hold numbers"
        raise Question(path, cause, "sheet", {name: name for name in filled})
    rows = sheets.get(sheet or next(iter(filled), ""), [])
    texts = [["" if cell is None else str(cell).strip() for cell in row] for row in rows]
    return list(enumerate(texts, 1))


def _has_number(row: tuple[object, ...]) -> bool:
    return any(str(cell).strip().lstrip("-")[:1].isdigit() for cell in row)
