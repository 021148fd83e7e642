"""What follows from a depth conversion: realisations, rock volume, and volumes in depth."""

from dataclasses import dataclass

import numpy as np

from tiepoint.engine.step import needs, step
from tiepoint.methods.depth import simulation
from tiepoint.methods.resample import sample_at
from tiepoint.steps.depth.conversion import Depths, depths
from tiepoint.steps.inputs import required, setting
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError
from tiepoint.survey.surface import Lattice
from tiepoint.survey.volume import TimeAxis, Volume

MOST_NODES = 12_000  # a larger map is simulated on a coarser lattice over the same area


@dataclass(frozen=True, eq=False)
class Drawn:
    """`depths` is (realisation, layer, i, j). `areas` gives each surface's m² at each node."""

    source: Depths
    lattice: Lattice
    depths: Array
    areas: dict[str, Array]


@step
def depth_realisations(
    depths: Depths = needs(depths),
    count: int = setting(lambda p: p.depth.realisations),
    seed: int = setting(lambda p: p.depth.seed),
) -> Drawn:
    """Sets of surfaces that the wells allow."""
    fine = depths.lattice
    shrink = max(1.0, np.sqrt(fine.shape[0] * fine.shape[1] / MOST_NODES))
    rows, columns = (max(2, int(size / shrink)) for size in fine.shape)
    ratio = np.subtract(fine.shape, 1) / [rows - 1, columns - 1]
    lattice = Lattice(fine.affine * np.r_[1, ratio][:, None], (rows, columns), fine.unit_m)
    nodes = depths.earth.sites(*(values.ravel() for values in lattice.xy))
    drawn = simulation.realisations(depths.kriging, lattice, nodes, count, seed) - np.float32(
        depths.datum_m
    )
    areas = {}
    for name in depths.names:
        i, j = (
            np.rint(index / step).astype(int)
            for index, step in zip(np.nonzero(depths.earth.maps.outlines[name]), ratio)
        )
        areas[name] = (
            np.bincount(i * columns + j, minlength=rows * columns).reshape(rows, columns)
            * fine.cell_m2
        )
    return Drawn(depths, lattice, drawn, areas)


@dataclass(frozen=True, eq=False)
class RockVolume:
    """`volumes_m3` has one for each realisation. P10 is the low case."""

    top: str
    base: str | None
    contact_m: float
    volumes_m3: Array
    notes: tuple[str, ...] = ()

    @property
    def percentiles(self) -> dict[str, float]:
        """Gross rock volume in m³, keyed "p10" (low), "p50" and "p90" (high)."""
        return {f"p{p}": float(np.percentile(self.volumes_m3, p)) for p in (10, 50, 90)}


def reservoir_of(names: list[str], asked: tuple[str, ...] | None) -> tuple[str, str | None]:
    """As asked; otherwise the deepest layer, or all that is under a lone surface."""
    chosen = sorted((name for name in asked or () if name in names), key=names.index) or names[-2:]
    return chosen[0], chosen[-1] if len(chosen) > 1 else None


@step
def rock_volume(
    contact_m: float = required(lambda p: p.depth.contact_m),
    drawn: Drawn = needs(depth_realisations),
    asked: tuple[str, ...] | None = setting(lambda p: p.depth.reservoir),
) -> RockVolume:
    """The gross rock volume of the reservoir above the contact, in each realisation."""
    names = drawn.source.names
    top, base = reservoir_of(names, asked)
    lower = drawn.depths[:, names.index(base)] if base else None
    volumes = simulation.rock_volume(
        drawn.depths[:, names.index(top)], lower, contact_m, drawn.areas[top]
    )
    crest, notes = float(np.nanmin(drawn.source.map(top, "depth"))), []
    if not asked and len(names) > 1:
        notes.append(
            f"No reservoir is named, so the rock volume is that between {top} and {base}. Set depth.reservoir."
        )
    if not np.median(volumes):
        why = f"the crest of {top}, at {crest:,.0f} m, is below the contact at {contact_m:,.0f} m"
        why = (
            why
            if crest >= contact_m or not base
            else f"{base} is nowhere below {top} above the contact"
        )
        notes.append(
            f"The rock volume is nil: {why}. Check the contact, and which reservoir is meant."
        )
    return RockVolume(top, base, contact_m, volumes, tuple(notes))


def in_depth(volume: Volume, depths: Depths, unit: str = "m", per_metre: float = 1.0) -> Volume:
    """Its axis is in `unit` below sea level. Under the last surface, the last velocity goes on."""
    grid, lattice = volume.grid, depths.lattice
    if not lattice.holds(grid.x[grid.present], grid.y[grid.present]).any():
        raise InputError(
            "The depth model", "it does not reach the seismic", "Check the horizons' coordinates"
        )

    def knots(i: Array, j: Array) -> tuple[Array, Array]:
        x, y = grid.x[i, j], grid.y[i, j]
        times = 2000 * np.cumsum(depths.earth.sites(x, y).intervals, axis=1)
        levels = np.maximum.accumulate([lattice.sample(v, x, y) for v in depths.values["depth"]]).T
        speed = np.maximum(lattice.sample(depths.values["velocity"][-1], x, y), 1000)
        ends = np.zeros(len(x)), np.full(len(x), -depths.datum_m)
        return np.column_stack([ends[0], times, times[:, -1] + 2e4]), per_metre * np.column_stack(
            [ends[1], levels, levels[:, -1] + 10 * speed]
        )

    i, j = np.nonzero(grid.present)
    times, levels = knots(*(index[:: len(i) // 2000 + 1] for index in (i, j)))
    reach = np.array(
        [
            np.interp([volume.axis.start_ms, volume.axis.end_ms], *pair)
            for pair in zip(times, levels)
        ]
    )
    # The slowest rock in the window sets the step, so that nothing aliases.
    slowest = (
        np.median(np.diff(levels[:, :2]) / np.diff(times[:, :2]).clip(1)) * volume.axis.interval_ms
    )
    step_m = float(
        max((s for s in (0.25, 0.5, 1, 2, 2.5, 4, 5, 10, 20) if s <= slowest), default=0.25)
    )
    first = np.floor(reach.min() / 20) * 20
    axis = TimeAxis(float(first), step_m, int((reach.max() - first) / step_m) + 2, "depth", unit)

    def traces(i: Array, j: Array) -> Array:
        twt = np.array([np.interp(axis.times_ms, level, time) for time, level in zip(*knots(i, j))])
        return sample_at(volume.traces(i, j), volume.axis.index(twt))

    return Volume(grid, axis, traces)
