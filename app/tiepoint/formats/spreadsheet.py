"""The cells of an .xlsx sheet, as text."""

import warnings
import zipfile
from pathlib import Path

from tiepoint.formats.text import MOST_TEXT_BYTES, opened
from tiepoint.survey.errors import InputError, Question

MOST_COLUMNS = 1000


def is_spreadsheet(path: Path) -> bool:
    """Whether the file is a zip archive, as .xlsx is. Raises `InputError` for the old .xls."""
    with opened(path) as file:
        mark = file.read(4)
    if mark == b"\xd0\xcf\x11\xe0":
        raise InputError(path, "it is in the old Excel format", "Save it as .xlsx or .csv")
    return mark == b"PK\x03\x04"


def sheet_rows(path: Path, sheet: str | None) -> list[tuple[int, list[str]]]:
    """The numbered rows of the named sheet, or of the only one that holds numbers."""
    import openpyxl

    with opened(path) as file, warnings.catch_warnings(action="ignore"):
        try:
            if sum(part.file_size for part in zipfile.ZipFile(file).infolist()) > MOST_TEXT_BYTES:
                raise ValueError("it unpacks to more than the limit for a table")
            sheets = {}
            for page in openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets:
                page.reset_dimensions()
                sheets[page.title] = [row[:MOST_COLUMNS] for row in page.values]
        except Exception as error:  # openpyxl lets whatever its parsers raise come through
            cause = f"it cannot be read as an .xlsx workbook ({error})"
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
