"""Each horizon's points, from its file or from every data set that it is picked on."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from tiepoint.engine.step import Each, Step, every, given, needs, optional, step
from tiepoint.project.model import Project
from tiepoint.steps.data.horizons import horizon_points, picked_horizon
from tiepoint.steps.data.seismic import Seismic, seismic
from tiepoint.steps.inputs import of_horizon, setting
from tiepoint.steps.tie.horizons import horizon
from tiepoint.survey.errors import InputError
from tiepoint.survey.grid import Grid
from tiepoint.survey.horizon import Horizon, Points

Placed = list[tuple[Seismic, Horizon]]


@dataclass(frozen=True, eq=False)
class Source:
    """A horizon's points, and the grids that they were taken from, if they were."""

    points: Points
    grids: tuple[Grid, ...] = ()

    @property
    def has_lines(self) -> bool:
        return any(grid.is_line for grid in self.grids)


def mapped_datasets(study: Any) -> list[Any]:
    """The studies of the data sets that share the map, which a lone trace or one with no X and Y does not."""
    if not study.project.datasets:
        return [study] * bool(study.project.seismic)
    out = []
    for other in study.datasets().values():
        try:
            out += [other] * (other[seismic].grid.present.size > 1)
        except InputError:  # it is told when that data set is in hand
            continue
    return [other for other in out if other[seismic].grid.georeferenced] or out[:1]


def _is_picked(project: Project, name: str) -> bool:
    own = project.horizon(name)
    return bool(own and own.picks) or any(
        h.name == name for one in project.datasets for h in one.horizons
    )


def _placed(study: Any, of: Step[Horizon], name: str) -> Placed:
    if study.project.horizon(name).domain != "time":
        return []
    return [(other[seismic], other.get(of, name)) for other in mapped_datasets(study)]


def _unless_the_file_will_do(study: Any, name: str) -> Placed:
    if study.project.horizon(name).path and not _is_picked(study.project, name):
        points, grids = (
            study.get(horizon_points, name),
            [o[seismic].grid for o in mapped_datasets(study)],
        )
        if not points.lines or (points.xy and all(grid.is_line for grid in grids)):
            return []
    return _placed(study, picked_horizon, name)


def _together(placed: Placed) -> Source:
    """In the map unit of the first."""
    placed = [(one, found) for one, found in placed if np.isfinite(found.twt_ms).any()] or placed[
        :1
    ]
    parts = []
    for grid, found in ((one.grid, found) for one, found in placed):
        known, scale = np.isfinite(found.twt_ms), grid.unit_m / placed[0][0].grid.unit_m
        parts.append((found.twt_ms[known], grid.x[known] * scale, grid.y[known] * scale))
    z, x, y = map(np.concatenate, zip(*parts))
    return Source(Points(z, (x, y)), tuple(one.grid for one, _ in placed))


@step
def map_source(
    name: str = of_horizon(lambda h: h.name),
    points: Points | None = optional(horizon_points),
    placed: Placed = given(_unless_the_file_will_do, per_item=True),
) -> Source:
    """A file's own points where they will do, and otherwise the horizon as it lies on the seismic."""
    if placed:
        return _together(placed)
    if not points:
        raise InputError(
            name, "it was picked on seismic that the project no longer has", "Add it again"
        )
    return Source(points)


def _bent(study: Any, name: str) -> Placed:
    entry = study.project.horizon(name)
    return _placed(study, horizon, name) if entry.use_bent and entry.bend == "time" else []


@step
def used_source(
    picked: Source = needs(map_source), bent: Placed = given(_bent, per_item=True)
) -> Source:
    """The same, bent to the tied tops if it is to be used so."""
    return _together(bent) if bent else picked


def _timed_names(project: Project) -> tuple[str, ...]:
    timed = (h for h in project.horizons if h.domain == "time")
    return tuple(h.name for h in timed if h.path or _is_picked(project, h.name))


@step
def timed_names(names: tuple[str, ...] = setting(_timed_names)) -> tuple[str, ...]:
    """The time horizons that have a file or picks."""
    return names


@step
def time_sources(
    each: Each[Source] = every(used_source, timed_names, "Reading horizons"),
) -> Each[Source]:
    """The points of each."""
    return each
