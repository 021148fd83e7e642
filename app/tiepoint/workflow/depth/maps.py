"""The horizons as whole maps on one lattice, with or without seismic."""

from dataclasses import dataclass

import numpy as np

from tiepoint.methods.depth.lattices import lattice_of, on_lattice, outline
from tiepoint.methods.horizons.filling import fill
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError
from tiepoint.survey.horizon import Horizon, Points
from tiepoint.survey.progress import counted
from tiepoint.survey.surface import Lattice
from tiepoint.workflow.seismic import Seismic


@dataclass(frozen=True, eq=False)
class Maps:
    """`values` are filled to the lattice's edges. `outlines` say how far each really reaches."""

    lattice: Lattice
    values: dict[str, Array]
    outlines: dict[str, Array]


def as_points(horizon: Horizon, seismic: Seismic) -> Points:
    known = np.isfinite(horizon.twt_ms)
    return Points(horizon.twt_ms[known], (seismic.grid.x[known], seismic.grid.y[known]))


def placed(name: str, points: Points, lattice: Lattice) -> Array:
    values = on_lattice(points.xy, points.z, lattice) if points.xy else np.full(1, np.nan)
    if not np.isfinite(values).any():
        raise InputError(
            name, "none of its points has an X and Y on the map", "Check its coordinates"
        )
    return values


def gather_maps(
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
