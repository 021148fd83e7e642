"""How far to trust the structural inversion: blind wells, a standard deviation, and realisations."""

from functools import partial

import numpy as np

from tiepoint.methods import spectra
from tiepoint.methods.comparisons import SparseSpike
from tiepoint.methods.structural import errors, weights
from tiepoint.methods.structural.forward import reflectivity_of
from tiepoint.methods.structural.strata import SPACING
from tiepoint.methods.structural.tiles import around
from tiepoint.steps.inversion.results import (
    SOURCES,
    Blind,
    BlindWell,
    Impedance,
    Realisation,
    Solution,
    Uncertainty,
    times,
)
from tiepoint.steps.inversion.structural.background import Background
from tiepoint.steps.inversion.structural.problem import StructuralProblem
from tiepoint.steps.inversion.structural.solution import low_cut_of, over_window, solve_block
from tiepoint.steps.tie.tied_well import TiedWell
from tiepoint.survey.arrays import Array
from tiepoint.survey.progress import counted, report
from tiepoint.survey.volume import Volume

# Traces either side of a left-out well that are inverted again: in a cube, and on a line.
BLIND_REACH = 10, 130
ERROR_BINS = 20.0  # how far sideways a realisation's error runs


def blind(problem: StructuralProblem, ties: list[TiedWell], low_cut_hz: float | None) -> Blind:
    """The traces round each well are inverted again, with a background that never saw its log."""
    survey, out = problem.survey, Blind({}, {}, {})
    grid, rows, interval = survey.seismic.grid, survey.rows, survey.axis.interval_ms
    inner, samples = survey.axis.within(*survey.window.span_ms), np.arange(survey.axis.count)
    chosen, cut = problem.weights, low_cut_of(problem, low_cut_hz)
    alone = SparseSpike(
        problem.measured.forward,
        problem.noise.covariance,
        chosen.step,
        chosen.vertical,
        chosen.background,
    )
    sign = 1 if problem.fitted.wavelet.polarity == "normal" else -1
    for n, tied in enumerate(counted("Leaving each well out", ties)):
        i, j, name = tied.i[rows], tied.j[rows], tied.well.name
        box = around(grid.shape, i, j, BLIND_REACH[grid.is_line])
        block = problem.block(box, problem.background.without(tied, problem.recipe))
        u, _ = solve_block(
            problem, block, lambda *_, n=n: report("Leaving each well out", n / len(ties))
        )
        cells, which = np.unique([i - box[0].start, j - box[1].start], axis=1, return_inverse=True)
        background, u, seismic = (
            cube[cells[0], cells[1]] for cube in (block.background, u, block.seismic)
        )
        models = {
            "trace-by-trace": alone(seismic),
            "interpolation": background,
            "joint": background + u,
        }
        traces = {"seismic": sign * tied.seismic[survey.window.samples]}
        traces |= {
            way: reflectivity_of(m.astype(float))[which, samples][inner]
            for way, m in models.items()
        }
        out.traces[name] = traces["joint"]
        if problem.background.base.is_absolute:
            whole = background + weights.above_cut(u, cut, interval)
            out.impedance[name] = np.exp(whole[which, samples][inner])
            out.background[name] = np.exp(background[which, samples][inner])
        if len(tied.rows) > 8:
            log = tied.reflectivity[survey.window.samples]
            out.wells[name] = BlindWell(survey.window.axis.times_ms, log, traces)
    return out


def _unexplained(
    background: Background, i: Array, j: Array, without: int | None = None
) -> tuple[Array, Array]:
    """The kriging variance of the low frequencies and of the detail, each over its own, as columns."""
    if not (background.low and background.detail):
        return np.ones((len(i), 1)), np.ones((len(i), 1))
    bands = [
        band if without is None else band.without(without)
        for band in (background.low, background.detail)
    ]
    low, detail = (band.unexplained(background.places_m(i, j))[:, None] for band in bands)
    return low, detail


