"""What the SEG-Y import dialog shows."""

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from tiepoint import steps
from tiepoint.engine.cache import Cache
from tiepoint.formats.segy.describing import describe_seismic
from tiepoint.formats.segy.layout import CODES, text_header
from tiepoint.formats.segy.options import SegyFile
from tiepoint.formats.segy.reader import Segy
from tiepoint.project.model import Project
from tiepoint.project.schema import from_plain
from tiepoint.steps.study import Study
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError


@dataclass(frozen=True, eq=False)
class Look:
    """`found` is what the file says with nothing overridden, by project key."""

    file: SegyFile
    text: str
    found: dict[str, Any]
    segy: Segy | None = None
    section: Array | None = None
    error: InputError | None = None


def look_at(file: SegyFile, cache: Cache) -> Look:
    """The text header, detected settings and middle inline; or the error in opening the file."""
    text, found = "", {}
    with suppress(InputError):
        text = text_header(file.path)
        found = _found(Study(Project(SegyFile(file.path)), cache)[steps.segy])
    try:
        segy = Study(Project(file), cache)[steps.segy]
    except InputError as error:
        return Look(file, text, found, error=error)
    rows, columns = segy.placed.grid.shape
    section = segy.volume.traces(np.full(columns, rows // 2), np.arange(columns))
    return Look(file, text, found or _found(segy), segy, section)


def _found(segy: Segy) -> dict[str, Any]:
    layout, grid = segy.layout, segy.placed.grid
    return describe_seismic(segy) | {
        **dict(zip(("inline_byte", "crossline_byte"), segy.line_bytes or ())),
        **dict(zip(("x_byte", "y_byte"), segy.coordinate_bytes)),
        "coordinate_scalar": int(layout.column(layout.records(np.zeros(1, int)), 71, "i2")[0]),
        "coordinate_unit": "m" if grid.unit_m == 1 else "ft",
        "byte_order": "big" if layout.order == ">" else "little",
        "sample_format": {code: name for name, code in CODES.items()}.get(
            layout.code, f"code {layout.code}"
        ),
        "geometry": "line" if grid.is_line else "cube",
        "times_ms": (segy.axis.start_ms, segy.axis.end_ms),
    }


def typed(key: str, text: str) -> Any:
    """A key's value from what was typed: nothing, a word, a number, or two numbers."""
    numbers = [float(n) if "." in n else int(n) for n in re.findall(r"(?<![\d.])-?\d+\.?\d*", text)]
    if not text.strip():
        return None
    value = (
        text
        if text.isalnum() and not text.isdigit()
        else numbers[0]
        if len(numbers) == 1
        else numbers
    )
    return getattr(from_plain(SegyFile, {"path": "-", key: value}, Path(), Path()), key)
