"""The steps that settle the prior and the noise, estimating whatever the user left out."""

from dataclasses import astuple, dataclass, replace
from functools import cached_property

import numpy as np

from tiepoint.methods import spectra
from tiepoint.methods.inversion import estimation, priors
from tiepoint.methods.inversion.lateral import Correlation
from tiepoint.methods.inversion.modes import Modes, Spectra, stationary_modes
from tiepoint.methods.inversion.posterior import System
from tiepoint.methods.inversion.wells import WellSystem
from tiepoint.survey.arrays import Array
from tiepoint.survey.progress import report
from tiepoint.survey.well import WellSamples
from tiepoint.workflow.flat import Flat, FlatWell
from tiepoint.workflow.project import InversionSettings
from tiepoint.workflow.wavelet import SIGNAL_SHARE, FittedWavelet

# No frequency is trusted where the signal is weaker than this share of its peak power.
DYNAMIC_RANGE = 1e-3
SMOOTHNESS = {"exponential": 0.5}


def seismic_continuity(flat: Flat, prior: str) -> estimation.Continuity:
    report("Estimating the prior")
    return estimation.fit_continuity(flat.patch(), SMOOTHNESS.get(prior, 1.0))


@dataclass(frozen=True, eq=False)
class Estimates:
    """What the data say, before the user's overrides. `ranges` are in traces."""

    wells: tuple[FlatWell, ...]
    spectra: Spectra
    continuity: estimation.Continuity
    ranges: priors.Ranges
    pairs: list[estimation.WellPair]
    well_shares: Array  # each well's noise, as a share of the prior's variance
    notes: tuple[str, ...]


def estimate(
    flat: Flat,
    fitted: FittedWavelet,
    wells: tuple[FlatWell, ...],
    continuity: estimation.Continuity,
) -> Estimates:
    wells = tuple(well for well in wells if len(well.samples))
    logs = fitted.evidence.reflectivity_power
    wavelet = fitted.wavelet.response(spectra.frequencies_hz(flat.axis.interval_ms))
    wavelet = flat.as_flattened(wavelet)
    signal = np.abs(wavelet) ** 2 * logs
    coherent = signal * (1 - SIGNAL_SHARE) / SIGNAL_SHARE
    if judged := [well for well in wells if well.judged.sum() > 8]:
        traces = [
            (w.synthetic(wavelet), np.where(w.judged, w.seismic, np.nan), w.averaged)
            for w in judged
        ]
        slope, coherent = estimation.tie_spectra(traces, continuity.random, fitted.automatic)
        wavelet, signal = wavelet * slope, signal * slope**2
    floor = DYNAMIC_RANGE * signal.max()
    # Below the floor a wavelet is only its taper's side lobes, so the noise rises steeply there.
    coherent = coherent + floor * np.minimum(floor / (signal + 1e-300), 30)
    model = Spectra(logs, wavelet, coherent + floor, continuity.random + 1e-3 * floor)

    ties = np.clip([fitted.correlations[well.name] for well in wells], 0.2, 1)
    shares = 0.02 + 0.2 * (1 - ties**2) / ties**2
    details = [well.detail(model) for well in wells]
    pairs, ranges, notes = estimation.pair_up(details), continuity.prior.ranges, []
    if pairs:
        cells = np.array([w.cell[0] for w in wells]), np.array([w.cell[1] for w in wells])
        power = np.array([np.nanmean(np.r_[detail**2, 0]) for detail in details])
        sureness = 1 / (1 + shares * logs.mean() / np.maximum(power, 1e-30))
        shape, smoothness = flat.seismic.grid.shape, continuity.prior.smoothness
        factor = estimation.fit_reach(
            pairs,
            cells,
            sureness,
            ranges,
            lambda r: Correlation(priors.Matern(r, smoothness).precision(shape)),
        )
        ranges = factor * ranges[0], factor * ranges[1]
    elif flat.seismic.grid.present.size > 1:
        why = {0: "There is no well", 1: "There is only one well"}.get(
            len(wells), "No two wells share a level"
        )
        notes.append(
            f"{why}, so the range comes from the seismic alone. It is probably too short. Set Range if you know it."
        )
    return Estimates(wells, model, continuity, ranges, pairs, shares, tuple(notes))


