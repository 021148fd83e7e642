"""The most probable m = ln(impedance), by linearised ADMM (Boyd and others, 2011).

With u = m − m₀ and v = m − d₀, where m₀ is the background and d₀ the wells' detail in it, minimise

    ½‖F m − s‖²ɴ + ½‖P m − d‖²/σP² + ½ ε‖u‖² + Σ a·H(∂v/∂t) + Σ b·H(K v)

K is the difference along the beds, and H is Huber's function: |x| but for a rounded foot. So a jump
at a fault or a boundary costs no more than a ramp, and stays sharp.

Dips, faults and unconformities enter only through K and the weights a and b, sample by sample. Each
iteration replaces KᵀK by a constant-coefficient bound, which leaves the papers' joint problem:
vertical modes, a lateral DCT and the wells as a low-rank update solve it exactly.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from scipy.sparse import csr_array

from tiepoint.methods import slopes as dips
from tiepoint.methods.inversion.lateral import (
    FewTraces,
    laplacian_eigenvalues,
    to_traces,
    to_wavenumbers,
)
from tiepoint.methods.inversion.modes import Modes
from tiepoint.methods.inversion.wells import WellSystem
from tiepoint.survey.arrays import Array
from tiepoint.survey.well import WellSamples

REWEIGHT_AT = (8, 16)  # iterations; the slopes and the edges are then taken from the answer itself
FEWEST_ITERATIONS, MOST_ITERATIONS = 24, 150
PENALTY = 0.25  # ADMM's ρ, over a divided by the typical step. It sets only the speed
SLOPE_BOUND = 0.6  # of ρ, for each lateral axis: bounds the vertical part of KᵀK
EDGE = 3.0  # typical steps; a jump this large pays half the price
SLOPE_WIDTH = 1.5, 1.5, 3.0  # traces and samples


@dataclass(frozen=True)
class Weights:
    """`step` is the typical change of v from one sample to the next, and `vertical` is a.

    `lateral` is b, and `background` is ε. `blockiness` runs from 0, smooth, to 1, blocky.
    """

    step: float
    vertical: float
    lateral: float
    background: float
    blockiness: float

    @property
    def penalty(self) -> float:
        return PENALTY * np.sqrt(self.vertical * self.lateral / 3) / self.step


@dataclass(frozen=True, eq=False)
class Vertical:
    """What every trace shares: F, and the eigenvectors of one trace's part of the normal equations.

    `analysis` takes a trace of seismic to FᵀN⁻¹s in them.
    """

    forward: Array
    strength: Array
    vectors: Array
    analysis: Array
    stiffness: float  # the weight of (∂/∂t)² that ADMM adds

    @classmethod
    def of(cls, forward: Array, noise: Array, weights: Weights, axes: int) -> "Vertical":
        """`noise` is the covariance of the seismic's noise, and `axes` counts the lateral axes."""
        count = len(forward)
        weighed = np.linalg.solve(noise, forward)
        difference = np.diff(np.eye(count), axis=0)
        stiffness = weights.penalty * (1 + SLOPE_BOUND * axes)
        matrix = forward.T @ weighed + stiffness * difference.T @ difference
        strength, vectors = np.linalg.eigh(matrix)
        strength = np.maximum(strength, 0) + weights.background
        single = (values.astype(np.float32) for values in (forward, weighed @ vectors))
        return cls(next(single), strength, vectors, next(single), float(stiffness))


@dataclass(frozen=True, eq=False)
class Block:
    """A rectangle of traces to invert. Cubes are (inline, crossline, time), in single precision.

    `seismic` holds a first guess where it is `missing`. `logs` are of ln(impedance), each sample
    with its `log_variance`. `slopes`, and those `expected` from horizons, are by
    lateral axis. `free` marks the links that
    cross a fault or an unconformity, and under the key 2 the vertical steps that do: those cost nothing.
    """

    seismic: Array
    missing: Array
    background: Array
    detail: Array
    slopes: dict[int, Array]
    logs: WellSamples
    log_variance: Array
    free: dict[int, Array] = field(default_factory=dict)
    expected: dict[int, Array] = field(default_factory=dict)
    follow_dip: bool = True


class _Term:
    """One sum of weighted Huber functions, and its scaled dual variable."""

    def __init__(
        self,
        shape: tuple[int, ...],
        weight: float,
        step: float,
        weights: Weights,
        free: Array | None,
    ) -> None:
        self._dual = np.zeros(shape, np.float32)
        self._full = np.float32(weight / weights.penalty) * (1 if free is None else ~free)
        self._limit, self._edge = self._full, EDGE * weights.step / max(weights.blockiness, 1e-3)
        foot = 2 * step * (1 - weights.blockiness) ** 2
        self._shrink = np.float32(1 / (1 + weights.penalty * foot / weight))

    def reweigh(self, change: Array) -> None:
        """w = 1/(1 + |x|/edge), so that a jump that is already large is not worn down."""
        self._limit = (self._full / (1 + np.abs(change) / self._edge)).astype(np.float32)

    def pull(self, change: Array) -> Array:
        """The shrinkage, and the dual's update. Returns x − z + dual, and overwrites `change`."""
        change += self._dual
        change *= self._shrink
        np.minimum(change, self._limit, out=change)
        np.maximum(change, -self._limit, out=change)
        out, self._dual = self._dual, change
        out -= change
        return np.subtract(change, out, out=out)


