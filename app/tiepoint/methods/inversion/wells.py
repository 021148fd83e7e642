"""The wells as a low-rank update of the Kronecker system (the Woodbury identity)."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy.linalg.blas import dtrsv
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import LinearOperator, cg

from tiepoint.methods.inversion.crowds import as_if_vertical, responder
from tiepoint.methods.inversion.lateral import Cells, Correlation, greens, skeleton
from tiepoint.methods.inversion.modes import Modes
from tiepoint.survey.arrays import Array
from tiepoint.survey.progress import report
from tiepoint.survey.well import WellSamples

MOST_DENSE = 2500  # samples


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
        self.tolerance, self.solved = 1e-6, True  # of the iteration in `solve`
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
        """The same well samples and lateral prior, with other vertical modes."""
        return WellSystem(self.samples, self.variance, modes, self.precision, self._correlation)

    @cached_property
    def rows_by_trace(self) -> list[Array]:
        """For each of `cells`, the indices of the well samples on that trace."""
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
        """The lateral correlation of the part outside the modes; by default the prior's."""
        return self._correlation or Correlation(self.precision)

    @cached_property
    def _lateral(self) -> Array:
        return self.correlation.between(self.cells, self.cells)

    def noise(self, rows: Array | slice = slice(None)) -> Array:
        """The covariance of the well samples about what the modes can explain."""
        k, trace = self.samples.k[rows], self.trace_of[rows]
        if self.modes.unseen is None:
            return np.diag(self.variance[rows])
        out = self.modes.unseen.take(k, 0).take(k, 1)
        out *= self._lateral.take(trace, 0).take(trace, 1)
        out[np.diag_indices_from(out)] += self.variance[rows]
        return out

    def _greens(self, cells: Cells) -> tuple[Array, Array]:
        """B between some cells and the wells' traces, as (cell, trace, term) and (term, mode)."""
        strengths, mix = skeleton(self.modes.strength, self.precision, 1e-12)
        return greens(self.precision, strengths, cells, self.cells), mix

    @cached_property
    def _own(self) -> tuple[Array, Array]:
        return self._greens(self.cells)

    def response(self, cells: Cells) -> Callable[[Array], Array]:
        """From weights to the modes that they add at some cells: (cell, mode)."""
        if len(cells[0]) * len(self.cells[0]) * self.modes.count >= 8_000_000:
            respond = responder(
                self.modes.strength, self.precision, cells, self.cells, self.tolerance
            )
            return lambda weights: respond(self.spread(weights))
        green, mix = self._own if cells is self.cells else self._greens(cells)
        by_mode = np.ascontiguousarray(np.moveaxis(green @ mix, 2, 0))
        return lambda weights: (by_mode @ self.spread(weights).T[..., None])[..., 0].T

    def kriged(self, weights: Array, cells: Cells) -> Array:
        """What these weights add to the reflectivity at a few cells: (cell, time)."""
        out = self.response(cells)(weights) @ self.modes.loading.T
        if self.modes.unseen is not None:
            out += (
                self.correlation.between(cells, self.cells)
                @ self.by_trace(weights)
                @ self.modes.unseen
            )
        return out

    @cached_property
    def factor(self) -> Array:
        """The upper Cholesky factor U of the whole matrix: K = UᵀU."""
        green, mix = self._own
        out, loading = self.noise(), self.modes.loading[self.samples.k]
        for n, own in enumerate(self.rows_by_trace):
            lower = slice(own[-1] + 1)  # the factor reads only the lower triangle
            out[own, lower] += (
                loading[own] @ ((green[n] @ mix)[self.trace_of[lower]] * loading[lower]).T
            )
        # Keeps the factor real when samples share a cell and their variance is all but zero.
        out[np.diag_indices_from(out)] *= 1 + 1e-11
        return np.linalg.cholesky(out).T  # numpy's releases the GIL; scipy's does not

    @cached_property
    def clusters(self) -> list[Array]:
        """The traces that lie side by side, as those of one deviated well do."""
        beside = np.maximum(*(np.abs(np.subtract.outer(index, index)) for index in self.cells)) <= 2
        count, labels = connected_components(beside)
        return [np.flatnonzero(labels == n) for n in range(count)]

    def _holes(self) -> Array:
        """A number for each sample's well, such that no well has two samples at one time."""
        cluster = np.empty(len(self.cells[0]), int)
        for n, traces in enumerate(self.clusters):
            cluster[traces] = n
        slot = cluster[self.trace_of] * len(self.modes.loading) + self.samples.k
        order, turn = np.argsort(slot, kind="stable"), np.empty(len(slot), int)
        turn[order] = np.arange(len(slot)) - np.searchsorted(slot[order], slot[order])
        return np.asarray(
            np.unique(cluster[self.trace_of] * len(slot) + turn, return_inverse=True)[1]
        )

    def _by_wave(self, cells: Cells, waves: Array) -> Array:
        strengths, mix = skeleton(self.modes.strength, self.precision, 1e-9)
        shares = mix @ np.square(self.modes.loading.T @ waves)
        out = np.tensordot(shares, greens(self.precision, strengths, cells, cells), (0, 2))
        if self.modes.unseen is not None:
            unseen = np.maximum(np.sum(waves * (self.modes.unseen @ waves), axis=0), 0)
            out += unseen[:, None, None] * self.correlation.between(cells, cells)
        return out

    @cached_property
    def _iterative(self) -> tuple[LinearOperator, LinearOperator]:
        """K, and nearly its inverse."""
        report("Preparing the wells")
        at, count = self.samples, len(self.modes.loading)
        nearly = as_if_vertical(
            self._holes(), at.k, (at.i, at.j), self.variance, count, self._by_wave
        )
        respond = self.response(self.cells)
        unseen = self.modes.unseen

        def apply(weights: Array) -> Array:
            out = self.pick(respond(weights)) + self.variance * weights
            if unseen is not None:
                out += (self._lateral @ self.by_trace(weights) @ unseen)[
                    self.trace_of, self.samples.k
                ]
            return out

        def precondition(misfit: Array) -> Array:
            report("Fitting the wells")
            return nearly(misfit)

        shape = (len(self.samples),) * 2
        return LinearOperator(shape, apply, dtype=float), LinearOperator(
            shape, precondition, dtype=float
        )

    def solve(self, misfit: Array) -> Array:
        """K⁻¹ times a misfit. Too many samples for one dense factor get an iteration of their own."""
        if len(self.samples) <= MOST_DENSE:
            return _through(self.factor, misfit)
        matrix, preconditioner = self._iterative
        weights, failed = cg(matrix, misfit, M=preconditioner, rtol=self.tolerance, maxiter=3000)
        self.solved &= not failed
        return weights


def _through(factor: Array, values: Array) -> Array:
    return dtrsv(factor, dtrsv(factor, values, trans=1))
