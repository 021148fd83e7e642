"""An approximate A⁻¹ round the holes in the seismic, by one multigrid V-cycle.

The Kronecker preconditioner believes that every trace is live, so inside a wide hole it is far too
stiff, and conjugate gradients needs hundreds of iterations. Here the traces are coarsened sideways
with each one's own time operator, and only over the samples that the holes touch.
"""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sparse
from scipy.ndimage import binary_dilation, distance_transform_edt

from tiepoint.methods.inversion.gaps import Coverage, links
from tiepoint.methods.inversion.modes import Modes
from tiepoint.methods.inversion.system import System
from tiepoint.survey.arrays import Array
from tiepoint.survey.well import WellSamples

MOST_BLOCK_ENTRIES = 30_000_000  # of the distinct trace blocks on one level
DAMPING = 0.8


class TooIrregular(Exception):
    """Nearly every trace has its own pattern of blanks; such scattered blanks need no help."""


def multigrid_for(system: System, dtype: type) -> "Multigrid | None":
    """None where no hole is wide enough to need it, or the prior is not the first difference."""
    coverage = system.coverage
    floor = float(system.precision.min())
    wells = system.wells
    if system.modes.unseen is not None:
        return None
    near = samples_near_holes(coverage, system.modes, floor)
    samples, variance = (wells.samples, float(wells.variance.min())) if wells else (None, 1.0)
    with suppress(TooIrregular):
        if near.any():
            return Multigrid(coverage, system.modes, floor, samples, variance, near, dtype)
    return None


def samples_near_holes(coverage: Coverage, modes: Modes, floor: float) -> Array:
    """Which time samples lie in or within half a wavelet of a hole wide enough to slow the solver.

    `floor` is the prior's smallest eigenvalue.
    """
    inside = coverage.inside

    def slow(missing: Array) -> bool:
        if not missing.any() or not (inside & ~missing).any():
            return False
        radius = distance_transform_edt(~inside | missing)[missing].max()
        return bool(modes.strength.max() > 8 * (floor + coverage.link * (2.4 / radius) ** 2))

    if slow(inside & ~coverage.live):
        return np.ones(modes.count, bool)
    if coverage.blank is None:
        return np.zeros(modes.count, bool)
    blank = coverage.blank & (coverage.live & inside)[:, :, None]
    if not slow(np.asarray(blank.any(axis=2))):
        return np.zeros(modes.count, bool)
    return binary_dilation(blank.any(axis=(0, 1)), iterations=max(coverage.wavelet_half, 1))


@dataclass(frozen=True, eq=False)
class Level:
    """One grid: A = lateral ⊗ I + rowsᵀ diag(weights of the trace) rows."""

    lateral: sparse.csr_array
    weights: Array
    blocks: list[tuple[Array, Array]]  # traces that share a block, and its inverse
    prolong: sparse.csr_array | None