def iterate(block: Block, vertical: Vertical, weights: Weights) -> Iterator[tuple[Array, float]]:
    """Yields u = m − m₀ in a new array, and its RMS change: the relative change of impedance."""
    shape, count, rho = block.seismic.shape, block.seismic.shape[2], np.float32(weights.penalty)
    vectors = vertical.vectors.astype(np.float32)
    lateral = weights.penalty * np.add(*laplacian_eigenvalues((shape[0], shape[1])))
    diagonal = (lateral[..., None] + vertical.strength).astype(np.float32)
    wells = _wells(block, vertical, lateral)
    at_wells = FewTraces((shape[0], shape[1]), wells.cells, np.float32) if wells else None
    unexplained = block.seismic - _times(block.background, vertical.forward.T)
    data = _times(unexplained, vertical.analysis)
    gaps = np.nonzero(block.missing.any(axis=2))
    holes, unexplained = block.missing[gaps], unexplained[gaps]

    slopes = dict(block.slopes)
    operators = {axis: _unit_steps(found, axis) for axis, found in slopes.items()}
    down = _Term(
        (*shape[:2], count - 1), weights.vertical, weights.step, weights, block.free.get(2)
    )
    along = {
        axis: _Term(found.shape, weights.lateral, weights.step / 3, weights, block.free.get(axis))
        for axis, found in slopes.items()
    }
    smooth = block.background - block.detail
    u, spectrum, pull = (np.zeros(shape, np.float32) for _ in range(3))
    for iteration in range(MOST_ITERATIONS):
        rhs = _times(pull, vectors)
        rhs += data
        spectrum *= lateral.astype(np.float32)[..., None]
        spectrum += to_wavenumbers(rhs, overwrite=True)
        spectrum /= diagonal
        if wells and at_wells:
            misfit = wells.samples.reflectivity - wells.pick(at_wells.read(spectrum))
            spectrum += at_wells.spread(wells.spread(wells.solve(misfit))) / diagonal
        last, u = u, _times(to_traces(spectrum), vectors.T)
        step = (u[::2, ::2] - last[::2, ::2]).ravel()
        yield u, float(np.sqrt(step @ step / step.size))

        if len(holes):  # where there is no seismic, the answer's own stands in for it
            filled = np.where(holes, u[gaps] @ vertical.forward.T, unexplained)
            data[gaps] = filled @ vertical.analysis
        v = u + smooth
        if iteration in REWEIGHT_AT:
            down.reweigh(np.diff(v))
            for axis in slopes:
                if block.follow_dip:
                    slopes[axis] = dips.refined(
                        u + block.background,
                        axis,
                        slopes[axis],
                        SLOPE_WIDTH,
                        block.expected.get(axis),
                    )
                    operators[axis] = _unit_steps(slopes[axis], axis)
                along[axis].reweigh((operators[axis] @ v.ravel()).reshape(slopes[axis].shape))
        flux = np.diff(u)
        flux *= np.float32(vertical.stiffness) / rho
        flux -= down.pull(np.diff(v))
        pull[..., :-1], pull[..., -1] = -flux, 0
        pull[..., 1:] += flux
        for axis, operator in operators.items():
            change = (operator @ v.ravel()).reshape(slopes[axis].shape)
            pull -= (operator.T @ along[axis].pull(change).ravel()).reshape(shape)
        pull *= rho


def has_settled(changes: list[float], tolerance: float) -> bool:
    """Whether the edges have been found, and the last iteration changed little."""
    return len(changes) >= FEWEST_ITERATIONS and changes[-1] <= tolerance


def _times(cube: Array, matrix: Array) -> Array:
    return (cube.reshape(-1, cube.shape[2]) @ matrix).reshape(*cube.shape[:2], -1)


def _unit_steps(slopes: Array, axis: int) -> csr_array:
    """K for a step of unit length along the bed, so that KᵀK is bounded however steep that is."""
    return dips.along_beds(slopes, axis, 1 / np.sqrt(1 + slopes**2))


def _wells(block: Block, vertical: Vertical, lateral: Array) -> WellSystem | None:
    if not len(at := block.logs):
        return None
    departures = WellSamples(at.i, at.j, at.k, at.reflectivity - block.background[at.i, at.j, at.k])
    shared = vertical.strength.min() / 2  # the lateral precision must be above zero
    modes = Modes(vertical.strength - shared, vertical.vectors, vertical.vectors)
    return WellSystem(departures, block.log_variance, modes, lateral + shared)
