"""Conjugate gradients on (HᵀN⁻¹H + PᵀP/σP² + Q) f = HᵀN⁻¹s + Pᵀd/σP², in the vertical modes.

The preconditioner M is the same system on a full rectangle of live traces, which the DCT and one
factor of the wells invert exactly. Since M z = r, the product A z is r + E z, where E is what the
gaps change. So neither the stiff prior nor 1/σP² is ever applied, float32 is enough, and the
residual lives only on the traces that the gaps touch.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.linalg import cho_factor, cho_solve, eigvalsh_tridiagonal

from tiepoint.methods.inversion.gaps import Gaps
from tiepoint.methods.inversion.holes import Multigrid
from tiepoint.methods.inversion.lateral import FewTraces, to_traces, to_wavenumbers
from tiepoint.methods.inversion.modes import Modes
from tiepoint.methods.inversion.wells import WellSystem
from tiepoint.survey.arrays import Array

SMALL = 200_000  # samples; below this, double precision costs nothing that anyone would notice
SAFETY = 2.0  # on the error estimate, which is not a bound


@dataclass(frozen=True, eq=False)
class Iterate:
    """The answer so far: the modes on every trace, and the kriging weight of each well sample.

    The next iteration overwrites both arrays. `error` estimates the relative error.
    """

    field: Array
    weights: Array
    iteration: int
    error: float


class Kronecker:
    """M⁻¹: the exact solution where every trace of the rectangle is live."""

    def __init__(self, modes: Modes, precision: Array, wells: WellSystem | None, dtype: type):
        self.modes, self.precision, self.wells, self.dtype = modes, precision, wells, dtype
        self._diagonal: Array = precision.astype(dtype)[:, :, None] + modes.strength.astype(dtype)
        if wells:
            self._at_wells = FewTraces(self._diagonal.shape[:2], wells.cells, dtype)

    def solve(self, rhs: Array, logs: Array | float) -> tuple[Array, Array]:
        """The field and the well weights for a right-hand side, which is overwritten."""
        spectrum = to_wavenumbers(rhs, overwrite=True)
        spectrum /= self._diagonal
        weights = np.zeros(0)
        if self.wells:
            weights = self.wells.solve(logs - self.wells.pick(self._at_wells.read(spectrum)))
            update = self._at_wells.spread(self.wells.spread(weights))
            update /= self._diagonal
            spectrum += update
        return to_traces(spectrum, overwrite=True), weights


def preconditioned(
    rhs: Array,
    kronecker: Kronecker,
    gaps: Gaps,
    holes: Multigrid | None = None,
    start: Array | None = None,
) -> Iterator[Iterate]:
    """Iterates, for as long as they are asked for and can improve. `rhs` is overwritten.

    `start` is a guess at what the missing seismic would add to `rhs`, from an earlier answer.
    """
    logs = kronecker.wells.samples.reflectivity if kronecker.wells else 0.0
    if start is not None:
        rhs.reshape(-1, rhs.shape[2])[gaps.support] += start
    x, weights = kronecker.solve(rhs, logs)
    floor = 50 * float(np.finfo(kronecker.dtype).eps)
    residual = -gaps.apply(x)
    if start is not None:
        residual -= start
    if not residual.any():
        yield Iterate(x, weights, 1, floor)
        return
    p, p_weights, product = np.zeros_like(x), np.zeros_like(weights), np.zeros_like(residual)
    lanczos, previous = Lanczos(), np.inf

    def on_support(field: Array) -> Array:
        return field.reshape(-1, field.shape[2])[gaps.support]

    def solve(source: Array) -> tuple[Array, Array]:
        whole = np.zeros_like(x)
        whole.reshape(-1, x.shape[2])[gaps.support] = source
        return kronecker.solve(whole, 0.0)

    while True:
        source = residual
        if holes:  # M⁻¹, the V-cycle on what that leaves, and M⁻¹ again: symmetric Schwarz
            left = gaps.missing(on_support(solve(residual)[0]))
            source = residual + left + gaps.missing(holes.solve(left, gaps.support))
        z, z_weights = solve(source)
        energy = _dot(residual, on_support(z))
        size = _norm(z, gaps.inside) / max(_norm(x, gaps.inside), 1e-300)
        spent = energy <= 0 or size < 1e-4 * floor * lanczos.smallest()
        error = max(floor, SAFETY * size / lanczos.smallest())
        # Until a step has been taken, nothing is known of how slow the slowest error is.
        trusted = spent or lanczos.steps >= 2
        yield Iterate(x, weights, lanczos.steps + 1, error if trusted else max(error, 1.0))
        if spent:
            return
        beta = energy / previous
        for direction, new in ((product, source + gaps.apply(z)), (p, z), (p_weights, z_weights)):
            direction *= beta
            direction += new
        curvature = _dot(product, on_support(p))
        if curvature <= 0:
            return
        alpha, previous = energy / curvature, energy
        lanczos.add(alpha, beta)
        x += np.multiply(p, alpha, out=z)
        weights += alpha * p_weights
        residual -= alpha * product


def plain(
    rhs: Array, modes: Modes, precision: Array, wells: WellSystem | None, gaps: Gaps
) -> Iterator[Iterate]:
    """Conjugate gradients with no preconditioner, as in the papers: the baseline.

    Its `error` is a true bound, the residual over the prior's smallest eigenvalue.
    """
    weigh: Callable[[Array], Array] = np.asarray
    if wells and modes.unseen is None:
        weigh = (1 / wells.variance).__mul__
    elif wells:
        factor = cho_factor(wells.noise())
        weigh = lambda misfit: cho_solve(factor, misfit)  # noqa: E731
    diagonal = precision[:, :, None] + modes.strength

    def apply(field: Array) -> Array:
        out = to_traces(to_wavenumbers(field) * diagonal, overwrite=True)
        out.reshape(-1, modes.count)[gaps.support] += gaps.apply(field)
        if wells:
            out[wells.cells] += wells.spread(weigh(wells.pick(field[wells.cells])))
        out[~gaps.inside] = 0
        return out

    residual = rhs.astype(float)
    if wells:
        residual[wells.cells] += wells.spread(weigh(wells.samples.reflectivity))
    x, p, energy = np.zeros_like(residual), residual.copy(), _dot(residual, residual)
    iteration, weights = 0, np.zeros(0)
    while True:
        iteration += 1
        if energy > 0:
            product = apply(p)
            alpha = energy / _dot(p, product)
            x += alpha * p
            residual -= alpha * product
            energy, previous = _dot(residual, residual), energy
            p = residual + energy / previous * p
        if wells:
            weights = weigh(wells.samples.reflectivity - wells.pick(x[wells.cells]))
        bound = np.sqrt(energy) / precision.min() / max(_norm(x, gaps.inside), 1e-300)
        yield Iterate(x, weights, iteration, float(bound))
        if energy == 0:
            return


class Lanczos:
    """The smallest eigenvalue of M⁻¹A that conjugate gradients has met, from its own steps."""

    def __init__(self) -> None:
        self._alpha: list[float] = []
        self._beta: list[float] = []

    @property
    def steps(self) -> int:
        return len(self._alpha)

    def add(self, alpha: float, beta: float) -> None:
        self._alpha.append(alpha)
        self._beta.append(beta)

    def smallest(self) -> float:
        if not self._alpha:
            return 1.0
        alpha, beta = np.array(self._alpha), np.array(self._beta[1:])
        diagonal = 1 / alpha + np.r_[0, beta / alpha[:-1]]
        lowest = eigvalsh_tridiagonal(diagonal, np.sqrt(beta) / alpha[:-1], "i", (0, 0))[0]
        return float(np.clip(lowest, 1e-16, 1))


def _dot(a: Array, b: Array) -> float:
    return float(np.einsum("...m,...m->...", a, b).sum(dtype=float))


def _norm(field: Array, inside: Array) -> float:
    return float(np.sqrt(np.einsum("ijm,ijm->ij", field, field)[inside].sum(dtype=float)))
