"""The horizons as whole maps on one lattice, with or without seismic."""

from dataclasses import dataclass, replace

import numpy as np

from tiepoint.engine.step import Each, every, needs, optional, step
from tiepoint.methods.depth.lattices import lattice_of, on_lattice, outline
from tiepoint.methods.horizons.filling import fill
from tiepoint.project.depth import Layer
from tiepoint.project.model import HorizonEntry, Project
from tiepoint.steps.data.horizons import horizon_points, horizons
from tiepoint.steps.data.seismic import Seismic, seismic
from tiepoint.steps.inputs import of_horizon, setting
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError, NoInput
from tiepoint.survey.horizon import Horizon, Points
from tiepoint.survey.progress import counted
from tiepoint.survey.surface import Lattice


@dataclass(frozen=True, eq=False)
class Maps:
    """`values` are filled to the lattice's edges. `outlines` say how far each really reaches."""

    lattice: Lattice
    values: dict[str, Array]
    outlines: dict[str, Array]


def as_points(horizon: Horizon, seismic: Seismic) -> Points:
    """The horizon's picked traces as X, Y and two-way time in ms."""
    known = np.isfinite(horizon.twt_ms)
    return Points(horizon.twt_ms[known], (seismic.grid.x[known], seismic.grid.y[known]))


def placed(name: str, points: Points, lattice: Lattice) -> Array:
    """The points gridded on the lattice, NaN in gaps. Raises `InputError` if none falls on it."""
    values = on_lattice(points.xy, points.z, lattice) if points.xy else np.full(1, np.nan)
    if not np.isfinite(values).any():
        raise InputError(
            name, "none of its points has an X and Y on the map", "Check its coordinates"
        )
    return values


def grid_maps(
    sources: tuple[tuple[str, Points], ...], lattice: Lattice | None, unit_m: float
) -> Maps:
    """On `lattice` if one is given, and otherwise on the first horizon's own."""
    for name, points in sources:
        if not points.xy or not len(points.z):
            raise InputError(
                name, "it has no points with an X and Y", "Pick it, or load its seismic too"
            )
    lattice = lattice or lattice_of([points.xy for _, points in sources if points.xy], unit_m)
    values, outlines, above = {}, {}, None
    for name, points in counted("Gridding horizons", sources):
        raw = placed(name, points, lattice)
        # A deeper horizon's gaps follow the one above, and not a smooth surface of their own.
        values[name] = above = fill(raw) if above is None else above + fill(raw - above, "gradient")
        outlines[name] = outline(raw)
    return Maps(lattice, values, outlines)


@dataclass(frozen=True)
class Source:
    """A horizon's points, and whether they were taken from the seismic's grid."""

    points: Points
    on_seismic: bool = False


@step
def map_source(
    entry: HorizonEntry = of_horizon(
        lambda h: replace(h, top=None, bend=None, roughener="laplacian")
    ),
    points: Points | None = optional(horizon_points),
    seismic: Seismic | None = optional(seismic),
    placed: Each[Horizon] | None = optional(horizons),
) -> Source:
    """A file's own points where they will do, and otherwise the horizon as it lies on the seismic."""
    if points and (entry.domain == "depth" or not seismic or not (entry.picks or points.lines)):
        return Source(points)
    if not (seismic and placed):
        cause = "it was picked on seismic that the project no longer has"
        raise InputError(entry.name, cause, "Add it again")
    if entry.name in placed.errors:
        raise placed.errors[entry.name].detached()
    if points and points.xy and not entry.picks and seismic.grid.is_line:
        return Source(points)
    return Source(as_points(placed.results[entry.name], seismic), on_seismic=True)


def on_one_lattice(sources: dict[str, Source], seismic: Seismic | None) -> Maps:
    """That is the seismic's own if any of them was picked on a cube."""
    grid = seismic.grid if seismic else None
    is_on_cube = grid and not grid.is_line and any(found.on_seismic for found in sources.values())
    points = tuple((name, found.points) for name, found in sources.items())
    return grid_maps(
        points, grid.lattice if grid and is_on_cube else None, grid.unit_m if grid else 1.0
    )


def _timed_names(project: Project) -> tuple[str, ...]:
    return tuple(h.name for h in project.horizons if h.domain == "time" and (h.path or h.picks))


@step
def timed_names(names: tuple[str, ...] = setting(_timed_names)) -> tuple[str, ...]:
    """The time horizons that have a file or picks."""
    return names


@step
def time_sources(
    each: Each[Source] = every(map_source, timed_names, "Reading horizons"),
) -> Each[Source]:
    """The points of each."""
    return each


@step
def horizon_order(sources: Each[Source] = needs(time_sources)) -> list[str]:
    """The time horizons, top first."""
    for error in sources.errors.values():
        raise error.detached()
    times = {name: found.points.z for name, found in sources.results.items() if len(found.points.z)}
    return sorted(times, key=lambda name: np.median(times[name]))


@step
def stacked_layers(
    stated: tuple[Layer, ...] = setting(lambda p: p.depth.layers),
    sources: Each[Source] = needs(time_sources),
) -> tuple[Layer, ...]:
    """As stated; or else one above each time horizon."""
    if not (found := stated or tuple(map(Layer, horizon_order.compute(sources)))):
        raise NoInput
    for layer in found:
        if layer.base in sources.errors:
            raise sources.errors[layer.base].detached()
        if layer.base not in sources.results:
            cause = f"{layer.base} is not a time horizon with picks"
            raise InputError("The depth layers", cause, "Remove that layer")
        if any(term.term == "map" and not term.map for term in layer.trend or ()):
            cause = "a map term names no file"
            raise InputError(f"The layer above {layer.base}", cause, "Set its map")
    return found


@step
def layer_sources(
    layers: tuple[Layer, ...] = needs(stacked_layers), sources: Each[Source] = needs(time_sources)
) -> dict[str, Source]:
    """The points of each layer's base, apart from its settings, so that those do not grid it again."""
    return {layer.base: sources.results[layer.base] for layer in layers}


@step
def layer_maps(
    sources: dict[str, Source] = needs(layer_sources), seismic: Seismic | None = optional(seismic)
) -> Maps:
    """The time at the base of each layer."""
    return on_one_lattice(sources, seismic)
