"""Traces on a grid, whether held in memory, read from a file, or computed when asked for."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from tiepoint.survey.arrays import Array
from tiepoint.survey.grid import Grid
from tiepoint.survey.parallel import streamed

BLOCK_SAMPLES = 400_000  # how much is worked on at once


@dataclass(frozen=True)
class TimeAxis:
    """Evenly spaced samples, down the trace. In the depth `domain` its numbers are metres."""

    start_ms: float
    interval_ms: float
    count: int
    domain: Literal["time", "depth"] = "time"
    depth_unit: str = "m"

    @property
    def unit(self) -> str:
        return "ms" if self.domain == "time" else self.depth_unit

    @property
    def times_ms(self) -> Array:
        return self.start_ms + self.interval_ms * np.arange(self.count)

    @property
    def end_ms(self) -> float:
        """The time of the last sample."""
        return self.start_ms + self.interval_ms * (self.count - 1)

    def index(self, times_ms: Array | float) -> Array:
        """The fractional sample number of each time."""
        return (np.asarray(times_ms) - self.start_ms) / self.interval_ms

    def within(self, top_ms: float, base_ms: float) -> slice:
        """The samples from `top_ms` to `base_ms`, both included."""
        first = max(0, int(np.ceil(self.index(top_ms) - 1e-6)))
        last = min(self.count, int(np.floor(self.index(base_ms) + 1e-6)) + 1)
        return slice(first, max(first, last))

    def part(self, samples: slice) -> "TimeAxis":
        """The axis of a run of samples, which may reach beyond either end."""
        start = self.start_ms + samples.start * self.interval_ms
        return replace(self, start_ms=start, count=samples.stop - samples.start)


@dataclass(frozen=True, eq=False)
class Volume:
    """`traces(i, j)` returns a new float32 array, a row for each cell asked for."""

    grid: Grid
    axis: TimeAxis
    traces: Callable[[Array, Array], Array]

    @classmethod
    def of(cls, grid: Grid, axis: TimeAxis, values: Array) -> "Volume":
        """A volume over an (inline, crossline, time) array, which is not copied."""
        return cls(grid, axis, lambda i, j: values[i, j])

    def on(self, axis: TimeAxis) -> "Volume":
        """The same samples on a longer or shorter axis, NaN where there were none."""
        offset = round(float(self.axis.index(axis.start_ms)))
        first = max(offset, 0)
        last = min(offset + axis.count, self.axis.count)

        def traces(i: Array, j: Array) -> Array:
            out = np.full((len(i), axis.count), np.nan, np.float32)
            if last > first:
                out[:, first - offset : last - offset] = self.traces(i, j)[:, first:last]
            return out

        return Volume(self.grid, axis, traces)

    def mapped(self, change: Callable[[Array, Array, Array], Array]) -> "Volume":
        """With `change(traces, i, j)` applied to whatever is read."""
        return Volume(self.grid, self.axis, lambda i, j: change(self.traces(i, j), i, j))

    def along(self, i: Array, j: Array) -> Array:
        """One trace along a path that gives a cell for each sample; NaN off the grid."""
        rows, columns = self.grid.shape
        k = np.flatnonzero((i >= 0) & (i < rows) & (j >= 0) & (j < columns))
        cells, which = np.unique(i[k] * columns + j[k], return_inverse=True)
        out = np.full(len(i), np.nan)
        if len(k):
            out[k] = self.traces(*np.divmod(cells, columns))[which, k]
        return out

    def blocks(self) -> list[tuple[Array, Array]]:
        """Every cell, in batches small enough to work on at once."""
        i, j = np.indices(self.grid.shape).reshape(2, -1)
        return list(batches(i, j, self.axis.count))

    def array(self) -> Array:
        """The whole volume, as (inline, crossline, time)."""
        out = np.empty((*self.grid.shape, self.axis.count), np.float32)
        blocks = self.blocks()
        for values, cells in zip(
            streamed("Reading", lambda cells: self.traces(*cells), blocks), blocks
        ):
            out[cells] = values
        return out

    def sample(self, most: int = 2000) -> Array:
        """Live traces spread evenly over the survey, for statistics."""
        i, j = np.nonzero(self.grid.present)
        chosen = np.linspace(0, len(i) - 1, min(most, len(i))).astype(int)
        traces = self.traces(i[chosen], j[chosen])
        return traces[np.isfinite(traces).any(axis=1)]


def batches(i: Array, j: Array, samples: int) -> Iterator[tuple[Array, Array]]:
    """The cells in runs of about `BLOCK_SAMPLES` samples, for traces `samples` long."""
    size = max(1, BLOCK_SAMPLES // samples)
    for start in range(0, len(i), size):
        yield i[start : start + size], j[start : start + size]
