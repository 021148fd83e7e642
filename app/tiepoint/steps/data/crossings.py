"""The steps that find where the data sets meet, and measure their misties there."""

from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from tiepoint.engine.step import given, needs, step
from tiepoint.formats.segy.reader import Segy
from tiepoint.methods import misties as method
from tiepoint.methods.misties import Mistie
from tiepoint.methods.resample import sample_at
from tiepoint.project.datasets import PicksOnDataSet
from tiepoint.steps.data.seismic import segy
from tiepoint.steps.inputs import only_if, required, setting
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError
from tiepoint.survey.grid import Grid
from tiepoint.survey.progress import counted
from tiepoint.survey.volume import TimeAxis

MOST_PLACES = 24  # that an overlap is measured at
LONGEST_CROSSING = 8  # traces; lines that stay together for longer overlap
STACK = (-3, -1, 1, 3), (-2, 0, 2)  # the traces round a crossing, in two halves


def on_other(grid: Grid, i: Array, j: Array, other: Grid) -> tuple[Array, Array, Array]:
    """The other's cell at each of these, and whether it has a trace there."""
    if not (grid.georeferenced and other.georeferenced):
        is_twin = grid.shape == other.shape and not (
            grid.georeferenced or other.georeferenced or grid.is_line
        )
        return (i, j, other.present[i, j]) if is_twin else (0 * i, 0 * j, np.zeros(len(i), bool))
    scale = grid.unit_m / other.unit_m
    a, b, distance = other.nearest(grid.x[i, j] * scale, grid.y[i, j] * scale)
    reach = 0.75 * max(*other.spacing_m, *(grid.spacing_m if other.is_line else ()))
    return a, b, (distance <= reach) & other.present[a, b]


@dataclass(frozen=True, eq=False)
class Crossing:
    """Where two data sets meet: one place, as complex X and Y in metres, or several where they overlap."""

    first: str
    second: str
    places: Array