def _error_spectrum(problem: StructuralProblem) -> Array:
    fitted = problem.fitted
    response = fitted.wavelet.response(spectra.frequencies_hz(problem.survey.axis.interval_ms))
    return errors.unresolved_spectrum(
        fitted.data.reflectivity_power, response, problem.noise.spectrum
    )


def uncertainty(
    problem: StructuralProblem, solution: Solution, found: Impedance, tested: Blind
) -> Uncertainty:
    """A shape that follows the beds' contrast and the distance from wells, scaled on the blind wells."""
    survey, background, update = problem.survey, problem.background, solution.field
    inner, window = survey.axis.within(*survey.window.span_ms), survey.window.samples
    step, interval = problem.weights.step, survey.axis.interval_ms

    def size(kind: str, i: Array, j: Array, without: int | None = None) -> Array:
        low, detail = _unexplained(background, i, j, without)
        unexplained = detail if kind == "reflectivity" else low
        out = errors.relative_size(
            problem.background_at(i, j), update.traces(i, j), step, unexplained, interval
        )
        # With no seismic of its own, a sample is known only from its neighbours.
        return np.where(np.isnan(survey.traces(i, j)[0]), 1.5 * out, out)

    def deviation(kind: str) -> Volume:
        missed, sizes = [], []
        for n, tied in enumerate(background.ties):
            name, i, j = tied.well.name, tied.i[survey.rows], tied.j[survey.rows]
            if kind == "reflectivity":
                missed.append(tested.traces[name] - tied.reflectivity[window])
            else:
                missed.append(np.log(tested.impedance[name]) - tied.log_impedance[window])
            along = Volume(survey.seismic.grid, survey.axis, partial(size, kind, without=n))
            sizes.append(along.along(i, j)[inner])
        factor = errors.calibrated(missed, sizes, errors.USUAL[kind])
        return over_window(problem, lambda i, j: factor * size(kind, i, j))

    of_reflectivity, of_logarithm = deviation("reflectivity"), deviation("log-impedance")
    prior = problem.fitted.data.reflectivity_power.mean()
    open_share = _error_spectrum(problem).mean() / prior

    def share(source: str, i: Array, j: Array) -> Array:
        unseen = np.where(np.isnan(survey.traces(i, j)[0]), np.sqrt(open_share), open_share)
        left = unseen * _unexplained(background, i, j)[1]
        return {"seismic": 1 - unseen, "wells": unseen - left, "prior": left}[source]

    shares = {source: over_window(problem, partial(share, source)) for source in SOURCES}
    return Uncertainty(of_reflectivity, of_logarithm, times(of_logarithm, found.absolute), shares)


def realisation(
    problem: StructuralProblem, solution: Solution, found: Impedance, spread: Uncertainty, seed: int
) -> Realisation:
    """The result, plus a random error of the calibrated size that runs along the beds.

    The error has the spectrum that the seismic leaves open, so the seismic is still nearly fitted.
    """
    survey, background = problem.survey, problem.background
    range_m = ERROR_BINS * max(survey.seismic.grid.spacing_m)
    count, of_reflectivity = SPACING * background.strata.levels.count, _error_spectrum(problem)
    # ln Z is the integral of reflectivity, down to the frequencies that the background fixes.
    omega = np.linspace(0, np.pi, spectra.COUNT)
    lowest = 2e-3 * np.pi * max(found.low_cut_hz, 2) * survey.axis.interval_ms

    def error(power: Array, size: Volume) -> Volume:
        beds = errors.RandomBeds(seed, range_m, power, count)

        def traces(i: Array, j: Array) -> Array:
            positions = SPACING * background.strata.position(i, j, survey.axis)
            return beds.traces(background.places_m(i, j), positions)

        return over_window(problem, traces).mapped(lambda values, i, j: values * size.traces(i, j))

    in_reflectivity = error(of_reflectivity, spread.deviation)
    in_logarithm = error(of_reflectivity / (omega**2 + lowest**2), spread.of_log_impedance)
    return Realisation(
        seed,
        solution.reflectivity.mapped(lambda values, i, j: values + in_reflectivity.traces(i, j)),
        times(in_logarithm.mapped(lambda values, i, j: np.exp(values)), found.absolute),
    )
