"""The steps that read the seismic in boxes of traces, with its slopes, and follow its beds."""

from dataclasses import dataclass, replace
from functools import partial
from itertools import product

import numpy as np
from scipy.ndimage import distance_transform_edt, uniform_filter

from tiepoint.engine.machine import OVERHEAD_BYTES, Machine
from tiepoint.engine.step import Each, context, needs, step
from tiepoint.engine.tasks import run_tasks, threads
from tiepoint.methods import slopes
from tiepoint.methods.faults import throws
from tiepoint.methods.faults.surface import FaultSurface
from tiepoint.methods.horizons.flattening import Flattening
from tiepoint.methods.inversion.completing import Completer, mirrored, muted
from tiepoint.methods.structural import strata as following
from tiepoint.methods.structural.faults import with_fault_planes
from tiepoint.methods.structural.strata import Strata
from tiepoint.methods.structural.tiles import Box
from tiepoint.steps.data.faults import fault_surfaces
from tiepoint.steps.data.seismic import Seismic, seismic
from tiepoint.steps.data.window import Window
from tiepoint.steps.inputs import setting, this_machine
from tiepoint.steps.inversion.structure import filled, flatten_on, flattened_on
from tiepoint.steps.tie.horizons import horizons
from tiepoint.steps.tie.windows import window
from tiepoint.survey.arrays import Array
from tiepoint.survey.horizon import Horizon
from tiepoint.survey.volume import TimeAxis, batches

MARGIN_MS = 80.0  # solved for beyond each end of the window, where the record allows
BYTES_A_SAMPLE = 130  # of the solver's working arrays
TILE_SIDES = 32, 112  # traces, in a cube


@dataclass(frozen=True, eq=False)
class Guides:
    """The user's horizons: those that the beds conform to, and unconformities, as (horizon, i, j).

    `conformable_picked` and `unconformity_picked` say where each is known, and not merely filled in.
    """

    flattening: Flattening
    names: tuple[str, ...]
    conformable_picked: Array
    unconformities_ms: Array
    unconformity_picked: Array
    follow_dip: bool
    summary: str
    notes: tuple[str, ...]
    faults: tuple[FaultSurface, ...] = ()

    def units(self, i: Array, j: Array, twt_ms: Array) -> Array:
        """How many unconformities lie above each sample. `twt_ms` broadcasts against the cells."""
        return np.sum(self.unconformities_ms[:, i, j] <= twt_ms, axis=0)


@step
def unconformities(
    horizons: Each[Horizon] = needs(horizons),
    names: tuple[str, ...] = setting(
        lambda p: tuple(h.name for h in p.horizons if h.relation == "unconformity")
    ),
) -> tuple[Horizon, ...]:
    """The horizons that beds end against."""
    found = (horizon for name, horizon in horizons.results.items() if name in names)
    return tuple(horizon for horizon in found if np.isfinite(horizon.twt_ms).any())


@step
def guides(
    seismic: Seismic = needs(seismic),
    chosen: tuple[Horizon, ...] = needs(flattened_on),
    breaks: tuple[Horizon, ...] = needs(unconformities),
    follow_dip: bool = setting(lambda p: p.inversion.follow_dip),
    every_fault: tuple[FaultSurface, ...] = needs(fault_surfaces),
) -> Guides:
    """What the beds follow, besides the seismic's own dip."""
    conformable, shape = tuple(h for h in chosen if h not in breaks), seismic.grid.shape
    structure, names = flatten_on(seismic, conformable), " and ".join(h.name for h in conformable)
    summary = "The beds follow the seismic's dip" + f", guided by {names}" * bool(names)
    if not follow_dip:
        summary = f"The beds follow {names}" if names else "The beds are assumed flat"
    if breaks:
        summary += f", and end against {' and '.join(h.name for h in breaks)}"

    grid, interval = seismic.grid, seismic.axis.interval_ms
    faults = tuple(f for f in every_fault if f.is_near(grid.x, grid.y, max(grid.spacing_m)).any())
    if faults:
        names = " and ".join(f.name for f in faults) if len(faults) < 4 else f"{len(faults)} faults"
        summary += f". They are cut by {names}"
        surfaces = [filled(h) for h in conformable]
        moved = tuple((fault, throws.throw_ms(fault, seismic.volume, surfaces)) for fault in faults)
        restored = [throws.without_throws(surface, grid, moved) for surface in surfaces]
        base = (
            with_fault_planes(Flattening.on(restored, interval), interval, grid.spacing_m)
            if restored
            else structure.flattening
        )
        flattening: Flattening = throws.Unfaulted(base.flat_ms, base.true_ms, base, grid, moved)
    else:
        flattening = with_fault_planes(structure.flattening, interval, grid.spacing_m)

    def picked(surfaces: tuple[Horizon, ...]) -> Array:
        near = [distance_transform_edt(np.isnan(h.twt_ms)) <= 2 for h in surfaces]
        return np.reshape(near, (-1, *shape)).astype(bool)

    return Guides(
        flattening,
        structure.names,
        picked(conformable),
        np.reshape([filled(h) for h in breaks], (-1, *shape)),
        picked(breaks),
        follow_dip,
        f"{summary}.",
        structure.notes if conformable or not follow_dip else (),
        faults,
    )