class Multigrid:
    """For white modes and the first-difference prior. It is symmetric and positive."""

    def __init__(
        self,
        coverage: Coverage,
        modes: Modes,
        floor: float,
        wells: WellSamples | None,
        well_variance: float,
        samples: Array,
        dtype: type,
    ) -> None:
        scale = np.linalg.norm(modes.loading[:, 0])
        self._to_samples = (modes.loading[samples] / scale).astype(dtype)
        rows = modes.analysis @ self._to_samples.T * np.sqrt(coverage.noise)
        used = np.abs(rows).max(axis=1) > 1e-5 * np.abs(rows).max()
        shape = coverage.live.shape
        inside = coverage.inside.ravel()
        seen = np.repeat(coverage.live.reshape(-1, 1), used.sum(), axis=1)
        if coverage.blank is not None:
            seen &= ~coverage.blank.reshape(inside.size, -1)[:, used]
        logged = np.zeros((inside.size, len(samples)), bool)
        if wells:
            logged[wells.i * shape[1] + wells.j, wells.k] = True
        # A pinned trace holds its neighbours no harder than its links to them can.
        pin = np.sqrt(min(scale**2 / well_variance, 30 * coverage.link))
        self._rows: Array = np.vstack([rows[used], pin * np.eye(samples.sum())]).astype(dtype)
        weights: Array = np.hstack([seen, logged[:, samples]])[inside].astype(dtype)

        a, b = links(shape)
        a, b = (end[inside[a] & inside[b]] for end in (a, b))
        each = sparse.eye_array(inside.size, format="csr")
        gradient = each[a] - each[b]
        lateral = (floor * each + coverage.link * gradient.T @ gradient).tocsr()[inside][:, inside]
        self._traces = inside.size
        self._inside = np.flatnonzero(inside)
        self._levels: list[Level] = []
        while True:
            prolong = None
            if lateral.shape[0] > 1:
                prolong = sparse.kron(*map(_interpolation, shape), format="csr")[inside]
                shape = (shape[0] + 1) // 2, (shape[1] + 1) // 2
                inside = prolong.sum(axis=0) > 0
                prolong = prolong[:, inside].astype(dtype)
            blocks = self._blocks(abs(lateral).sum(axis=1) / 2, lateral.diagonal(), weights)
            self._levels.append(Level(lateral.astype(dtype), weights, blocks, prolong))
            if prolong is None:
                return
            lateral = (prolong.T @ lateral @ prolong).tocsr()
            weights = prolong.T @ weights

    def _blocks(self, bound: Array, diagonal: Array, weights: Array) -> list[tuple[Array, Array]]:
        """Each trace's block, rounded up so that many traces can share one."""
        both = np.column_stack([weights, np.maximum(bound, diagonal) / DAMPING])
        steps = np.r_[np.full(weights.shape[1], 0.5 if len(weights) > 400 else 2.0), 2.0]
        top = np.r_[np.full(weights.shape[1], weights.max() or 1), np.median(both[:, -1])]
        grades = np.ceil(np.log2(np.maximum(both / top, 1e-9)) * steps - 0.01).astype(np.int8)
        keys = np.ascontiguousarray(grades).view(f"V{grades.shape[1]}").ravel()
        _, first, kind = np.unique(keys, return_index=True, return_inverse=True)
        size = self._rows.shape[1]
        if len(first) * size**2 > MOST_BLOCK_ENTRIES:
            raise TooIrregular
        rounded = top * 2.0 ** (grades[first] / steps) * (both[first] > 0)
        groups = np.split(np.argsort(kind), np.cumsum(np.bincount(kind))[:-1])
        rows = self._rows.astype(float)
        identity = np.eye(size)
        inverses = (np.linalg.inv((rows.T * w[:-1]) @ rows + w[-1] * identity) for w in rounded)
        return [(group, block.astype(weights.dtype)) for group, block in zip(groups, inverses)]

    def solve(self, rhs: Array, support: Array) -> Array:
        """From and to (trace, mode) arrays on the traces `support`."""
        full = np.zeros((self._traces, len(self._to_samples)), rhs.dtype)
        full[support] = rhs @ self._to_samples.T
        full[self._inside] = self._cycle(0, full[self._inside])
        return full[support] @ self._to_samples

    def _cycle(self, depth: int, rhs: Array) -> Array:
        level = self._levels[depth]

        def relax(residual: Array) -> Array:
            out = np.empty_like(residual)
            for traces, inverse in level.blocks:
                out[traces] = residual[traces] @ inverse
            return out

        def left(x: Array) -> Array:
            return rhs - level.lateral @ x - ((x @ self._rows.T) * level.weights) @ self._rows

        x = relax(rhs)
        if level.prolong is not None:
            x += level.prolong @ self._cycle(depth + 1, level.prolong.T @ left(x))
            x += relax(left(x))
        return x


def _interpolation(size: int) -> sparse.csr_array:
    """Linear interpolation from every second node."""
    fine = np.arange(size)
    count = (size + 1) // 2
    coarse = np.r_[fine // 2, np.minimum((fine + 1) // 2, count - 1)]
    return sparse.csr_array((np.full(2 * size, 0.5), (np.r_[fine, fine], coarse)), (size, count))
