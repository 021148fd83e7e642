"""The step that puts a wellhead on the survey."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from tiepoint.engine.step import needs, optional, step
from tiepoint.methods import coordinates
from tiepoint.project.model import WellEntry
from tiepoint.steps.data.boreholes import Borehole, borehole
from tiepoint.steps.data.seismic import Seismic, seismic
from tiepoint.steps.inputs import of_well, setting
from tiepoint.survey.errors import Incomplete, InputError, NoInput
from tiepoint.survey.grid import Grid

_KEYS = ("x", "y", "inline", "crossline", "trace", "latitude", "longitude", "crs")


@dataclass(frozen=True)
class Wellhead:
    """In the seismic's coordinates; None if nothing gives it, and there is no seismic to need it."""

    xy: tuple[float, float] | None


@step
def wellhead(
    entry: WellEntry = of_well(lambda w: WellEntry(w.name, **{k: getattr(w, k) for k in _KEYS})),
    hole: Borehole = needs(borehole),
    systems: tuple[str | None, str | None] = setting(lambda p: (p.survey.crs, p.survey.wells_crs)),
    seismic: Seismic | None = optional(seismic),
    only: str | None = setting(lambda p: p.dataset.well),
) -> Wellhead:
    """As the project says, or else as the well's files do."""
    if only and only != entry.name:
        raise NoInput
    source, is_stated = hole.source, entry.x is not None and entry.y is not None
    if seismic and not is_stated and (cell := _cell(entry, source, seismic)):
        return Wellhead((float(seismic.grid.x[cell]), float(seismic.grid.y[cell])))
    if (
        seismic and seismic.grid.present.size == 1
    ):  # a trace along the well, whatever its header says
        return Wellhead((float(seismic.grid.x[0, 0]), float(seismic.grid.y[0, 0])))
    if seismic and not seismic.grid.georeferenced:
        raise Incomplete(
            source, "the seismic has no X and Y", "Give it inline and crossline, or trace"
        )
    given, own = hole.head, entry.crs or systems[1]
    if is_stated:
        given, own = {"x": entry.x or 0.0, "y": entry.y or 0.0}, entry.crs
    elif entry.latitude is not None and entry.longitude is not None:
        given = {"latitude": entry.latitude, "longitude": entry.longitude}
    xy = _in_system(source, given, own, systems[0], bool(seismic))
    if seismic and not xy:
        raise Incomplete(
            source, "it has no position", "Give it x and y, inline and crossline, or trace"
        )
    return Wellhead(xy)


def _in_system(
    source: str, given: dict[str, float], own: str | None, target: str | None, is_needed: bool
) -> tuple[float, float] | None:
    xy = (float(given["x"]), float(given["y"])) if {"x", "y"} <= given.keys() else None
    angles = (
        (given["longitude"], given["latitude"])
        if {"latitude", "longitude"} <= given.keys()
        else None
    )
    system = coordinates.system(own) if own and (xy or angles) else None
    if xy and system and system.is_geographic and max(map(abs, xy)) <= 360:
        xy, angles = None, xy
    if xy and (not system or system.is_geographic):
        return xy
    if system and target and (place := xy or angles):
        return coordinates.converted(
            *place, system if xy else system.geodetic_crs, coordinates.system(target)
        )
    if (xy or angles) and is_needed:
        cause = "its position is in " + (
            "another coordinate system" if xy else "latitude and longitude"
        )
        raise Incomplete(
            source,
            cause,
            "Name both systems with survey.crs and survey.wells_crs, or give it x and y",
        )
    return xy


def _lines(entry: WellEntry, grid: Grid) -> tuple[Any, Any]:
    """On one inline or one crossline, the other number is enough."""
    if entry.inline is None and entry.crossline is not None and not np.ptp(grid.inline):
        return int(grid.inline[0, 0]), entry.crossline
    if entry.crossline is None and entry.inline is not None and not np.ptp(grid.crossline):
        return entry.inline, int(grid.crossline[0, 0])
    return entry.inline, entry.crossline


def _cell(entry: WellEntry, source: str, seismic: Seismic) -> tuple[int, int] | None:
    grid, placed = seismic.grid, seismic.segy.placed
    if entry.trace is not None:
        rows = np.flatnonzero(placed.used == entry.trace - 1)
        if not len(rows):
            cause = f"it is off the survey: the seismic has no trace {entry.trace}"
            raise InputError(source, cause, f"Give a trace from 1 to {seismic.segy.layout.traces}")
        return int(placed.i[rows[0]]), int(placed.j[rows[0]])
    if None in (lines := _lines(entry, grid)):
        return None
    apart = np.hypot(grid.inline - lines[0], grid.crossline - lines[1])
    if apart.min() > max(2, *(np.ptp(n[:2]) for n in grid.numbers)):
        cause = f"it is off the survey: there is no trace at {lines[0]}, {lines[1]}"
        raise InputError(source, cause, "Correct its inline and crossline")
    return divmod(int(apart.argmin()), grid.shape[1])
