"""Conjugate gradients (Hestenes and Stiefel, 1952): the one loop behind every inversion.

For A x = b, with the residual r = b − A x and a preconditioner M, each iteration is

    z = M⁻¹r,   β = r·z / (r·z)₋₁,   p ← z + β p,   α = r·z / p·Ap,   x ← x + α p,   r ← r − α Ap

A p is carried along as A z + β A p, because a preconditioner that is nearly exact can give A z far
more cheaply, and more accurately, than A itself.
"""

from collections.abc import Iterator, Sequence
from typing import Protocol

import numpy as np
from scipy.linalg import eigvalsh_tridiagonal

from tiepoint.methods.inversion.cubes import Cube, update

Vector = Sequence[Cube]  # the parts of an unknown, which are scaled and added alike


class Lanczos:
    """The smallest eigenvalue of M⁻¹A that conjugate gradients has met, from its own α and β."""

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


class Equations(Protocol):
    """A system part-way solved. The loop changes `answer` and `residual` in place."""

    answer: Vector
    residual: Cube

    def precondition(self) -> Vector:
        """z = M⁻¹r, in new arrays."""

    def times(self, z: Vector) -> Cube:
        """A z, for the z that was last made, in the form of the residual."""

    def dot(self, residual: Cube, z: Vector) -> float: ...

    def error(self, z: Vector, energy: float, lanczos: Lanczos) -> tuple[float, bool]:
        """The answer's relative error, given r·z; and whether rounding leaves no more to gain."""


def conjugate_gradients(equations: Equations) -> Iterator[float]:
    """Yields the error before each step, for as long as steps are wanted and can improve it."""
    lanczos, previous = Lanczos(), np.inf
    direction: Vector = ()
    while True:
        z = equations.precondition()
        energy = equations.dot(equations.residual, z)
        error, spent = equations.error(z, energy, lanczos)
        yield error
        if spent:
            return
        beta = energy / previous
        if not direction:
            direction, product = z, equations.times(z)
        else:
            for old, new in zip((*direction, product), (*z, equations.times(z))):
                update(old, beta, new, 1)
        del z
        curvature = equations.dot(product, direction)
        if curvature <= 0:
            return
        alpha, previous = energy / curvature, energy
        lanczos.add(alpha, beta)
        for part, step in zip(equations.answer, direction):
            update(part, 1, step, alpha)
        update(equations.residual, 1, product, -alpha)
