"""Filling a map's gaps with the smoothest surface (after Claerbout's missing-data problem)."""

from typing import Literal

import numpy as np
import scipy.sparse as sparse
from scipy.ndimage import binary_dilation, map_coordinates
from scipy.sparse.linalg import cg, splu

from tiepoint.survey.arrays import Array

Roughener = Literal["laplacian", "gradient"]
MOST_DIRECT = 20_000  # gaps with more nodes than this are solved from a coarser map


def fill(surface: Array, roughener: Roughener = "laplacian") -> Array:
    """`surface` with its NaNs replaced so that its gradient or Laplacian has the least energy.

    Known nodes are kept exactly. Large gaps take their shape from the same problem on a coarser
    grid and are then relaxed, which is close to the exact answer but not equal to it.
    """
    gaps = ~np.isfinite(surface)
    if gaps.all():
        raise ValueError("the surface has no value to fill its gaps from")
    level = float(surface[~gaps].mean(dtype=float))
    out = np.where(gaps, 0, surface - level).astype(float)
    if not gaps.any():
        return surface.astype(float)
    rows = _laplacian_rows(binary_dilation(gaps) if roughener == "laplacian" else gaps)
    unknown = rows[:, gaps.ravel()]
    matrix = unknown
    rhs = -(rows @ out.ravel())
    if roughener == "laplacian":
        matrix, rhs = unknown.T @ unknown, unknown.T @ rhs
    if gaps.sum() <= MOST_DIRECT:
        options = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0}
        out[gaps] = splu(matrix.tocsc(), **options, options={"SymmetricMode": True}).solve(rhs)
    else:
        start = _from_coarser(out, gaps, roughener)
        out[gaps] = cg(matrix.tocsr(), rhs, start, rtol=1e-9, maxiter=40)[0]
    return np.where(gaps, out + level, surface)


def _laplacian_rows(where: Array) -> sparse.csr_array:
    """The rows of the graph Laplacian, with free edges, at the nodes `where`."""
    i, j = np.nonzero(where)
    ni, nj = where.shape
    steps = ((1, 0), (-1, 0), (0, 1), (0, -1))
    columns = [np.clip(i + a, 0, ni - 1) * nj + np.clip(j + b, 0, nj - 1) for a, b in steps]
    values = np.tile([4.0, -1, -1, -1, -1], len(i))
    indices = np.column_stack([i * nj + j, *columns]).ravel()
    rows = sparse.csr_array((values, indices, 5 * np.arange(len(i) + 1)), (len(i), where.size))
    rows.sum_duplicates()
    return rows


def _from_coarser(values: Array, gaps: Array, roughener: Roughener) -> Array:
    def halved(array: Array) -> Array:
        even = np.pad(array, [(0, size % 2) for size in array.shape], "edge")
        return even[::2, ::2] + even[1::2, ::2] + even[::2, 1::2] + even[1::2, 1::2]

    counts = halved((~gaps).astype(float))
    # A cell that is only partly known is off-centre, so it is used only where picks are sparse.
    whole = counts == 4
    usable = whole | ((counts > 0) & ~binary_dilation(whole, np.ones((3, 3))))
    coarse = fill(np.where(usable, halved(values) / np.maximum(counts, 1), np.nan), roughener)
    return map_coordinates(coarse, (np.array(np.nonzero(gaps)) - 0.5) / 2, order=1, mode="nearest")