def _places(first: Grid, second: Grid) -> list[Array]:
    first, second = sorted((first, second), key=lambda grid: not grid.is_line)
    i, j = np.nonzero(first.present)
    i, j = (index[:: 1 if first.is_line else len(i) // 20_000 + 1] for index in (i, j))
    a, b, is_on = on_other(first, i, j, second)
    here = (first.x[i, j] + 1j * first.y[i, j]) * first.unit_m
    rows, out = np.flatnonzero(is_on), []
    for run in np.split(rows, np.flatnonzero(np.diff(rows) > 3) + 1) if second.is_line else [rows]:
        if len(run) > LONGEST_CROSSING or (len(run) and not second.is_line):
            out.append(
                here[
                    run[np.unique(np.linspace(0, len(run) - 1, MOST_PLACES + 2)[1:-1].astype(int))]
                ]
            )
        elif len(run):
            n, m = run[len(run) // 2], b[run[len(run) // 2]]
            there = (second.x[0] + 1j * second.y[0]) * second.unit_m
            u, v = (
                line[min(k + 2, len(line) - 1)] - line[max(k - 2, 0)]
                for line, k in ((here, n), (there, m))
            )
            square = (u * np.conj(v)).imag
            along = (
                ((there[m] - here[n]) * np.conj(v)).imag / square
                if abs(square) > 0.1 * abs(u * v)
                else 0
            )
            out.append(np.array([here[n] + np.clip(along, -1, 1) * u]))
    return out


def _every_segy(study: Any, _: object) -> dict[str, Segy]:
    out = {}
    for name, other in study.datasets().items():
        try:
            out[name] = other[segy]
        except InputError:  # it is told when that data set is in hand
            continue
    return out


@step
def surveys(found: dict[str, Segy] = given(_every_segy)) -> dict[str, Segy]:
    """Each data set's file, as it is before any correction."""
    return found


@step
def crossings(surveys: dict[str, Segy] = needs(surveys)) -> list[Crossing]:
    """A single trace crosses nothing."""
    grids = {
        name: one.placed.grid for name, one in surveys.items() if one.placed.grid.present.size > 1
    }
    pairs = counted("Finding the crossings", list(combinations(grids, 2)))
    return [Crossing(a, b, places) for a, b in pairs for places in _places(grids[a], grids[b])]


def _stacks(found: Segy, places: Array, axis: TimeAxis) -> Array:
    """(half, place, time). Each is centred on its place, between traces, so that dip adds no delay."""
    grid, volume = found.placed.grid, found.volume
    x, y = places.real / grid.unit_m, places.imag / grid.unit_m
    i, j, _ = grid.nearest(x, y)
    if grid.is_line:
        line = grid.x[0] + 1j * grid.y[0]
        step = (line[np.minimum(j + 1, len(line) - 1)] - line[np.maximum(j - 1, 0)]) / 2
        across, along = (
            np.zeros(len(j)),
            j + ((x + 1j * y - line[j]) / np.where(step == 0, 1, step)).real,
        )
    else:
        across, along = grid.lattice.indices(x, y)
    at = np.broadcast_to(volume.axis.index(axis.times_ms), (len(places), axis.count))
    out = []
    for half in STACK:
        total, weights = np.zeros((2, len(places), volume.axis.count))
        for offset, a, b in (
            (o, a, b) for o in half for a in range(2 - grid.is_line) for b in (0, 1)
        ):
            cell = np.floor(across).astype(int) + a, np.floor(along).astype(int) + offset + b
            share = (
                (1 - np.abs(across - cell[0]))
                * (1 - np.abs(along + offset - cell[1]))
                * np.exp(-0.5 * (offset / 1.3) ** 2)
            )
            traces = volume.traces(
                *(np.clip(index, 0, size - 1) for index, size in zip(cell, grid.shape))
            )
            total += share[:, None] * np.nan_to_num(traces)
            weights += share[:, None] * np.isfinite(traces)
        mean = total / np.where(weights > 0, weights, np.nan)
        muted = np.take_along_axis(
            mean == 0, np.clip(np.rint(at), 0, mean.shape[1] - 1).astype(int), axis=1
        )
        out.append(np.where(muted, 0, sample_at(mean, at)))
    return np.array(out)


@dataclass(frozen=True, eq=False)
class Misties:
    """Those of the files as they are, and the `corrections` that would leave least of them."""

    measured: list[tuple[Crossing, Mistie]]
    corrections: dict[str, Mistie]


@step
def misties(
    _: bool = only_if(lambda p: p.datasets),
    surveys: dict[str, Segy] = needs(surveys),
    crossings: list[Crossing] = needs(crossings),
    span_ms: tuple[float, float] | None = setting(lambda p: p.survey.mistie_window_ms),
) -> Misties:
    """Over the times that both data sets have, at the coarser of their intervals."""
    found, names = [], list(surveys)
    for crossing in counted("Measuring misties", crossings):
        pair = surveys[crossing.first], surveys[crossing.second]
        top, base = span_ms or (-np.inf, np.inf)
        top, base = (
            max(top, *(s.axis.start_ms for s in pair)),
            min(base, *(s.axis.end_ms for s in pair)),
        )
        interval = max(s.axis.interval_ms for s in pair)
        if (count := int((base - top) / interval) + 1) > 32:
            first, second = (
                _stacks(s, crossing.places, TimeAxis(top, interval, count)) for s in pair
            )
            if mistie := method.measured(first, second, interval):
                found.append((crossing, mistie))
    numbered = [(names.index(c.first), names.index(c.second), mistie) for c, mistie in found]
    return Misties(found, dict(zip(names, method.solved(len(names), numbered))))


@dataclass(frozen=True, eq=False)
class Neighbour:
    """Another data set, and what is picked on it."""

    grid: Grid
    horizons: dict[str, Array]


@step
def neighbours(
    picked: dict[str, tuple[PicksOnDataSet, ...]] = required(
        lambda p: {d.title: d.horizons for d in p.datasets} or None
    ),
    surveys: dict[str, Segy] = needs(surveys),
) -> dict[str, Neighbour]:
    """Every other data set that can share the map."""
    grids = {name: surveys[name].placed.grid for name in picked if name in surveys}
    return {
        name: Neighbour(grid, {h.name: h.picks.on(grid) for h in picked[name]})
        for name, grid in grids.items()
        if grid.present.size > 1 and grid.georeferenced
    }