@dataclass(frozen=True, eq=False)
class Reading:
    """A box of seismic, with a first guess where it is `missing`. The rest is as in `admm.Block`."""

    seismic: Array
    missing: Array
    slopes: dict[int, Array]
    expected: dict[int, Array]

    def part(self, box: Box) -> "Reading":
        """A box within it."""

        def links(by_axis: dict[int, Array]) -> dict[int, Array]:
            return {
                axis: values[tuple(slice(s.start, s.stop - (n == axis)) for n, s in enumerate(box))]
                for axis, values in by_axis.items()
                if box[axis].stop - box[axis].start > 1
            }

        return Reading(
            self.seismic[box], self.missing[box], links(self.slopes), links(self.expected)
        )


@dataclass(frozen=True, eq=False)
class Survey:
    """The seismic on `axis`, which is the window and a margin. `whole` is all of it, if that fits.

    Outside the outline and in wide holes each cell takes the trace at `sources`, its mirror image.
    `levels` are the seismic's `slopes.usual_levels`.
    """

    seismic: Seismic
    window: Window
    guides: Guides
    axis: TimeAxis
    sources: tuple[Array, Array]
    levels: tuple[float, float]
    whole: Reading | None = None

    @property
    def everywhere(self) -> Box:
        rows, columns = self.seismic.grid.shape
        return slice(0, rows), slice(0, columns)

    @property
    def rows(self) -> slice:
        """The seismic's samples that `axis` holds."""
        return self.seismic.axis.within(self.axis.start_ms, self.axis.end_ms)

    def traces(self, i: Array, j: Array) -> tuple[Array, Array]:
        """The seismic, NaN where it is missing; and where it is muted, which no dead trace is."""
        values = self.seismic.volume.traces(i, j)
        blank = muted(values)[:, self.rows]
        return np.where(blank, np.nan, values[:, self.rows]), blank

    def read(self, box: Box) -> Reading:
        if self.whole:
            return self.whole.part(box)
        i, j = (source[box] for source in self.sources)
        parts = [
            self.traces(*cells)[0]
            for cells in batches(i.ravel(), j.ravel(), self.seismic.axis.count)
        ]
        values = np.vstack(parts)
        missing = np.isnan(values).reshape(*i.shape, -1)
        values = np.nan_to_num(Completer(self.window.power)(values)).reshape(missing.shape)
        if (dead := missing.all(axis=2)).any():
            near = uniform_filter(values, (3, 3, 1))[dead]
            values[dead] = near / np.maximum(uniform_filter(1.0 - dead, 3)[dead], 0.1)[:, None]
        guides, found, expected = self.guides, {}, {}
        for axis in slopes.lateral_axes(values.shape):
            if guides.names or guides.faults:
                expected[axis] = following.horizon_slopes(guides.flattening, box, self.axis, axis)
            if guides.follow_dip:
                found[axis] = slopes.measured(values, axis, expected.get(axis), self.levels)
            else:
                found[axis] = expected.get(axis, np.zeros_like(slopes.neighbours(values, axis)[0]))
        return Reading(values, missing, found, expected)

    def free(self, box: Box, found: dict[int, Array]) -> dict[int, Array]:
        """The links that cross a fault or an unconformity, by lateral axis, and under 2 the steps down that do."""
        grid, faults = self.seismic.grid, self.guides.faults
        out = throws.crossed(faults, grid.x[box], grid.y[box], self.axis, found) if faults else {}
        for surface, picked in zip(self.guides.unconformities_ms, self.guides.unconformity_picked):
            below = np.arange(self.axis.count) - self.axis.index(surface[box])[..., None]
            below[~picked[box]] = np.nan
            crossings = {2: np.abs(below[..., :-1] + 0.5) <= 1}
            for axis, slope in found.items():
                first, second = slopes.neighbours(below, axis)
                crossings[axis] = (first - slope / 2) * (second + slope / 2) < 0.25
            out = {axis: out.get(axis, False) | crossed for axis, crossed in crossings.items()}
        return out


