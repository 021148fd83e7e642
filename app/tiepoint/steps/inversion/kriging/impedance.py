"""From the papers' reflectivity to relative and absolute impedance."""

from collections.abc import Sequence

import numpy as np

from tiepoint.methods.inversion.impedance import Background, high_pass, integrated
from tiepoint.methods.inversion.lateral import Correlation
from tiepoint.methods.inversion.noise import lowest_resolved_hz
from tiepoint.methods.inversion.priors import Matern
from tiepoint.methods.inversion.system import Traces
from tiepoint.steps.inversion.kriging.flattened import FlattenedWell
from tiepoint.steps.inversion.kriging.solution import KrigingProblem
from tiepoint.steps.inversion.results import Impedance, Solution, exponential
from tiepoint.survey.arrays import Array
from tiepoint.survey.volume import Volume


def impedance(problem: KrigingProblem, solution: Solution, low_cut_hz: float | None) -> Impedance:
    """Of the result, with the background of all the wells."""
    return integrate(problem, solution.field.traces, low_cut_hz, problem.model.estimates.wells)


def integrate(
    problem: KrigingProblem,
    reflectivity: Traces,
    low_cut_hz: float | None,
    wells: Sequence[FlattenedWell],
) -> Impedance:
    """ln Z = m₀ + high-pass(2 ∫ r dt − m₀), where m₀ is the given background or the wells' ln Z, kriged."""
    flat, model = problem.flat, problem.model
    grid, interval = flat.seismic.grid, flat.axis.interval_ms
    cut = low_cut_hz or lowest_resolved_hz(model.estimates.spectra, interval)
    relative = flat.in_true_time(
        lambda i, j: high_pass(integrated(reflectivity(i, j)), cut, interval)
    )
    if problem.given:
        given = _low_passed(problem.given.volume, cut).on(relative.axis)
        absolute = relative.mapped(lambda values, i, j: values + given.traces(i, j))
        return Impedance(relative, exponential(absolute), exponential(given), cut)
    if not (wells := [well for well in wells if np.isfinite(well.log_impedance).any()]):
        return Impedance(relative, None, None, cut)
    cells = np.array([w.cell[0] for w in wells]), np.array([w.cell[1] for w in wells])
    # Low frequencies run further than detail does, so they are spread over the whole survey.
    extent = max(np.multiply(grid.shape, grid.spacing_m)) / 2
    ranges = np.divide(max(extent, model.used.range_m or 0), grid.spacing_m)
    correlation = Correlation(Matern((ranges[0], ranges[1])).precision(grid.shape))
    background = Background([well.log_impedance for well in wells], cells, correlation)

    def logarithm(i: Array, j: Array) -> Array:
        low = background.traces(i, j)
        return low + high_pass(integrated(reflectivity(i, j)) - low, cut, interval)

    smooth = _low_passed(Volume(grid, flat.axis, background.traces), cut).traces
    absolute, low = (exponential(flat.in_true_time(traces)) for traces in (logarithm, smooth))
    return Impedance(relative, absolute, low, cut)


def _low_passed(volume: Volume, cut_hz: float) -> Volume:
    return volume.mapped(lambda m, i, j: m - high_pass(m, cut_hz, volume.axis.interval_ms))
