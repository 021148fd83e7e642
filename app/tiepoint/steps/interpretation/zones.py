"""The boundaries of zones: horizons, or tops that only the wells have."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from tiepoint.engine.step import Each, given, needs, step
from tiepoint.steps.data.seismic import Seismic, seismic
from tiepoint.steps.data.tops import Tops
from tiepoint.steps.data.tops import tops as well_tops
from tiepoint.steps.inversion.structure import filled
from tiepoint.steps.tie.horizons import horizon
from tiepoint.steps.tie.tied_well import TiedWell
from tiepoint.steps.tie.ties import ties
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError
from tiepoint.survey.horizon import Horizon
from tiepoint.survey.volume import TimeAxis


@dataclass(frozen=True, eq=False)
class Boundary:
    """Its time on every trace, and in each tied well, where the well's own top comes first."""

    name: str
    twt_ms: Array
    in_wells: dict[str, float]
    notes: tuple[str, ...] = ()


def top_ms(tied: TiedWell, tops: Tops, name: str) -> float:
    """Where the well first meets a top; NaN if it has none of that name."""
    depths = [
        top.md_m for top in tops.get(tied.well.name, ()) if top.name.casefold() == name.casefold()
    ]
    return float(tied.time_depth.twt(min(depths))) if depths else np.nan


def _named(study: Any, name: str) -> tuple[str, str, Horizon | None]:
    entry = study.project.horizon(name)
    if not entry or entry.domain != "time":
        return name, name, None
    return name, entry.top or name, study.get(horizon, name)


@step
def boundary(
    named: tuple[str, str, Horizon | None] = given(_named, per_item=True),
    seismic: Seismic = needs(seismic),
    ties: Each[TiedWell] = needs(ties),
    every_top: Tops = needs(well_tops),
) -> Boundary:
    """A horizon with its gaps filled. A top with no horizon is spread between its wells by inverse
    squared distance, which knows nothing of the structure."""
    (name, top, picked), grid = named, seismic.grid
    tops = {
        well: t
        for well, tied in ties.results.items()
        if np.isfinite(t := top_ms(tied, every_top, top))
    }
    if picked and np.isfinite(picked.twt_ms).any():
        twt_ms, notes = filled(picked), []
    elif tops:
        twt_ms, total = np.zeros(grid.shape), np.zeros(grid.shape)
        for well, t in tops.items():
            x, y = ties.results[well].well.position(ties.results[well].time_depth.md(t))
            weight = 1 / (np.nan_to_num((grid.x - x) ** 2 + (grid.y - y) ** 2) + 1)
            twt_ms, total = twt_ms + t * weight, total + weight
        twt_ms = twt_ms / total
        notes = [
            f"{name} is only a top, and is taken as smooth between the wells. Pick it as a horizon."
        ]
    else:
        raise InputError(
            name, "it is neither a picked horizon nor a top in a tied well", "Choose one that is"
        )
    crossed = {well: crossing_ms(tied, twt_ms) for well, tied in ties.results.items()}
    return Boundary(name, twt_ms, crossed | tops, tuple(notes))


def crossing_ms(tied: TiedWell, surface_ms: Array, offset_ms: float = 0.0) -> float:
    """Where the well, carried on straight down, first reaches a surface."""
    under = surface_ms[tied.i, tied.j] + offset_ms
    reached = tied.axis.times_ms >= under
    return float(under[np.argmax(reached) if reached.any() else -1])


def zone_shares(times_ms: Sequence[Array | float], axis: TimeAxis) -> list[Array]:
    """How much of each sample lies in each zone that the boundaries part, top first.

    Each boundary is one time, or one for each trace. Where two cross, the upper holds.
    """
    below = [np.ones(axis.count, np.float32)]
    for twt_ms in times_ms:
        share = np.arange(axis.count) + 0.5 - axis.index(twt_ms)[..., None]
        below.append(np.minimum(below[-1], np.clip(share, 0, 1).astype(np.float32)))
    return [upper - lower for upper, lower in zip(below, [*below[1:], 0 * below[-1]])]


def between_in_well(
    tied: TiedWell, top: Boundary | None, base: Boundary | None
) -> tuple[float, float]:
    """The times of two boundaries in a well. One that is not given is beyond its ends."""
    name = tied.well.name
    return top.in_wells[name] if top else -1e9, base.in_wells[name] if base else 1e9
