"""The step that bends one map through its wells."""

from dataclasses import dataclass

import numpy as np

from tiepoint.methods.depth import bending
from tiepoint.methods.horizons.filling import Roughener
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError
from tiepoint.survey.surface import Lattice
from tiepoint.workflow.depth.conversion import Depths
from tiepoint.workflow.depth.maps import Maps
from tiepoint.workflow.depth.picks import Pick, WellPicks, usable


@dataclass(frozen=True, eq=False)
class Bent:
    """`before` and `correction` are NaN beyond the outline. A mistie is the well less the map."""

    lattice: Lattice
    unit: str
    before: Array
    correction: Array
    picks: list[Pick]
    on_map: Array
    misties: Array
    notes: tuple[str, ...]

    @property
    def after(self) -> Array:
        return self.before + self.correction


def trend_map(depths: Depths, name: str) -> Maps:
    """The depth that the seismic and the velocity trend give, before any well bends it."""
    maps = depths.earth.maps
    return Maps(
        maps.lattice, {name: depths.values["trend"][depths.names.index(name)]}, maps.outlines
    )


def bend(maps: Maps, name: str, given: WellPicks, unit: str, roughener: Roughener) -> Bent:
    lattice, values = maps.lattice, maps.values[name]
    picks, notes = usable(given, [name], lattice)
    picks = [pick for pick in picks if unit == "m" or np.isfinite(pick.twt_ms)]
    if not picks:
        cause = f"no well has a {'pick' if unit == 'm' else 'tied top'} of it"
        raise InputError(name, cause, "Load tops of that name, or say which top it is with top")
    x, y, wells = np.transpose([(p.x, p.y, p.depth_m if unit == "m" else p.twt_ms) for p in picks])
    on_map = lattice.sample(values, x, y)
    misties = wells - on_map
    i, j = (
        np.clip(np.rint(v), 0, n - 1).astype(int)
        for v, n in zip(lattice.indices(x, y), lattice.shape)
    )
    nodes, node_of = np.unique(i * lattice.shape[1] + j, return_inverse=True)
    shared = np.bincount(node_of, misties) / np.bincount(node_of)  # wells in one cell are averaged
    i, j = np.divmod(nodes, lattice.shape[1])
    correction = np.where(
        maps.outlines[name], bending.smoothest(lattice.shape, i, j, shared, roughener), np.nan
    )
    notes += [f"{name}: {doubt}" for doubt in bending.suspicions(on_map, wells, unit)]
    if beyond := bending.overshoot(correction, misties):
        notes.append(
            f"{name}: the correction overshoots the misties by {beyond:.1f} {unit}. The gradient never does."
        )
    notes += [
        f"{name}: the neighbours {picks[a].well} and {picks[b].well} disagree "
        f"by {abs(misties[a] - misties[b]):.1f} {unit}. Check both picks."
        for a, b in bending.disagreeing(x * lattice.unit_m, y * lattice.unit_m, misties)[:5]
    ]
    before = np.where(maps.outlines[name], values, np.nan)
    return Bent(lattice, unit, before, correction, picks, on_map, misties, tuple(notes))
