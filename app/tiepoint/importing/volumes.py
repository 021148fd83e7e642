"""Whether a SEG-Y file holds seismic, velocities, impedance or an attribute, judged by its values."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from tiepoint.engine.folders import user_folder
from tiepoint.formats.segy.layout import read_layout, text_header
from tiepoint.formats.segy.options import SegyFile
from tiepoint.formats.segy.reader import open_segy
from tiepoint.survey.errors import InputError, Question

VELOCITY_KINDS = {
    "velocities": "interval",
    "stacking-velocities": "rms",
    "depth-velocities": "interval-in-depth",
}
SHOWN_KINDS = {"attribute": "attribute", "depth-seismic": "depth"}
_ATTRIBUTE = re.compile(
    r"reflectivity|envelope|coheren|semblance|similarity|curvature|sweetness|porosity|attribute"
    r"|inst\w*\W?(phase|freq)|rel\w*\W?(imped|ai\b)",
    re.IGNORECASE,
)
_IN_DEPTH = re.compile(r"(?<![a-z])(depth|tvd\w*)(?![a-z])(?!.?mig)", re.IGNORECASE)


def volume_kind(path: Path) -> str:
    """Seismic swings about zero. What stays positive, in the range of rock, is a model of it."""
    try:
        layout = read_layout(SegyFile(path, domain="time"))
    except InputError:
        return "seismic"
    values = layout.decode(
        layout.records(np.unique(np.linspace(0, layout.traces - 1, 20).astype(int)))
    )
    live = values[np.isfinite(values) & (values != 0)]
    text, name = text_header(path), path.stem.replace("_", " ")
    told, is_positive = f"{name} {text}".replace("_", " "), len(live) and np.mean(live > 0) >= 0.99
    is_result = re.match(r"C ?\d+ +Tiepoint: (?!seismic\.)", text)
    if not is_positive or not 1200 < np.median(live) < 25_000:
        is_attribute = (
            is_result or _ATTRIBUTE.search(name) or (is_positive and not layout.is_unsigned)
        )
        if _says_depth(path) or _IN_DEPTH.search(path.stem):
            return "depth-seismic"
        return "attribute" if is_attribute else "seismic"
    if re.search(r"imped|\bAI\b|\bLFM\b|low.?freq|background", told, re.IGNORECASE):
        return "background"
    if (
        np.median(live) > 7000
    ):  # impedance, feet a second, or unsigned seismic: only the user can say
        return "seismic" if layout.is_unsigned else "attribute"
    if _says_depth(path) or _IN_DEPTH.search(path.stem):
        return "depth-velocities"
    is_rms = re.search(r"rms|nmo|stacking|stk.?vel", told, re.IGNORECASE)
    return (
        "stacking-velocities"
        if is_rms and not re.search(r"int(erval)?\W*vel|vint", told, re.I)
        else "velocities"
    )


def _says_depth(path: Path) -> bool:
    try:
        read_layout(SegyFile(path))
    except Question as asked:
        return asked.key == "domain"
    return False


def look_at_volume(file: SegyFile, kind: str) -> tuple[str, float]:
    """In words, and as a count of samples. Only its layout is read."""
    layout = read_layout(file if kind == "seismic" else replace(file, domain="time"))
    if kind == "seismic" and not file.domain and _IN_DEPTH.search(file.path.stem):
        cause = "its name says that it may hold depth data and not time"
        raise Question(file.path, cause, "domain", {"Two-way time": "time", "Depth": "depth"})
    return (
        f"{layout.traces:,} trace{'s' * (layout.traces > 1)}, {file.path.stat().st_size / 1e6:,.1f} MB",
        layout.traces * layout.samples,
    )


def wells_near(file: SegyFile, places: list[tuple[float, float]]) -> int:
    """How many of the wellheads lie within a kilometre of it; −1 if it cannot be opened."""
    try:
        grid = open_segy(file, user_folder("cache") / "indexes").placed.grid
    except InputError:
        return -1
    if grid.present.size == 1 or not grid.georeferenced or not places:
        return 0
    return int(np.sum(grid.nearest(*np.transpose(places))[2] < 1000))


def is_one_trace(file: SegyFile) -> bool:
    """False for a file that cannot be read."""
    try:
        return read_layout(file).traces == 1
    except InputError:
        return False
