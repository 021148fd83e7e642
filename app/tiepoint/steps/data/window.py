"""The steps that settle the time window, and measure the seismic over it."""

from dataclasses import dataclass

import numpy as np

from tiepoint.engine.step import (
    Each,
    needs,
    step,
)
from tiepoint.methods import spectra
from tiepoint.steps.data.seismic import Seismic, seismic
from tiepoint.steps.data.wells import Well, wells
from tiepoint.steps.inputs import (
    setting,
)
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError
from tiepoint.survey.volume import TimeAxis

FEWEST_SAMPLES = 8
Span = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Window:
    """The times that are tied and inverted, and the seismic's power spectrum over them.

    `shared_power` is the part that neighbouring traces have in common.
    """

    samples: slice
    axis: TimeAxis
    power: Array
    shared_power: Array

    @property
    def span_ms(self) -> tuple[float, float]:
        return self.axis.start_ms, self.axis.end_ms


@step
def window_span(
    seismic: Seismic = needs(seismic),
    stated: Span | None = setting(lambda p: p.inversion.window_ms),
    wells: Each[Well] = needs(wells),
) -> Span:
    """As set; or else the whole record, unless the logs cover less than half of it."""
    if stated:
        return stated
    axis = seismic.axis
    logged = [
        well.untied_time_depth.twt(well.raw.md_m[np.isfinite(well.impedance)])
        for well in wells.results.values()
        if well.untied_time_depth and well.raw and well.impedance is not None
    ]
    times = np.concatenate([np.zeros(0), *logged])
    times = times[(times > axis.start_ms) & (times < axis.end_ms)]
    if len(times) and np.ptp(times) < 0.5 * (axis.end_ms - axis.start_ms):
        return 100 * np.floor(times.min() / 100 - 0.5), 100 * np.ceil(times.max() / 100 + 0.5)
    return axis.start_ms, axis.end_ms


@step
def window(seismic: Seismic = needs(seismic), span: Span = needs(window_span)) -> Window:
    """The window's samples, and the spectrum of some hundreds of traces over them."""
    top_ms, base_ms = span
    samples = seismic.axis.within(top_ms, base_ms)
    path = seismic.segy.layout.path
    if samples.stop - samples.start < FEWEST_SAMPLES:
        raise InputError(
            path,
            f"the window {top_ms:g} to {base_ms:g} ms holds fewer than {FEWEST_SAMPLES} of its "
            f"samples, which run from {seismic.axis.start_ms:g} to {seismic.axis.end_ms:g} ms",
            "Set window_ms, top first, within those times",
        )
    i, j = np.nonzero(seismic.grid.present)
    chosen = np.linspace(0, len(i) - 1, min(600, len(i))).astype(int)
    i, j = i[chosen], j[chosen]
    own = seismic.volume.traces(i, j)[:, samples]
    beside = seismic.volume.traces(i, np.minimum(j + 1, seismic.grid.shape[1] - 1))[:, samples]
    power = spectra.power(own)
    if not power.any():
        raise InputError(path, f"it is blank from {top_ms:g} to {base_ms:g} ms", "Change window_ms")
    unshared = spectra.power(own - beside) / 2
    return Window(
        samples, seismic.axis.part(samples), power, np.maximum(power - unshared, power / 50)
    )
