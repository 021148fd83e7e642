"""The step that settles the prior and the noise."""

from dataclasses import dataclass, replace

import numpy as np

from tiepoint.methods import spectra
from tiepoint.methods.inversion.modes import Spectra, stationary_modes
from tiepoint.methods.inversion.posterior import System
from tiepoint.methods.inversion.priors import FirstDifference, Independent
from tiepoint.methods.inversion.wells import WellSystem
from tiepoint.survey.well import WellSamples
from tiepoint.workflow.inversion import Flat
from tiepoint.workflow.project import InversionSettings
from tiepoint.workflow.wavelet import FittedWavelet


@dataclass(frozen=True, eq=False)
class Model:
    used: InversionSettings
    system: System
    notes: tuple[str, ...] = ()

    @property
    def summary(self) -> str:
        used = self.used
        return (
            f"Range {used.range_m:.0f} m. Variances: prior {used.prior_variance:.3g}, "
            f"seismic {used.seismic_variance:.3g}, wells {used.well_variance:.3g}."
        )


def build_model(
    flat: Flat, fitted: FittedWavelet, wells: tuple[WellSamples, ...], asked: InversionSettings
) -> Model:
    grid, logs = flat.seismic.grid, fitted.evidence.reflectivity_power
    range_m = asked.range_m or 10 * grid.spacing_m[1]
    variance = asked.prior_variance or float(logs.mean())
    noise = asked.seismic_variance or fitted.residual_variance
    well_variance = asked.well_variance or 0.05 * variance
    prior = FirstDifference(range_m / grid.spacing_m[1], variance)
    precision = (Independent() if asked.mode == "trace-by-trace" else prior).precision(grid.shape)
    response = fitted.wavelet.response(spectra.frequencies_hz(flat.axis.interval_ms))
    white = np.ones(spectra.COUNT)
    model = Spectra(
        variance * white, response * (asked.mode != "interpolation"), 0 * white, noise * white
    )
    modes, precision = stationary_modes(model, flat.axis.count), precision * np.mean(1 / precision)
    system = None
    if wells and asked.mode != "trace-by-trace":
        samples = WellSamples(
            *(
                np.concatenate([getattr(w, key) for w in wells])
                for key in ("i", "j", "k", "reflectivity")
            )
        )
        system = WellSystem(samples, np.full(len(samples), well_variance), modes, precision)
    used = replace(
        asked,
        range_m=range_m,
        prior_variance=variance,
        seismic_variance=noise,
        well_variance=well_variance,
    )
    return Model(used, System(modes, precision, system, flat.live))
