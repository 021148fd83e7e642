"""The wells as a low-rank update of the Kronecker system (the Woodbury identity)."""

from functools import cached_property

import numpy as np
from scipy.linalg import cho_solve

from tiepoint.methods.inversion.lateral import Cells, Correlation, greens
from tiepoint.methods.inversion.modes import Modes
from tiepoint.survey.arrays import Array
from tiepoint.survey.well import WellSamples


class WellSystem:
    """K = P B Pᵀ + noise, where B is the covariance that a full cube of seismic leaves.

    `correlation` is the lateral correlation of the part that the modes leave unseen, if any.
    """

    def __init__(
        self,
        samples: WellSamples,
        variance: Array,
        modes: Modes,
        precision: Array,
        correlation: Correlation | None = None,
    ) -> None:
        self.samples, self.variance = samples, variance
        self.modes, self.precision = modes, precision
        self._correlation = correlation
        cells, self.trace_of = np.unique(
            samples.i * precision.shape[1] + samples.j, return_inverse=True
        )
        self.cells: Cells = np.divmod(cells, precision.shape[1])

    def where(self, keep: Array) -> "WellSystem":
        return WellSystem(
            self.samples.where(keep),
            self.variance[keep],
            self.modes,
            self.precision,
            self._correlation,
        )

    def under(self, modes: Modes) -> "WellSystem":
        return WellSystem(self.samples, self.variance, modes, self.precision, self._correlation)

    @cached_property
    def rows_by_trace(self) -> list[Array]:
        return np.split(
            np.argsort(self.trace_of, kind="stable"), np.cumsum(np.bincount(self.trace_of))[:-1]
        )

    def by_trace(self, weights: Array) -> Array:
        """Pᵀ, on the wells' own traces: (trace, time)."""
        shape = len(self.cells[0]), len(self.modes.loading)
        flat = self.trace_of * shape[1] + self.samples.k
        return np.bincount(flat, weights, shape[0] * shape[1]).reshape(shape)

    def pick(self, modes_at_wells: Array) -> Array:
        """The well samples of a field given as (trace, mode)."""
        return (modes_at_wells @ self.modes.loading.T)[self.trace_of, self.samples.k]

    def spread(self, weights: Array) -> Array:
        """The adjoint of `pick`."""
        return self.by_trace(weights) @ self.modes.loading

    @cached_property
    def correlation(self) -> Correlation:
        return self._correlation or Correlation(self.precision)

    def noise(self) -> Array:
        """The covariance of the well samples about what the modes can explain."""
        out = np.diag(self.variance)
        if self.modes.unseen is not None:
            k, trace = self.samples.k, self.trace_of
            lateral = self.correlation.between(self.cells, self.cells)
            out += self.modes.unseen[np.ix_(k, k)] * lateral[np.ix_(trace, trace)]
        return out

    def kriged(self, weights: Array, cells: Cells) -> Array:
        """What these weights add to the reflectivity at a few cells: (cell, time)."""
        green = greens(self.precision, self.modes.strength, cells, self.cells)
        out = np.einsum("cwm,wm->cm", green, self.spread(weights)) @ self.modes.loading.T
        if self.modes.unseen is not None:
            out += (
                self.correlation.between(cells, self.cells)
                @ self.by_trace(weights)
                @ self.modes.unseen
            )
        return out

    def matrix(self) -> Array:
        green = greens(self.precision, self.modes.strength, self.cells, self.cells)
        rows = self.modes.loading[self.samples.k]
        out = self.noise()
        for trace, own in enumerate(self.rows_by_trace):
            out[own] += rows[own] @ (green[trace, self.trace_of] * rows).T
        return out

    @cached_property
    def factor(self) -> Array:
        """The upper Cholesky factor of K."""
        matrix = self.matrix()
        # Keeps the factor real when samples share a cell and their variance is all but zero.
        matrix[np.diag_indices_from(matrix)] *= 1 + 1e-13
        return np.linalg.cholesky(matrix).T  # numpy's releases the GIL; scipy's does not

    def solve(self, misfit: Array) -> Array:
        return cho_solve((self.factor, False), misfit, check_finite=False)
