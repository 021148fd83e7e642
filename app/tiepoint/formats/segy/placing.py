"""From each trace's numbers and coordinates to its cell on a grid."""

from dataclasses import dataclass

import numpy as np

from tiepoint.formats.segy.numbering import arrangement
from tiepoint.formats.segy.options import SegyFile
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError
from tiepoint.survey.grid import NOMINAL_BIN_M, Grid
from tiepoint.survey.parallel import runs

BINS_M = (
    0.2,
    10_000,
)  # beyond these, the coordinates are in the wrong bytes or have the wrong scalar
MOST_JUDGED = 50_000  # traces, that say whether it is a cube and where its grid lies
MOST_CELLS_A_TRACE = 20  # an emptier grid comes from a wrong number, not from a ragged survey


@dataclass(frozen=True, eq=False)
class Placed:
    """The cell of each trace that is used, in file order, and which trace each cell reads."""

    grid: Grid
    used: Array
    i: Array
    j: Array
    trace_at: Array


def multiplier(scalar: Array) -> Array:
    """A negative scalar divides, and zero means one."""
    size = np.where(scalar == 0, 1.0, np.abs(scalar))
    return np.where(scalar < 0, 1 / size, size)


@dataclass(frozen=True, eq=False)
class Headers:
    """`columns` are each trace's inline, crossline, X, Y and coordinate scalar. The list is emptied as
    they are used, so that a large survey never holds both them and its grid."""

    columns: list[Array]
    stated_scalar: float | None
    is_located: bool

    def xy(self, traces: Array) -> Array:
        """(trace, 2)."""
        x, y, scalar = (column[traces] for column in self.columns[-3:])
        scalar = scalar if self.stated_scalar is None else np.array([self.stated_scalar])
        return np.column_stack([x, y]) * (multiplier(scalar)[:, None] * self.is_located)


def _within(options: SegyFile, inline: Array, crossline: Array) -> Array | slice:
    used = np.ones(len(inline), bool)
    for line, limits in ((inline, options.inlines), (crossline, options.crosslines)):
        used &= (line >= min(limits)) & (line <= max(limits)) if limits else True
    if not used.any():
        cause = "no trace lies within the chosen inlines and crosslines"
        raise InputError(options.path, cause, "Widen the sub-volume")
    return slice(None) if used.all() else used


def _form(inline: Array, crossline: Array) -> str:
    is_cube = (
        len(inline) > MOST_JUDGED
        and arrangement(inline[:MOST_JUDGED], crossline[:MOST_JUDGED]) == "cube"
    )
    return "cube" if is_cube else arrangement(inline, crossline)


