"""`tiepoint.invert`: the joint problem as the papers state it."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from tiepoint.methods.inversion.gaps import Coverage
from tiepoint.methods.inversion.modes import white_modes
from tiepoint.methods.inversion.priors import FirstDifference, Independent, require_positive
from tiepoint.methods.inversion.solver import Stopping, solve
from tiepoint.methods.inversion.system import System
from tiepoint.methods.inversion.wells import WellSystem
from tiepoint.survey.arrays import Array
from tiepoint.survey.parallel import one_blas_thread
from tiepoint.survey.well import WellSamples

Mode = Literal["joint", "interpolation", "trace-by-trace"]
MODES = ("joint", "interpolation", "trace-by-trace")


@dataclass(frozen=True, eq=False)
class Inversion:
    """`reflectivity` has the seismic's shape and is NaN outside the outline.

    `converged` says that its relative error is within the tolerance asked for.
    """

    reflectivity: Array
    iterations: int
    converged: bool


@one_blas_thread()
def invert(
    seismic: Array,
    wavelet: Array,
    wells: WellSamples | None = None,
    *,
    prior: FirstDifference,
    seismic_variance: float,
    well_variance: float,
    outline: Array | None = None,
    tolerance: float = 1e-3,
    mode: Mode = "joint",
    precondition: bool = True,
    max_iterations: int = 2000,
) -> Inversion:
    """Solve (HᵀH/σH² + PᵀP/σP² + Q) f = Hᵀs/σH² + Pᵀd/σP² for the reflectivity f.

    Args:
        seismic: (inline, crossline, time), NaN where there is no datum.
        wavelet: odd length, time zero in the middle, in seismic units per unit reflectivity.
            The convolution is zero beyond the ends of a trace.
        wells: the reflectivity seen in wells, or None. NaN samples are left out.
        prior: gives Q.
        seismic_variance: σH², the variance of the seismic's noise.
        well_variance: σP², the variance of the wells' noise.
        outline: (inline, crossline) booleans, the traces to solve for. None is all of them.
        tolerance: the relative error wanted in the result, in the 2-norm.
        mode: "interpolation" leaves the seismic out. "trace-by-trace" leaves the wells out and
            takes Q = I / prior.variance.
        precondition: False gives plain conjugate gradients, which is far slower.
        max_iterations: where to give up, with `converged` false.

    The arguments are not changed. A ValueError says what is wrong with them.
    """
    seismic, wavelet = np.asarray(seismic), np.asarray(wavelet, float)
    inside = _checked(seismic, wavelet, outline, mode)
    require_positive(
        seismic_variance=seismic_variance,
        well_variance=well_variance,
        tolerance=tolerance,
        max_iterations=max_iterations,
    )
    samples = None if mode == "trace-by-trace" else _usable(wells, inside, seismic.shape)
    lateral = Independent() if mode == "trace-by-trace" else prior
    precision = lateral.precision((seismic.shape[0], seismic.shape[1]))

    known = np.isfinite(seismic)
    known[~inside | (mode == "interpolation")] = False
    live, seen = np.asarray(known.any(axis=2)), np.asarray(known.any(axis=(0, 1)))
    modes = white_modes(wavelet, seen, prior.variance, seismic_variance)
    link = 0.0 if mode == "trace-by-trace" else prior.link
    coverage = Coverage(live, inside, link, ~known & seen, seismic_variance, len(wavelet) // 2)
    logs = None
    if samples:
        logs = WellSystem(samples, np.full(len(samples), well_variance), modes, precision)
        logs.tolerance = min(logs.tolerance, tolerance / 1000)
    system = System(modes, precision, logs, coverage)

    # Single precision loses the weakly held part of the answer when the seismic is this strong.
    stiff = modes.strength.max() > 1e7 * precision.min()
    double = not precondition or stiff or tolerance < 1e-4
    rhs = system.rhs(np.where(known, seismic, 0), double)
    del known
    solved = solve(system, rhs, Stopping(tolerance, max_iterations, precondition))

    field = np.asarray(solved.field.modes)
    flat = field.reshape(-1, modes.count) @ modes.loading.T.astype(field.dtype)
    kept = np.float64 if tolerance < 1e-6 else np.float32
    reflectivity = flat.reshape(seismic.shape).astype(kept, copy=False)
    reflectivity[~inside] = np.nan
    return Inversion(reflectivity, len(solved.errors), solved.converged)


def _checked(seismic: Array, wavelet: Array, outline: Array | None, mode: str) -> Array:
    """The outline as booleans, once the shapes have been found sound."""
    if seismic.ndim != 3 or not seismic.size:
        raise ValueError(
            f"seismic must be (inline, crossline, time), not {seismic.shape}; "
            "give a line as (1, traces, time)"
        )
    if wavelet.ndim != 1 or len(wavelet) % 2 == 0 or not np.isfinite(wavelet).all():
        raise ValueError("wavelet must be an odd number of finite values, time zero in the middle")
    if mode not in MODES:
        raise ValueError(f"mode must be one of {', '.join(MODES)}, not {mode!r}")
    inside = np.ones(seismic.shape[:2], bool) if outline is None else np.asarray(outline, bool)
    if inside.shape != seismic.shape[:2] or not inside.any():
        raise ValueError(f"outline must have the shape {seismic.shape[:2]} and hold a trace")
    return inside


def _usable(wells: WellSamples | None, inside: Array, shape: tuple[int, ...]) -> WellSamples | None:
    if wells is None:
        return None
    wells = wells.where(np.isfinite(wells.reflectivity))
    for name, index, size in zip("ijk", (wells.i, wells.j, wells.k), shape):
        if np.any((index < 0) | (index >= size)):
            raise ValueError(f"a well sample lies off the seismic: {name} must be 0 to {size - 1}")
    if not inside[wells.i, wells.j].all():
        raise ValueError(
            "a well sample lies outside the outline; leave it out or widen the outline"
        )
    return wells
