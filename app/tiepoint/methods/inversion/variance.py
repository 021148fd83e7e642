"""The posterior variance, and how much of the prior's the seismic and the wells each removed."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.linalg.lapack import dtrtri

from tiepoint.methods.inversion.lateral import Cells, basis, greens, skeleton
from tiepoint.methods.inversion.system import System
from tiepoint.methods.inversion.wells import WellSystem
from tiepoint.survey.arrays import Array
from tiepoint.survey.parallel import streamed
from tiepoint.survey.progress import counted

MOST_CELLS, MOST_ROWS, MOST_PRODUCTS = 9000, 1200, 2e10


@dataclass(frozen=True, eq=False)
class Variances:
    """Before any data, after the seismic, and after the wells too: (3, inline, crossline, time).

    They are worked out at the indices `nodes` of each axis, and are smooth in between. On a small
    survey the nodes are every index, and the values are exact for a rectangle of live traces.
    """

    values: Array
    nodes: tuple[Array, Array, Array]
    count: int

    def traces(self, i: Array, j: Array) -> Array:
        """(3, cell, time)."""
        (a, u), (b, v), (c, w) = map(_between, (i, j, np.arange(self.count)), self.nodes)
        coarse = sum(
            (share_i * share_j)[:, None] * self.values[:, row, column]
            for row, share_i in zip(a, u)
            for column, share_j in zip(b, v)
        )
        return np.asarray(coarse)[..., c[0]] * w[0] + np.asarray(coarse)[..., c[1]] * w[1]


def _between(index: Array, nodes: Array) -> tuple[tuple[Array, Array], tuple[Array, Array]]:
    low, share = np.divmod(np.interp(index, nodes, np.arange(len(nodes))), 1)
    low = low.astype(int)
    share = share.astype(np.float32)
    return (low, np.minimum(low + 1, len(nodes) - 1)), (1 - share, share)


def posterior_variances(system: System) -> Variances:
    """The variance of reflectivity under the prior, given the seismic, and given the wells too.

    The seismic leaves each mode the diagonal of (strength + Q)⁻¹, taking every trace as live. The
    wells then remove the kriging term kᵀK⁻¹k.
    """
    modes, precision, wells = system.modes, system.precision, system.wells
    count = len(modes.loading)
    small = precision.size * count < 20_000
    strengths, mix = skeleton(modes.strength, precision, 1e-12 if small else 1e-4)
    rows, columns = (_lateral_nodes(precision.shape, axis, wells) for axis in (0, 1))
    i, j = (index.ravel() for index in np.meshgrid(rows, columns, indexing="ij"))
    times = np.arange(count)
    if wells:
        width = (len(strengths) + 1) * min(len(wells.cells[0]), 40)
        times = np.unique(
            np.linspace(
                0, count - 1, int(np.clip(MOST_PRODUCTS / len(i) / width**2, 14, count))
            ).round()
        ).astype(int)

    across, along = basis(precision.shape[0], rows) ** 2, basis(precision.shape[1], columns) ** 2
    own = np.stack(
        [(across @ (1 / (s + precision)) @ along.T).ravel() for s in (0, *strengths)], axis=1
    )
    squares = modes.loading[times] ** 2
    before, seismic, both = values = np.empty(
        (3, len(i), len(times)), float if small else np.float32
    )
    before[:] = np.outer(own[:, 0], squares.sum(axis=1))
    seismic[:] = own[:, 1:] @ (mix @ squares.T)
    if modes.unseen is not None:
        values[:2] += np.diag(modes.unseen)[times]
    both[:] = (
        seismic - _removed_by_wells(wells, (i, j), times, strengths, mix, small)
        if wells
        else seismic
    )
    np.maximum(values, 0 if small else 1e-4 * seismic, out=values)
    return Variances(values.reshape(3, len(rows), len(columns), -1), (rows, columns, times), count)


def _lateral_nodes(shape: tuple[int, ...], axis: int, wells: WellSystem | None) -> Array:
    """Evenly spread, and closer beside the wells, where the variance changes fastest."""
    size = shape[axis]
    every = int(
        np.ceil((shape[0] * shape[1] / MOST_CELLS) ** (1 / max(1, sum(n > 1 for n in shape))))
    )
    near = wells.cells[axis] if wells and len(wells.cells[axis]) < 60 else np.zeros(0, int)
    return np.unique(np.clip(np.r_[0:size:every, size - 1, near, near - 1, near + 1], 0, size - 1))


def _removed_by_wells(
    wells: WellSystem, cells: Cells, times: Array, strengths: Array, mix: Array, small: bool
) -> Array:
    """kᵀK⁻¹k at each cell and time.

    The covariance k with the well samples is a short sum of a lateral map times a vertical
    profile, so each time needs one small quadratic form. With very many well samples, only those
    nearest in time are used, which errs on the side of doubt.
    """
    dtype: type = float if small else np.float32
    out: Array = np.empty((len(cells[0]), len(times)), dtype)
    is_whole = len(wells.samples) <= MOST_ROWS * 1.5
    # Times that are close together share the samples that are nearest to their middle.
    run_of = (
        times * (not is_whole) * len(wells.samples) // (len(wells.modes.loading) * MOST_ROWS // 2)
    )
    groups = [np.flatnonzero(run_of == run) for run in np.unique(run_of)]
    for group in counted("Working out the uncertainty", groups):
        near = wells
        if not is_whole:
            apart = np.abs(wells.samples.k - times[group].mean())
            near = wells.where(apart < np.partition(apart, MOST_ROWS)[MOST_ROWS].clip(1))
        maps = greens(wells.precision, strengths, cells, near.cells, dtype)
        if wells.modes.unseen is not None:
            maps = np.dstack([maps, near.correlation.between(cells, near.cells).astype(dtype)])
        whitening = dtrtri(near.factor.T, lower=1)[0].astype(dtype)
        by_trace = [whitening[:, own] for own in near.rows_by_trace]
        task = partial(_removed_at, near, by_trace, maps.reshape(len(maps), -1), mix)
        out[:, group] = np.transpose(
            list(streamed("Working out the uncertainty", task, times[group].tolist()))
        )
    return out


def _removed_at(
    wells: WellSystem, whitening: list[Array], maps: Array, mix: Array, t: int
) -> Array:
    modes = wells.modes
    profiles = (mix * modes.loading[t]) @ modes.loading.T
    if modes.unseen is not None:
        profiles = np.vstack([profiles, modes.unseen[t]])
    profiles = profiles[:, wells.samples.k].astype(maps.dtype)
    whitened = np.hstack(
        [part @ profiles[:, own].T for part, own in zip(whitening, wells.rows_by_trace)]
    )
    form = (
        np.asarray(np.linalg.qr(whitened, mode="r"))
        if len(maps) > 4 * whitened.shape[1]
        else whitened
    )
    return np.asarray(np.square(maps @ form.T).sum(axis=1))
