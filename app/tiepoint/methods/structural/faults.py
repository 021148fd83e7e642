"""Faults that step two or more horizons, carried between them as dipping planes.

A horizon says where a fault cuts that one level. Carried straight up and down the trace, its step
would draw a vertical fault beside the real one.
"""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import distance_transform_edt, gaussian_filter, median_filter

from tiepoint.methods.horizons.flattening import Flattening
from tiepoint.methods.inversion.lateral import laplacian_eigenvalues, to_traces, to_wavenumbers
from tiepoint.methods.slopes import lateral_axes, neighbours
from tiepoint.survey.arrays import Array

LEAST_THROW = 2.5  # samples, from one trace to the next, beyond the local dip
MOST_LEAN = 1.5  # metres sideways for each ms down: a dip of 45° at 3000 m/s


@dataclass(frozen=True, eq=False)
class Faulted(Flattening):
    """`throws_ms` is the part of each horizon that its faults make. `lean` is how far the nearest
    fault moves along each lateral axis, in traces for each ms down. `to_flat` knows nothing of it.
    """

    throws_ms: Array
    lean: Array

    def to_true(self, i: Array, j: Array, flat_ms: Array) -> Array:
        """Each horizon's throw is read where the fault's plane through the sample meets that horizon."""
        out = np.array(super().to_true(i, j, flat_ms))
        leans = [lean[i, j, None].astype(np.float32) for lean in self.lean]
        for unit, level, throws in zip(np.eye(len(self.flat_ms)), self.flat_ms, self.throws_ms):
            below = (level - flat_ms).astype(np.float32)
            a, b = (
                np.clip(
                    np.rint(cell[:, None].astype(np.float32) + lean * below), 0, size - 1
                ).astype(np.int32)
                for cell, lean, size in zip((i, j), leans, throws.shape)
            )
            moved = throws.take(a * throws.shape[1] + b) - throws[i, j, None]
            out += np.interp(flat_ms, self.flat_ms, unit) * moved
        return out


def with_fault_planes(
    horizons: Flattening, interval_ms: float, spacing_m: tuple[float, float]
) -> Flattening:
    """Each step is joined to the nearest one in the next horizon, if that has the same sense."""
    if not horizons.stretches:
        return horizons
    steps = np.array([_steps(surface, interval_ms) for surface in horizons.true_ms])
    shape, bins_m = steps.shape[2:], np.reshape(spacing_m, (2, 1, 1))
    total, count = np.zeros((2, *shape)), np.zeros(shape)
    for upper, lower, thickness in zip(steps, steps[1:], np.diff(horizons.flat_ms)):
        if upper.any() and lower.any():
            above = _nearest(upper)
            below = _nearest(lower)[:, *above]
            lean = (below - above) / thickness
            first, second = (gaussian_filter(step, 1.5, axes=(1, 2)) for step in (upper, lower))
            is_alike = np.sum(first[:, *above] * second[:, *below], axis=0) > 0
            is_one_fault = is_alike & (np.hypot(*(lean * bins_m)) < MOST_LEAN)
            total += is_one_fault * lean
            count += is_one_fault
    if not count.any():
        return horizons
    lean = gaussian_filter(total / np.maximum(count, 1), 3, axes=(1, 2))
    return Faulted(
        horizons.flat_ms, horizons.true_ms, np.ascontiguousarray(_integrated(steps)), lean
    )


def _steps(surface: Array, interval_ms: float) -> Array:
    """The throw from each trace to the next, and zero where there is only dip: (axis, i, j)."""
    out = np.zeros((2, *surface.shape))
    for axis in lateral_axes(surface.shape):
        change = np.diff(surface, axis=axis)
        change -= median_filter(change, 7, axes=axis)
        neighbours(out[axis], axis)[0][:] = change * (np.abs(change) > LEAST_THROW * interval_ms)
    return out


def _nearest(steps: Array) -> Array:
    """The cell of the nearest step to each: (axis, i, j)."""
    return np.asarray(
        distance_transform_edt(~steps.any(axis=0), return_distances=False, return_indices=True)
    )


def _integrated(steps: Array) -> Array:
    """For each horizon, the surface whose slopes are nearest to its steps: ∇²h = ∇·q."""
    divergence = -np.diff(steps[:, 0], axis=1, prepend=0) - np.diff(steps[:, 1], axis=2, prepend=0)
    eigenvalues = np.add(*laplacian_eigenvalues(steps.shape[2:]))
    eigenvalues[0, 0] = np.inf
    spectrum = to_wavenumbers(np.moveaxis(divergence, 0, 2)) / eigenvalues[..., None]
    return np.moveaxis(to_traces(spectrum), 2, 0)
