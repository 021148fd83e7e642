"""The same solve, for a cube that does not fit in memory. There are no tiles, and so no seams.

Without wells and dead traces each vertical mode is a 2-D problem of its own, so the cube is swept
a few modes at a time. Wells and dead traces couple the modes, but only through their own traces,
and conjugate gradients needs to hold nothing more than those.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tiepoint.methods.inversion.lateral import Cells, to_traces, to_wavenumbers
from tiepoint.methods.inversion.posterior import System
from tiepoint.methods.inversion.solver import SAFETY, Lanczos
from tiepoint.survey.arrays import Array

ROUNDING = 6e-6  # of single precision, as in `solver`


@dataclass(frozen=True, eq=False)
class Sweep:
    """One pass of (λ + Q)⁻¹ over every mode.

    Its right-hand side is the seismic's if `with_seismic`, plus `sources` on a few traces. It
    returns the answer at `cells`, and keeps all of it if `final`.
    """

    precision: Array
    strength: Array
    sources: tuple[tuple[Cells, Array], ...]
    cells: Cells
    with_seismic: bool = False
    final: bool = False

    def solve(self, rhs: Array | None, modes: slice) -> Array:
        """For some of the modes. `rhs` is overwritten."""
        strength = self.strength[modes].astype(np.float32)
        rhs = np.zeros((*self.precision.shape, len(strength)), np.float32) if rhs is None else rhs
        for cells, values in self.sources:
            rhs[cells] += values[:, modes]
        spectrum = to_wavenumbers(rhs, overwrite=True)
        for row, precision in zip(spectrum, self.precision.astype(np.float32)):
            row /= precision[:, None] + strength
        return to_traces(spectrum, overwrite=True)


# Runs a sweep, and returns its answer at the sweep's cells and its whole sum of squares.
Sweeper = Callable[[Sweep], tuple[Array, float]]


def streamed(
    system: System, run: Sweeper, tolerance: float, most: int
) -> Iterator[tuple[float, Array]]:
    """Yields the estimated error and the wells' weights at each iteration; then keeps the answer."""
    wells, strength = system.wells, system.modes.strength
    dead: Any = np.nonzero(~system.live & strength.any())
    cells: Any = tuple(
        np.r_[a, b].astype(int) for a, b in zip(dead, wells.cells if wells else ([], []))
    )
    sweep, count = Sweep(system.precision, strength, (), cells), len(dead[0])
    respond = wells.response(dead) if wells and count else None

    def solve(request: Sweep, logs: Array | float) -> tuple[Array, Array, float]:
        values, energy = run(request)
        weights = wells.solve(logs - wells.pick(values[count:])) if wells else np.zeros(0)
        return values[:count] + (respond(weights) if respond else 0), weights, energy

    x, weights, size = np.zeros((0, len(strength))), np.zeros(0), 1.0
    if len(cells[0]):
        x, weights, size = solve(
            replace(sweep, with_seismic=True), wells.samples.reflectivity if wells else 0
        )
    residual = (strength * x).astype(np.float32)
    added, lanczos, previous = np.zeros_like(residual), Lanczos(), np.inf
    p, product, p_source, p_weights = (
        np.zeros_like(v) for v in (residual, residual, residual, weights)
    )
    while True:
        error = ROUNDING
        if residual.any():
            z, z_weights, z_size = solve(replace(sweep, sources=((dead, residual),)), 0)
            error = max(ROUNDING, SAFETY * np.sqrt(z_size / size) / lanczos.smallest())
            error = error if lanczos.steps >= 2 or error == ROUNDING else max(error, 1.0)
        yield error, weights
        if error <= tolerance or lanczos.steps + 1 >= most:
            break
        energy = float(np.vdot(residual, z))
        beta = energy / previous
        for direction, new in (
            (product, residual - strength * z),
            (p, z),
            (p_source, residual),
            (p_weights, z_weights),
        ):
            direction *= beta
            direction += new
        alpha, previous = energy / float(np.vdot(product, p)), energy
        lanczos.add(alpha, beta)
        added += alpha * p_source
        weights = weights + alpha * p_weights
        residual -= alpha * product
    sources = ((dead, added), *([(wells.cells, wells.spread(weights))] if wells else []))
    run(replace(sweep, sources=sources, with_seismic=True, final=True))
