"""The papers' cube to an error of 0.1%: Tiepoint, plain conjugate gradients and PyLops."""

import time

import numpy as np
import pylops
from measuring import PAPER_CUBE, seconds, show, yardstick

import tiepoint
from reference import paper_problem, relative_error

ALLOWED_S = 20


def with_pylops(seismic, wavelet, wells, prior, seismic_variance, well_variance, **_):
    """The same least-squares problem by CGLS, for as long as it is allowed."""
    shape, a = seismic.shape, prior.range_traces
    rows = [
        pylops.signalprocessing.Convolve1D(shape, wavelet, len(wavelet) // 2)
        * seismic_variance**-0.5,
        pylops.Restriction(seismic.size, np.ravel_multi_index((wells.i, wells.j, wells.k), shape))
        * well_variance**-0.5,
        pylops.Identity(seismic.size) * (1 / a / prior.variance) ** 0.5,
        *(
            pylops.FirstDerivative(shape, axis, kind="forward")
            * ((1 + a) / 2 / prior.variance) ** 0.5
            for axis in (0, 1)
        ),
    ]
    data = np.r_[
        seismic.ravel() / seismic_variance**0.5,
        wells.reflectivity / well_variance**0.5,
        np.zeros(3 * seismic.size),
    ]
    solver, start = pylops.optimization.cls_basic.CGLS(pylops.VStack(rows)), time.perf_counter()
    x = solver.setup(data, niter=10**6, tol=0)
    while time.perf_counter() < start + ALLOWED_S:
        x = solver.step(x)
    return x.reshape(shape), solver.iiter, time.perf_counter() - start


def measure(folder):
    (given, options), pair = paper_problem(PAPER_CUBE), yardstick()
    exact = tiepoint.invert(*given, **options, tolerance=1e-9).reflectivity
    show("the yardstick: one 3-D DCT and its inverse", pair, "s")

    def ours(**more):
        start = time.perf_counter()
        result = tiepoint.invert(*given, **options, **more)
        return result.reflectivity, result.iterations, time.perf_counter() - start

    each = seconds(lambda: ours(precondition=False, max_iterations=10)) / 10
    for name, (answer, iterations, took) in {
        "Tiepoint": min((ours() for _ in range(3)), key=lambda run: run[2]),
        "plain CG": ours(precondition=False, max_iterations=int(ALLOWED_S / each)),
        "PyLops CGLS": with_pylops(*given, **options),
    }.items():
        error = relative_error(answer, exact)
        verdict = "got there" if error <= 1e-3 else "did NOT get there in its time"
        show(
            f"{name}, {iterations} iterations, error {error:.2g}: {verdict}",
            took / pair,
            "DCT pairs",
        )
