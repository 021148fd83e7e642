"""What a column's label says it holds."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from tiepoint.formats import units
from tiepoint.resources import lookup
from tiepoint.survey.errors import InputError


@dataclass(frozen=True)
class Label:
    """`quantity` is a key of the alias table, or None. Of two alike, the lower `rank` is better."""

    quantity: str | None
    unit: str = ""
    rank: int = 0


def split_unit(label: str) -> tuple[str, str]:
    """ "MD (ft)", "MD [ft]" and "md_ft" all give a name and "ft"."""
    label = label.strip(" \t\"'#")
    if match := re.fullmatch(r"(.+?)\s*[(\[]\s*([^()\[\]]*?)\s*[)\]]", label):
        return match[1], match[2]
    if match := re.fullmatch(r"(.+?)[_ ](m|ft|km)[_/]s", label, re.IGNORECASE):
        return match[1], f"{match[2]}/s"
    match = re.fullmatch(r"(.+?)[_ ,.\-]+([^_ ,.\-]+)", label)
    return (match[1], match[2]) if match and is_unit(match[2]) else (label, "")


def is_unit(text: str) -> bool:
    """Whether the text is a known unit of length, time, velocity, density, angle or gamma ray."""
    known = (units.length_m, units.time_ms, units.speed, units.density_g_cc)
    return any(kind(text) for kind in known) or text.strip("()[] ").lower() in ("deg", "°", "api")


def understand(label: str) -> Label:
    """The quantity and unit that a column label names, ignoring case and punctuation."""
    name, unit = split_unit(label)
    key = re.sub(r"[\W_]", "", name.lower())
    for quantity, aliases in lookup("aliases")["labels"].items():
        if key in aliases:
            return Label(quantity, unit, aliases.index(key))
    return Label(None, unit)


def check_columns(path: Path, stated: Sequence[str], known: Sequence[str]) -> None:
    """Raises `InputError`, suggesting the closest name, if a stated column is not in `known`."""
    for name in stated:
        if name not in known:
            near = difflib.get_close_matches(name, known, 1, 0)[0]
            raise InputError(path, f"{name!r} is not a column name", f"Try {near!r}")
