"""Putting a file's points on the survey's grid."""

import numpy as np
from scipy.spatial import KDTree

from tiepoint.survey.arrays import Array
from tiepoint.survey.grid import Grid
from tiepoint.survey.horizon import Points


def on_grid(points: Points, grid: Grid) -> tuple[Array, float]:
    """The values on the grid, NaN elsewhere, and the share of the points that fell on it."""
    options = [(np.full(grid.shape, np.nan), 0.0)]
    if points.xy and grid.georeferenced:
        options.append(_by_position(points.xy, points.z, grid))
    if points.lines:
        i, j, found = grid.numbered(*points.lines)
        options.append(
            (binned(grid.shape, i[found], j[found], points.z[found]), float(found.mean()))
        )
    return max(options, key=lambda option: np.isfinite(option[0]).sum())


def binned(shape: tuple[int, int], i: Array, j: Array, z: Array) -> Array:
    """The mean of the points in each cell; NaN where there are none."""
    cell, size = i * shape[1] + j, shape[0] * shape[1]
    counts = np.bincount(cell, minlength=size)
    return (np.bincount(cell, z, size) / np.where(counts, counts, np.nan)).reshape(shape)


def _by_position(xy: tuple[Array, Array], z: Array, grid: Grid) -> tuple[Array, float]:
    i, j, distance = grid.nearest(*xy)
    bin_m = max(grid.spacing_m)
    near, on_node = distance < 0.75 * bin_m, distance < 0.1 * min(grid.spacing_m)
    if not grid.is_line and near.any() and on_node[near].mean() > 0.95:
        return binned(grid.shape, i[near], j[near], z[near]), float(near.mean())
    values = between_points(xy, z, grid.x, grid.y, bin_m / grid.unit_m)
    return values, float(near.mean())


def between_points(xy: tuple[Array, Array], z: Array, x: Array, y: Array, step: float) -> Array:
    """A local plane through the nearest points, at nodes `step` apart; NaN far from any point."""
    tree = KDTree(np.column_stack(xy))
    count = min(6, len(z))
    probe = tree.data[:: max(1, len(z) // 2000)]
    spacing = float(np.median(tree.query(probe, [min(2, len(z))])[0])) if len(z) > 8 else 0.0
    nodes = np.column_stack([x.ravel(), y.ravel()])
    out = np.full(x.size, np.nan)
    reach = 0.75 * max(spacing, step)
    close = np.flatnonzero(np.isfinite(tree.query(nodes, distance_upper_bound=reach)[0]))
    for rows in np.array_split(close, len(close) // 50_000 + 1):
        distance, nearest = tree.query(nodes[rows], list(range(1, count + 1)))
        offsets = (tree.data[nearest] - nodes[rows, None]) / reach
        design = np.concatenate([np.ones((*distance.shape, 1)), offsets], axis=2)
        weighted = design.transpose(0, 2, 1) / ((distance / reach) ** 2 + 1e-6)[:, None]
        normal = weighted @ design + np.diag([0, 1e-3, 1e-3])
        out[rows] = np.linalg.solve(normal, weighted @ z[nearest][..., None])[:, 0, 0]
    return out.reshape(x.shape)
