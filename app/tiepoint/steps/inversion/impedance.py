"""The step from an inversion's reflectivity to relative and absolute impedance."""

from dataclasses import dataclass

import numpy as np

from tiepoint.engine.step import needs, step
from tiepoint.methods.inversion.impedance import Background, high_pass, integrated
from tiepoint.methods.inversion.lateral import Correlation
from tiepoint.methods.inversion.noise import lowest_resolved_hz
from tiepoint.methods.inversion.priors import Matern
from tiepoint.steps.inputs import setting
from tiepoint.steps.inversion.prior import PriorAndNoise, prior_and_noise
from tiepoint.steps.inversion.solution import Solution, solution
from tiepoint.survey.arrays import Array
from tiepoint.survey.volume import Volume


@dataclass(frozen=True, eq=False)
class Impedance:
    """Below `low_cut_hz` the absolute impedance is the wells' `background`. Both need a well."""

    relative: Volume
    absolute: Volume | None
    background: Volume | None
    low_cut_hz: float

    @property
    def notes(self) -> tuple[str, ...]:
        return (
            ()
            if self.absolute
            else (
                "With no well, impedance is only relative: it has no low frequencies. Add a well.",
            )
        )


@step
def impedance(
    inverted: Solution = needs(solution),
    model: PriorAndNoise = needs(prior_and_noise),
    low_cut_hz: float | None = setting(lambda p: p.inversion.low_cut_hz),
) -> Impedance:
    """ln Z = m₀ + high-pass(2 ∫ r dt − m₀), where m₀ is the wells' ln Z, kriged."""
    flat = inverted.problem.flat
    interval, shape = flat.axis.interval_ms, flat.seismic.grid.shape
    cut = low_cut_hz or lowest_resolved_hz(model.estimates.spectra, interval)
    relative = flat.in_true_time(
        lambda i, j: high_pass(integrated(inverted.traces(i, j)), cut, interval)
    )
    wells = [well for well in model.estimates.wells if np.isfinite(well.log_impedance).any()]
    if not wells:
        return Impedance(relative, None, None, cut)
    cells = np.array([w.cell[0] for w in wells]), np.array([w.cell[1] for w in wells])
    # Low frequencies run further than detail does, so they are spread over the whole survey.
    extent = max(np.multiply(shape, flat.seismic.grid.spacing_m)) / 2
    ranges = np.divide(max(extent, model.used.range_m or 0), flat.seismic.grid.spacing_m)
    background = Background(
        [w.log_impedance for w in wells],
        cells,
        Correlation(Matern((ranges[0], ranges[1])).precision(shape)),
    )

    def logarithm(i: Array, j: Array) -> Array:
        low = background.traces(i, j)
        return low + high_pass(integrated(inverted.traces(i, j)) - low, cut, interval)

    def low_passed(i: Array, j: Array) -> Array:
        low = background.traces(i, j)
        return low - high_pass(low, cut, interval)

    absolute, smooth = (
        flat.in_true_time(traces).mapped(lambda values, i, j: np.exp(np.minimum(values, 20)))
        for traces in (logarithm, low_passed)
    )
    return Impedance(relative, absolute, smooth, cut)
