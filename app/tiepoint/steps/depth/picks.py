"""Where the wells meet each horizon: from a table, or from their tops."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from tiepoint.engine.step import Each, needs, optional, step
from tiepoint.formats.table import TableFile
from tiepoint.formats.well_tables import read_well_table, same_name
from tiepoint.project.model import Project
from tiepoint.steps.data.wells import Well, wells
from tiepoint.steps.inputs import required, setting
from tiepoint.steps.tie.tied_well import TiedWell
from tiepoint.steps.tie.ties import ties
from tiepoint.survey.errors import InputError, NoRows
from tiepoint.survey.surface import Lattice

VERTICAL_M = 30.0  # a well that strays less than this within a layer gives its velocity


@dataclass(frozen=True)
class Pick:
    """`depth_m` is below sea level. `velocity_m_s` is that of the layer above; it may be NaN."""

    well: str
    surface: str
    x: float
    y: float
    depth_m: float
    velocity_m_s: float = np.nan
    twt_ms: float = np.nan


@dataclass(frozen=True, eq=False)
class WellPicks:
    """Depth picks from every well. `source` names where they came from, for messages."""

    picks: tuple[Pick, ...]
    source: str
    notes: tuple[str, ...] = ()


def _top_names(project: Project) -> tuple[tuple[str, str], ...]:
    return tuple((entry.name, entry.top or entry.name) for entry in project.horizons)


@step
def picks_from_table(
    file: TableFile = required(lambda p: p.depth.picks),
    tops: tuple[tuple[str, str], ...] = setting(_top_names),
) -> WellPicks:
    """`tops` pairs each horizon with the name that its picks go by."""
    try:
        table = read_well_table(file, "picks")
    except NoRows:  # no wells yet, which Bayesian kriging can do without
        return WellPicks((), str(file.path))
    columns, picks, strays = table.columns, [], []
    speeds = columns.get("velocity_m_s", np.full(len(table.lines), np.nan))
    for well, name, *numbers in zip(
        *(columns[k] for k in ("well", "name", "x", "y", "tvdss_m")), speeds
    ):
        matches = [horizon for horizon, top in tops if same_name(top, name)]
        picks += [Pick(well, horizon, *map(float, numbers)) for horizon in matches]
        if not matches:
            strays.append(name)
    notes = [
        f"{table.path.name}: no horizon is named {name!r}, so its picks are not used. Set Well top in step 6."
        for name in dict.fromkeys(strays)
    ]
    return WellPicks(tuple(picks), str(table.path), (*table.notes, *notes))


@step
def picks_from_tops(
    wells: Each[Well] = needs(wells),
    used: tuple[str, ...] = setting(lambda p: tuple(w.name for w in p.wells if w.use)),
    ties: Each[TiedWell] | None = optional(ties),
    tops: tuple[tuple[str, str], ...] = setting(_top_names),
) -> WellPicks:
    """The tops that are named as horizons are, at their tied times."""
    picks, notes = [], []
    times = {name: tied.time_depth for name, tied in ties.results.items()} if ties else {}
    for well in (well for name, well in wells.results.items() if name in used):
        found = [(h, top) for h, name in tops for top in well.tops if same_name(top.name, name)]
        if found and (well.kb_m is None or not well.head):
            notes.append(
                f"{well.source} has no {'position' if well.kb_m is not None else 'KB'}, "
                "so its tops are not used. Give it in step 1."
            )
            continue
        relation = times.get(well.name, well.untied_time_depth)
        for horizon, top in found:
            x, y = (float(v) for v in well.position(np.array(top.md_m)))
            twt_ms = float(relation.twt(top.md_m)) if relation else np.nan
            picks.append(
                Pick(
                    well.name,
                    horizon,
                    x,
                    y,
                    float(well.path.tvd(top.md_m)) - (well.kb_m or 0),
                    twt_ms=twt_ms,
                )
            )
    return WellPicks(tuple(picks), "The wells' tops", tuple(notes))


@step
def well_picks(
    table: WellPicks | None = optional(picks_from_table), tops: WellPicks = needs(picks_from_tops)
) -> WellPicks:
    """From the project's table of picks, or else from the wells' tops."""
    return table or tops


def usable(given: WellPicks, surfaces: list[str], lattice: Lattice) -> tuple[list[Pick], list[str]]:
    """The picks on these surfaces and this map, each once; and notes. Contradictions are refused."""
    notes = list(given.notes)
    picks = list[Pick]()
    for pick in (pick for pick in given.picks if pick.surface in surfaces):
        if lattice.holds(np.array(pick.x), np.array(pick.y), 1.5):
            picks.append(pick)
        else:
            notes.append(
                f"{pick.well}'s pick of {pick.surface} lies off the map and is not used. "
                "Extend the horizon to it, or check its X and Y."
            )
    twins = set()
    for (_, a), (n, b) in (
        pair
        for s in surfaces
        for pair in combinations([p for p in enumerate(picks) if p[1].surface == s], 2)
    ):
        if abs(a.x - b.x) + abs(a.y - b.y) < 1 / lattice.unit_m:
            who = a.well if a.well == b.well else f"{a.well} and {b.well}"
            if abs(a.depth_m - b.depth_m) > 0.01:
                cause = f"{a.surface} has duplicate picks in {who}, at {a.depth_m:g} and {b.depth_m:g} m"
                raise InputError(given.source, cause, "Keep one of them")
            twins.add(n)
            notes.append(
                f"{a.surface} has duplicate picks in {who}; one is used. Remove the other."
            )
    return [pick for n, pick in enumerate(picks) if n not in twins], notes


def interval_velocity(
    pick: Pick, above: Pick | None, head: tuple[float, float] | None, datum_m: float
) -> float:
    """As stated, or from the well's own times if it is vertical in this layer; otherwise NaN."""
    if np.isfinite(pick.velocity_m_s) or not (above or head):
        return pick.velocity_m_s
    x, y, depth, twt = (
        (above.x, above.y, above.depth_m, above.twt_ms) if above else (*(head or ()), -datum_m, 0.0)
    )
    if np.hypot(pick.x - x, pick.y - y) > VERTICAL_M or not pick.twt_ms - twt > 1:
        return np.nan
    return 2000 * (pick.depth_m - depth) / (pick.twt_ms - twt)