def place(options: SegyFile, headers: Headers, unit_m: float, notes: list[str]) -> Placed:
    """Bins the traces of the chosen sub-volume as a cube or a line, appending to `notes`.

    Coordinates are in units of `unit_m` metres. Of traces that share a cell, the first is used.
    """
    inline, crossline, name = headers.columns.pop(0), headers.columns.pop(0), options.path.name
    chosen = _within(options, inline, crossline)
    used = np.arange(len(inline), dtype=np.int32)[chosen]
    inline, crossline = inline[chosen], crossline[chosen]
    moving = [numbers for numbers in (inline, crossline) if numbers.min() < numbers.max()]
    form = options.geometry or (_form(inline, crossline) if len(moving) == 2 else "line")
    if form != "line" and len(moving) == 2:
        few = np.linspace(0, len(used) - 1, min(len(used), MOST_JUDGED)).astype(int)
        xy = headers.xy(used[few])
        headers.columns.clear()
        (i, inlines), (j, crosslines) = _axes(options, inline, crossline)
        del inline, crossline, moving
        numbers: tuple[Array, ...] = np.meshgrid(inlines, crosslines, indexing="ij", copy=False)
        places = _fitted(i[few], j[few], xy, numbers[0].shape)
    else:
        xy = headers.xy(used)
        if len(moving) == 1 and not options.geometry and len(set(moving[0])) > 0.6 * len(inline):
            ((j, along),) = _axes(options, moving[0])
        else:
            j = along = np.arange(len(inline))
        i = np.zeros_like(j)
        cells, first = np.unique(j, return_index=True)

        def spread(values: Array) -> Array:
            return np.interp(np.arange(len(along)), cells, values[first])[None]

        numbers = tuple(np.rint(spread(values)).astype(int) for values in (inline, crossline))
        located = np.ptp(xy, axis=0).any() if len(xy) > 1 else xy.any()
        places = (spread(xy[:, 0]), spread(xy[:, 1])) if located else None

    trace_at = np.full(numbers[0].shape, -1, np.int32)
    for part in runs(len(used))[::-1]:
        trace_at[i[part][::-1], j[part][::-1]] = used[part][::-1]
    if twins := len(i) - np.count_nonzero(trace_at >= 0):
        if twins > 0.4 * len(i):
            cause = "many of its traces share their line numbers, as in gathers"
            raise InputError(
                options.path, cause, "Load a stack, or set inline_byte and crossline_byte"
            )
        notes.append(
            f"{name}: {twins} duplicate traces share a position; the first of each is used. Is it stacked?"
        )
    if places and form == "line" and 1 < (count := len(np.unique(xy, axis=0))) <= len(xy) / 3:
        notes.append(
            f"{name}: {len(xy) // count} traces share each of {count} positions, as in gathers. Is it stacked?"
        )
    elif places and not options.coordinate_scalar and (size := _impossible_bin_m(places, unit_m)):
        notes.append(
            f"{name}: its coordinates give bins of {size:.3g} m. If that is right, set coordinate_scalar."
        )
        places = None
    if places is None:
        notes.append(
            f"{name} has no usable coordinates. Bins are taken as {NOMINAL_BIN_M:g} m; place wells "
            "by inline and crossline or by trace, or set x_byte and y_byte."
        )
    x, y = places or np.indices(trace_at.shape)[::-1] * NOMINAL_BIN_M
    grid = Grid(
        numbers[0], numbers[1], x, y, trace_at >= 0, places is not None, unit_m if places else 1.0
    )
    return Placed(grid, used, i, j, trace_at)


def _impossible_bin_m(places: tuple[Array, Array], unit_m: float) -> float | None:
    steps = np.hypot(np.diff(places[0][0]), np.diff(places[1][0]))
    size = float(steps.mean() * unit_m) if steps.size else BINS_M[0]
    return None if BINS_M[0] <= size <= BINS_M[1] else size


def _axes(options: SegyFile, *numbers: Array) -> list[tuple[Array, Array]]:
    """For each set of line numbers, every trace's index and the evenly stepped axis."""
    distinct = [
        np.unique(np.concatenate([np.unique(n[part]) for part in runs(len(n))])).astype(int)
        for n in numbers
    ]
    steps = [int(np.gcd.reduce(np.diff(own))) for own in distinct]
    sizes = [int(np.ptp(own)) // step + 1 for own, step in zip(distinct, steps)]
    if np.prod(sizes, dtype=float) > MOST_CELLS_A_TRACE * len(numbers[0]) + 1000:
        spans = " and ".join(f"{n.min()} to {n.max()}" for n in numbers)
        raise InputError(
            options.path,
            f"its line numbers ({spans}) would make a vast, nearly empty grid",
            'Set inline_byte and crossline_byte, inlines and crosslines, or geometry = "line"',
        )
    out = []
    for n, own, step, size in zip(numbers, distinct, steps, sizes):
        index = np.empty(len(n), np.int32)
        for part in runs(len(n)):
            index[part] = (n[part] - own[0]) // step
        out.append((index, own[0] + step * np.arange(size)))
    return out


def _fitted(i: Array, j: Array, xy: Array, shape: tuple[int, ...]) -> tuple[Array, Array] | None:
    """Coordinates for every cell, if those of the traces lie on a regular grid."""
    design = np.column_stack([np.ones(len(i)), i, j])
    good = xy.any(axis=1)
    if good.sum() < 3:
        return None
    for _ in range(2):  # the second time without traces whose coordinates are wild
        affine = np.linalg.lstsq(design[good], xy[good])[0]
        misfit = np.hypot(*(design @ affine - xy).T)
        good = misfit <= 4 * np.median(misfit[good]) + 1e-6
    bins = np.hypot(*affine[1:].T)
    if (
        abs(np.linalg.det(affine[1:])) <= 0.05 * bins.prod() + 1e-9
        or np.median(misfit) > bins.max()
    ):
        return None
    rows, columns = np.indices(shape, sparse=True)
    x, y = (affine[0, n] + affine[1, n] * rows + affine[2, n] * columns for n in (0, 1))
    return x, y
