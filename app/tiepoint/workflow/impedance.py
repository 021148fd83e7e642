"""The step from an inversion's reflectivity to relative and absolute impedance."""

from dataclasses import dataclass

import numpy as np

from tiepoint.methods import spectra
from tiepoint.methods.inversion.impedance import Background, above, integrated
from tiepoint.methods.inversion.lateral import Correlation
from tiepoint.methods.inversion.priors import Matern
from tiepoint.survey.arrays import Array
from tiepoint.survey.volume import Volume
from tiepoint.workflow.inversion import Inverted, Problem
from tiepoint.workflow.model import Model


@dataclass(frozen=True, eq=False)
class Impedance:
    """Below `low_cut_hz` the absolute impedance comes from the wells. It is None without any."""

    problem: Problem
    relative: Volume
    absolute: Volume | None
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


def impedance(inverted: Inverted, model: Model, low_cut_hz: float | None) -> Impedance:
    flat = inverted.problem.flat
    interval, shape = flat.axis.interval_ms, flat.seismic.grid.shape
    cut = low_cut_hz or _lowest_resolved_hz(model, interval)
    relative = flat.in_true_time(
        lambda i, j: above(integrated(inverted.traces(i, j)), cut, interval)
    )
    wells = [well for well in model.estimates.wells if np.isfinite(well.log_impedance).any()]
    if not wells:
        return Impedance(inverted.problem, relative, None, cut)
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
        return low + above(integrated(inverted.traces(i, j)) - low, cut, interval)

    absolute = flat.in_true_time(logarithm).mapped(
        lambda values, i, j: np.exp(np.minimum(values, 20))
    )
    return Impedance(inverted.problem, relative, absolute, cut)


def _lowest_resolved_hz(model: Model, interval_ms: float) -> float:
    """Where the seismic first resolves half as much of the reflectivity as it does at its best."""
    found = model.estimates.spectra
    resolved = 1 - found.coherent / found.continuous
    first = np.argmax((resolved >= resolved.max() / 2) & (np.arange(spectra.COUNT) > 4))
    return round(float(np.clip(spectra.frequencies_hz(interval_ms)[first], 6, 15)), 1)
