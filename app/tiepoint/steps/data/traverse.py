"""An arbitrary line: through wells, or through corners drawn on the map."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from tiepoint.steps.data.wells import Well
from tiepoint.survey.arrays import Array
from tiepoint.survey.grid import Grid

RUN_OUT = 0.06  # of its length, beyond each end well


@dataclass(frozen=True, eq=False)
class Cut:
    """The cells of a section, and where along it each is drawn, in even steps."""

    i: Array
    j: Array
    positions: Array


def wells_on_line(wells: Mapping[str, Well], chosen: tuple[str, ...] | None) -> list[str]:
    """As chosen; or else all of them, from the westmost to the nearest each time."""
    heads = {name: complex(*well.head) for name, well in wells.items() if well.head}
    if chosen is not None:
        return [name for name in chosen if name in heads]
    order = sorted(heads, key=lambda name: heads[name].real)[:1]
    while rest := [name for name in heads if name not in order]:
        order.append(min(rest, key=lambda name: abs(heads[name] - heads[order[-1]])))
    return order


def traverse(grid: Grid, wells: list[Well]) -> Cut | None:
    """It follows each well's path. Positions are metres. None if it would have no length."""
    spacing = np.array(grid.spacing_m)
    if grid.is_line:
        j = np.arange(grid.shape[1])
        return Cut(np.zeros_like(j), j, j * spacing[1])
    paths = [
        np.column_stack(well.cells(grid, np.linspace(0, well.deepest_m, 12))[:2]) * spacing
        for well in wells
    ]
    for n, path in enumerate(paths if len(paths) > 1 else ()):
        # Each is entered at the end nearer the well before; the first is left towards the next.
        top, base = np.linalg.norm(path[[0, -1]] - (paths[n - 1][-1] if n else paths[1][0]), axis=1)
        paths[n] = path[::-1] if (base < top) == bool(n) else path
    points = np.concatenate([np.zeros((0, 2)), *paths])
    points = points[np.diff(points, axis=0, prepend=np.inf).any(axis=1)]
    if len(points) < 2:
        return None
    outward = points[[0, -1]] - points[[1, -2]]
    outward /= np.linalg.norm(outward, axis=1, keepdims=True)
    reach = RUN_OUT * np.linalg.norm(np.diff(points, axis=0), axis=1).sum() + 3 * spacing.max()
    ends = np.clip(points[[0, -1]] + reach * outward, 0, (np.array(grid.shape) - 1) * spacing)
    return _sampled(np.vstack([ends[0], points, ends[1]]), spacing)


def through(grid: Grid, corners: Sequence[tuple[float, float]]) -> Cut | None:
    """Straight from corner to corner, each held within the survey. None if it would have no length."""
    if len(corners) < 2 or grid.is_line:
        return None
    cells = np.column_stack(grid.lattice.indices(*np.transpose(corners)))
    points = np.clip(cells, 0, np.array(grid.shape) - 1) * grid.spacing_m
    return _sampled(points, np.array(grid.spacing_m)) if np.ptp(points, axis=0).any() else None


def _sampled(points: Array, spacing: Array) -> Cut:
    """`points` are metres along the grid's two axes."""
    along = np.r_[0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))]
    positions = np.linspace(0, along[-1], round(along[-1] / spacing.min()) + 2)
    i, j = (
        np.rint(np.interp(positions, along, points[:, n]) / spacing[n]).astype(int) for n in (0, 1)
    )
    return Cut(i, j, positions)
