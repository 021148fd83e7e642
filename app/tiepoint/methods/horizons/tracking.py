"""Snapping to an event, and following it from trace to trace."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from tiepoint.methods.resample import sample_at
from tiepoint.survey.arrays import Array
from tiepoint.survey.horizon import Event
from tiepoint.survey.progress import report
from tiepoint.survey.volume import Volume

EVENTS: tuple[Event, ...] = ("peak", "trough", "zero-rising", "zero-falling")
WINDOW = np.arange(-6, 7)  # the samples round a pick that are compared
LARGEST_STEP = 2.0  # samples, from a pick to its neighbour's
TEMPLATE_UPDATE = 0.25  # the weight of each new trace in the running template


class Barrier(Protocol):
    """A fault."""

    def parts(
        self, first: tuple[Array, Array, Array], second: tuple[Array, Array, Array]
    ) -> Array: ...


def snap(traces: Array, positions: Array, event: Event, reach: float) -> Array:
    """The nearest such event to each fractional sample number; NaN if none is within `reach`."""
    offsets = np.arange(-reach - 0.5, reach + 0.51, 0.25)
    values = sample_at(traces, positions[:, None] + offsets)
    sign = 1 if event in ("peak", "zero-falling") else -1
    falling = sign * values
    allowed = np.ones((1, 1), bool)
    if event in ("peak", "trough"):  # an extremum is where the slope crosses zero
        allowed = falling[:, 1:-1] > 0
        falling = np.diff(falling)
        offsets = offsets[:-1] + 0.125
    before, after = falling[:, :-1], falling[:, 1:]
    crosses = (before > 0) & (after <= 0) & allowed
    at = offsets[:-1] + 0.25 * before / np.where(crosses, before - after, 1)
    distance = np.where(crosses, np.abs(at), np.inf)
    nearest = np.arange(len(at)), distance.argmin(axis=1)
    return np.where(distance[nearest] <= reach, positions + at[nearest], np.nan)


def track(
    seismic: Volume,
    start_ms: Array,
    event: Event,
    threshold: float,
    allowed: Array,
    faults: Sequence[Barrier] = (),
) -> Array:
    """The horizon grown from the times in `start_ms` over the traces `allowed`.

    A trace is accepted if its waveform correlates with its neighbour's template by `threshold`.
    The surest traces go first, so that the horizon passes round a fault before it tries to cross.
    It never crosses one of `faults`.
    """
    picks = seismic.axis.index(start_ms).astype(float)
    shape, grid, axis = picks.shape, seismic.grid, seismic.axis
    templates = np.zeros((*shape, len(WINDOW)), np.float32)
    front = np.nonzero(np.isfinite(picks) & allowed & _beside(np.isnan(picks) & allowed))
    templates[front] = _waveforms(seismic.traces(*front), picks[front])
    score, proposal = np.full(shape, -1.0), np.full(shape, np.nan)
    waiting = np.zeros(0, np.intp)
    level = 0.95
    done = 0
    while True:
        report("Tracking", done / allowed.sum())
        i, j, parent = _steps(front, allowed & np.isnan(picks))
        if len(i):
            traces = seismic.traces(i, j)
            found = snap(traces, picks[parent], event, LARGEST_STEP)
            own = _waveforms(traces, found)
            likeness = np.einsum("nk,nk->n", own, templates[parent])
            better = (likeness > score[i, j]) & np.isfinite(found)
            for fault in faults:
                first, second = (
                    (grid.x[cell], grid.y[cell], axis.start_ms + at * axis.interval_ms)
                    for cell, at in ((parent, picks[parent]), ((i, j), found))
                )
                better &= ~fault.parts(first, second)
            cells = i[better], j[better]
            score[cells], proposal[cells] = likeness[better], found[better]
            templates[cells] = _unit(
                (1 - TEMPLATE_UPDATE) * templates[parent] + TEMPLATE_UPDATE * own
            )[better]
            waiting = np.union1d(waiting, np.ravel_multi_index(cells, shape))
        waiting = waiting[score.flat[waiting] >= threshold]
        if not len(waiting):
            return seismic.axis.start_ms + picks * seismic.axis.interval_ms
        while score.flat[waiting].max() < level:
            level -= 0.05
        sure = score.flat[waiting] >= level
        front = np.unravel_index(waiting[sure], shape)
        waiting = waiting[~sure]
        picks[front] = proposal[front]
        done += len(front[0])


def confidence(seismic: Volume, picks: Array, i: Array, j: Array) -> Array:
    """What the tracker goes by: the correlation of the waveform at each pick with its picked
    neighbours', as their mean. `picks` are in samples."""
    own, total, count = (
        _waveforms(seismic.traces(i, j), picks[i, j]),
        np.zeros(len(i)),
        np.zeros(len(i)),
    )
    for step in ((0, 1), (0, -1), (1, 0), (-1, 0)):
        a, b = (
            np.clip(index + by, 0, size - 1) for index, by, size in zip((i, j), step, picks.shape)
        )
        if (has := np.isfinite(picks[a, b]) & ((a != i) | (b != j))).any():
            other = _waveforms(seismic.traces(a[has], b[has]), picks[a, b][has])
            total[has] += np.einsum("nk,nk->n", own[has], other)
            count[has] += other.any(axis=1)
    return np.where(own.any(axis=1), total / np.where(count, count, np.nan), np.nan)


def _beside(mask: Array) -> Array:
    padded = np.pad(mask, 2)
    rows, columns = mask.shape
    near = [padded[2 + a : 2 + a + rows, 2 : 2 + columns] for a in (-2, -1, 1, 2)]
    near += [padded[2 : 2 + rows, 2 + b : 2 + b + columns] for b in (-2, -1, 1, 2)]
    return np.asarray(np.any(near, axis=0))


def _steps(front: tuple[Array, ...], free: Array) -> tuple[Array, Array, tuple[Array, Array]]:
    """The free cells beside the front, each once, and the front cell that each steps from.

    Steps of two come after steps of one, and carry the horizon over a dead trace.
    """
    moves = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (0, 2), (0, -2), (2, 0), (-2, 0)])
    i, j = ((front[axis] + moves[:, [axis]]).ravel() for axis in (0, 1))
    inside = np.flatnonzero((i >= 0) & (i < free.shape[0]) & (j >= 0) & (j < free.shape[1]))
    inside = inside[free[i[inside], j[inside]]]
    chosen = inside[np.unique(i[inside] * free.shape[1] + j[inside], return_index=True)[1]]
    source = chosen % max(len(front[0]), 1)
    return i[chosen], j[chosen], (front[0][source], front[1][source])


def _waveforms(traces: Array, positions: Array) -> Array:
    return _unit(np.nan_to_num(sample_at(traces, positions[:, None] + WINDOW)))


def _unit(rows: Array) -> Array:
    return rows / (np.linalg.norm(rows.astype(float), axis=1, keepdims=True) + 1e-300)
