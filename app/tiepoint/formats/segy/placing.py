"""From each trace's numbers and coordinates to its cell on a grid."""

from dataclasses import dataclass

import numpy as np

from tiepoint.formats.segy.numbering import arrangement
from tiepoint.formats.segy.options import SegyFile
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError
from tiepoint.survey.grid import NOMINAL_BIN_M, Grid

BINS_M = (
    0.2,
    10_000,
)  # beyond these, the coordinates are in the wrong bytes or have the wrong scalar
MOST_CELLS_A_TRACE = 20  # an emptier grid comes from a wrong number, not from a ragged survey


@dataclass(frozen=True, eq=False)
class Placed:
    """The cell of each trace that is used, in file order, and which trace each cell reads."""

    grid: Grid
    used: Array
    i: Array
    j: Array
    trace_at: Array


def place(
    options: SegyFile, inline: Array, crossline: Array, xy: Array, unit_m: float, notes: list[str]
) -> Placed:
    """Bins the traces of the chosen sub-volume as a cube or a line, appending to `notes`.

    `xy` is (trace, 2), in units of `unit_m` metres. Of traces that share a cell, the first is used.
    """
    used = np.ones(len(inline), bool)
    for line, limits in ((inline, options.inlines), (crossline, options.crosslines)):
        used &= (line >= min(limits)) & (line <= max(limits)) if limits else True
    if not used.any():
        cause = "no trace lies within the chosen inlines and crosslines"
        raise InputError(options.path, cause, "Widen the sub-volume")
    inline, crossline, xy, name = inline[used], crossline[used], xy[used], options.path.name
    moving = [numbers for numbers in (inline, crossline) if np.ptp(numbers)]
    form = options.geometry or (arrangement(inline, crossline) if len(moving) == 2 else "line")
    if form != "line" and len(moving) == 2:
        (i, inlines), (j, crosslines) = _axes(options, inline, crossline)
        numbers: tuple[Array, ...] = np.meshgrid(inlines, crosslines, indexing="ij")
        places = _fitted(i, j, xy, numbers[0].shape)
    else:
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

    trace_at = np.full(numbers[0].shape, -1)
    trace_at[i[::-1], j[::-1]] = np.flatnonzero(used)[::-1]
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
    rows, columns = np.indices(trace_at.shape) * NOMINAL_BIN_M
    x, y = places or (columns, rows)
    grid = Grid(
        numbers[0], numbers[1], x, y, trace_at >= 0, places is not None, unit_m if places else 1.0
    )
    return Placed(grid, np.flatnonzero(used), i, j, trace_at)


def _impossible_bin_m(places: tuple[Array, Array], unit_m: float) -> float | None:
    steps = np.hypot(np.diff(places[0]), np.diff(places[1]))
    size = float(steps.mean() * unit_m) if steps.size else BINS_M[0]
    return None if BINS_M[0] <= size <= BINS_M[1] else size


def _axes(options: SegyFile, *numbers: Array) -> list[tuple[Array, Array]]:
    """For each set of line numbers, every trace's index and the evenly stepped axis."""
    steps = [int(np.gcd.reduce(np.diff(np.unique(n)))) for n in numbers]
    sizes = [int(np.ptp(n)) // step + 1 for n, step in zip(numbers, steps)]
    if np.prod(sizes, dtype=float) > MOST_CELLS_A_TRACE * len(numbers[0]) + 1000:
        spans = " and ".join(f"{n.min()} to {n.max()}" for n in numbers)
        raise InputError(
            options.path,
            f"its line numbers ({spans}) would make a vast, nearly empty grid",
            'Set inline_byte and crossline_byte, inlines and crosslines, or geometry = "line"',
        )
    return [
        ((n - n.min()) // step, n.min() + step * np.arange(size))
        for n, step, size in zip(numbers, steps, sizes)
    ]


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
    rows, columns = np.indices(shape)
    x, y = (affine[0, n] + affine[1, n] * rows + affine[2, n] * columns for n in (0, 1))
    return x, y