def modes_of(
    flat: Flat, estimates: Estimates, fitted: FittedWavelet, asked: InversionSettings
) -> Modes:
    """Depends only on the variances and colours in `asked`."""
    model, variance = (
        estimates.spectra,
        asked.prior_variance or estimates.spectra.reflectivity.mean(),
    )
    colour = model.reflectivity / model.reflectivity.mean()
    if asked.vertical != "logs":
        colour = (
            np.ones(spectra.COUNT)
            if asked.vertical == "white"
            else priors.first_difference_colour()
        )
    noise = asked.seismic_variance or fitted.residual_variance
    louder = noise / fitted.residual_variance
    coherent, random = louder * model.coherent, louder * model.random
    if asked.noise == "white":
        coherent, random = 0 * coherent, noise * flat.shaping**2
    return stationary_modes(
        Spectra(variance * colour, model.wavelet, coherent, random), flat.axis.count
    )


@dataclass(frozen=True, eq=False)
class Model:
    """`used` is the settings with every estimate filled in. `well_of` numbers each well sample."""

    used: InversionSettings
    estimates: Estimates
    joint: System
    reach: Correlation
    well_variances: dict[str, float]
    well_of: Array
    notes: tuple[str, ...]

    @cached_property
    def interpolation(self) -> System:
        modes, wells = self.joint.modes, self.joint.wells
        nothing = np.zeros((len(modes.loading), 1))
        alone = Modes(np.zeros(1), nothing, nothing, modes.loading @ modes.loading.T + modes.unseen)
        return replace(self.joint, modes=alone, wells=wells and wells.under(alone))

    @cached_property
    def system(self) -> System:
        if self.used.mode == "trace-by-trace":
            return replace(self.joint, precision=np.ones_like(self.joint.precision), wells=None)
        return self.interpolation if self.used.mode == "interpolation" else self.joint

    @property
    def summary(self) -> str:
        used = self.used
        wells = f", wells {used.well_variance:.3g}" if used.well_variance else ""
        return (
            f"Prior: {used.prior}, range {used.range_m:.0f} m. Variances: prior "
            f"{used.prior_variance:.3g}, seismic {used.seismic_variance:.3g}{wells}."
        )


def build_model(
    flat: Flat,
    fitted: FittedWavelet,
    estimates: Estimates,
    modes: Modes,
    asked: InversionSettings,
    stated: tuple[tuple[str, float], ...],
) -> Model:
    """`stated` gives the variances that the user set for single wells."""
    grid, fit = flat.seismic.grid, estimates.continuity.prior
    across_m, along_m = np.multiply(estimates.ranges, grid.spacing_m)
    range_m = asked.range_m or float(along_m)
    range_across_m = asked.range_across_m or asked.range_m or float(across_m)
    ranges = range_across_m / grid.spacing_m[0], range_m / grid.spacing_m[1]
    if asked.prior in ("matern", "exponential"):
        # The seismic's own continuity scales with the user's range, but not with the wells'.
        scaled = np.multiply(fit.ranges, np.divide(ranges, estimates.ranges))
        precision = replace(fit, ranges=(scaled[0], scaled[1])).precision(grid.shape)
        reach = Correlation(priors.Matern(ranges, fit.smoothness).precision(grid.shape))
    else:
        prior = (
            priors.FirstDifference(ranges[1], 1)
            if asked.prior == "first-difference"
            else priors.FourthDifference(ranges)
        )
        precision = priors.unit_variance(prior.precision(grid.shape))
        reach = Correlation(precision)

    logs = float(estimates.spectra.reflectivity.mean())
    own = estimates.well_shares * logs
    typical = float(np.median(own)) if len(own) else None
    own = own * asked.well_variance / typical if typical and asked.well_variance else own
    variances = {w.name: dict(stated).get(w.name, float(v)) for w, v in zip(estimates.wells, own)}
    counts, wells = [len(well.samples) for well in estimates.wells], None
    if variances:
        parts = (astuple(well.samples) for well in estimates.wells)
        samples = WellSamples(*map(np.concatenate, zip(*parts)))
        wells = WellSystem(
            samples, np.repeat(list(variances.values()), counts), modes, precision, reach
        )
    used = replace(
        asked,
        range_m=range_m,
        range_across_m=None if grid.is_line else range_across_m,
        prior_variance=asked.prior_variance or logs,
        seismic_variance=asked.seismic_variance or fitted.residual_variance,
        well_variance=asked.well_variance or typical,
    )
    notes = () if asked.range_m else estimates.notes
    if asked.mode == "interpolation" and not wells:
        notes += (
            "Interpolation needs wells, and there are none, so the result is zero. Choose the joint mode.",
        )
    joint = System(modes, precision, wells, flat.live)
    return Model(
        used, estimates, joint, reach, variances, np.repeat(np.arange(len(counts)), counts), notes
    )