@step
def solved_axis(seismic: Seismic = needs(seismic), window: Window = needs(window)) -> TimeAxis:
    """The window, and a margin so that its ends do not ring."""
    top, base = window.span_ms
    return seismic.axis.part(seismic.axis.within(top - MARGIN_MS, base + MARGIN_MS))


@step
def tile_size(
    seismic: Seismic = needs(seismic),
    axis: TimeAxis = needs(solved_axis),
    machine: Machine = this_machine(),
) -> tuple[int, int] | None:
    """The traces that are inverted at once; None if that is all of them."""
    rows, columns = seismic.grid.shape
    if machine.holds(rows * columns * axis.count, copies=BYTES_A_SAMPLE // 4):
        return None
    spare = max(machine.budget - OVERHEAD_BYTES, 0) / 1.4 / threads(machine)
    side = int(np.clip(np.sqrt(spare / BYTES_A_SAMPLE / axis.count) // 8 * 8, *TILE_SIDES))
    tall = min(side, rows)
    return tall, min(side * side // tall, columns)


@step
def survey(
    seismic: Seismic = needs(seismic),
    window: Window = needs(window),
    guides: Guides = needs(guides),
    axis: TimeAxis = needs(solved_axis),
    size: tuple[int, int] | None = needs(tile_size),
) -> Survey:
    """The seismic and its slopes, held whole or read a box at a time."""
    rows, columns, _ = mirrored(seismic.segy.recorded)
    levels = slopes.usual_levels(seismic.volume.on(axis).sample(500))
    found = Survey(seismic, window, guides, axis, (rows, columns), levels)
    return found if size else replace(found, whole=found.read(found.everywhere))


@step
def strata(
    survey: Survey = needs(survey),
    size: tuple[int, int] | None = needs(tile_size),
    machine: Machine = context(lambda study: study.machine),
) -> Strata:
    """Surfaces that follow the beds through the whole survey."""
    guides, grid = survey.guides, survey.seismic.grid
    levels = following.levels_for(guides.flattening, survey.axis, grid.present)
    if not guides.follow_dip or grid.present.size == 1:
        return Strata(guides.flattening, levels, np.zeros((1, 1, levels.count)))
    every = following.block_size(grid.shape)
    task = partial(_residual_slopes, survey, every)
    if size:
        steps = [max(side // every, 1) * every for side in size]
        runs = [
            [slice(s, min(s + step, n)) for s in range(0, n, step)]
            for step, n in zip(steps, grid.shape)
        ]
        parts, wide = (
            run_tasks(machine, "Following the dip", task, list(product(*runs))),
            len(runs[1]),
        )
        rows = [np.concatenate(parts[n : n + wide], axis=2) for n in range(0, len(parts), wide)]
        residual = np.concatenate(rows, axis=1)
    else:
        residual = task(survey.everywhere)
    by_axis = {axis: residual[axis] for axis in slopes.lateral_axes(residual.shape[1:])}
    return following.follow(
        guides.flattening, guides.conformable_picked, levels, by_axis, survey.axis, every
    )


def _residual_slopes(survey: Survey, every: int, box: Box) -> Array:
    """The slope that the horizons leave, averaged over blocks of traces: (axis, i, j, time)."""
    a, b = (
        slice(max(part.start - slopes.REACH, 0), min(part.stop + slopes.REACH, n))
        for part, n in zip(box, survey.seismic.grid.shape)
    )
    reading = survey.read((a, b))
    own = tuple(
        slice(part.start - wider.start, part.stop - wider.start) for part, wider in zip(box, (a, b))
    )
    out: Array = np.zeros((2, *reading.seismic[own].shape), np.float32)
    for axis, found in reading.slopes.items():
        pad = [(1, 1) if n == axis else (0, 0) for n in range(3)]
        sides = slopes.neighbours(np.pad(found - reading.expected.get(axis, 0), pad, "edge"), axis)
        out[axis] = (sides[0] + sides[1])[own] / 2
    for axis in (1, 2):
        starts = np.arange(0, out.shape[axis], every)
        counts = np.diff(starts, append=out.shape[axis]).reshape(-1, *[1] * (3 - axis))
        out = np.add.reduceat(out, starts, axis=axis) / counts.astype(np.float32)
    return out
