"""The step that fits the wavelet to the tied wells, and measures what it leaves unexplained."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tiepoint.formats.wavelet_text import read_wavelet
from tiepoint.methods import spectra, wavelets
from tiepoint.methods.tie import extraction
from tiepoint.survey.arrays import Array, correlation, rms
from tiepoint.survey.errors import InputError
from tiepoint.survey.wavelet import Wavelet
from tiepoint.workflow.project import WaveletSettings
from tiepoint.workflow.seismic import Seismic, Window
from tiepoint.workflow.ties import Guide, Tied, composite, default_length_ms

KINDS = ("statistical", "ricker", "least-squares")  # those that are tried when none is asked for
SIGNAL_SHARE = 0.7  # of the seismic's power, assumed where no well can measure it


@dataclass(frozen=True, eq=False)
class Evidence:
    """What a wavelet is fitted to. `amplitude` is the statistical wavelet's spectrum."""

    ties: tuple[Tied, ...]
    pairs: dict[str, extraction.Pair]
    window: Window
    reflectivity_power: Array
    amplitude: Array


@dataclass(frozen=True, eq=False)
class FittedWavelet:
    """`used` is the settings with every estimate filled in. Variances are in seismic units²."""

    wavelet: Wavelet
    used: WaveletSettings
    evidence: Evidence
    residual_variance: float
    floor_variance: float
    automatic: bool
    notes: tuple[str, ...]

    @cached_property
    def correlations(self) -> dict[str, float]:
        """Of each well's synthetic with the seismic, over the window."""
        return {
            t.well.name: correlation(self.synthetic(t), t.windowed(t.seismic))
            for t in self.evidence.ties
        }

    @cached_property
    def modelled_power(self) -> Array:
        """The spectrum that it and the logs' reflectivity give the seismic."""
        response = self.wavelet.response(spectra.frequencies_hz(self.wavelet.interval_ms))
        return np.abs(response) ** 2 * self.evidence.reflectivity_power

    def synthetic(self, tied: Tied) -> Array:
        return wavelets.synthetic(tied.reflectivity, self.wavelet)


def gather(ties: tuple[Tied, ...], seismic: Seismic, window: Window) -> Evidence:
    pairs = {t.well.name: (t.reflectivity, t.windowed(composite(t, seismic))) for t in ties}
    pairs = {name: pair for name, pair in pairs.items() if np.isfinite(pair[0] * pair[1]).sum() > 3}
    logs = spectra.reflectivity_power([tied.reflectivity[window.samples] for tied in ties])
    return Evidence(
        ties, pairs, window, logs, wavelets.statistical_amplitude(window.shared_power, logs)
    )


def fit_wavelet(evidence: Evidence, settings: WaveletSettings, guide: Guide) -> FittedWavelet:
    window, notes = evidence.window, []
    pairs = [
        p for name, p in evidence.pairs.items() if not settings.wells or name in settings.wells
    ]
    kind = settings.kind or (
        "file"
        if settings.path
        else "ricker"
        if settings.frequency_hz
        else "ormsby"
        if settings.corners_hz
        else None
    )
    kinds = [kind] if kind else list(KINDS) if pairs else ["statistical"]
    shapes = [_shape(evidence, pairs, replace(settings, kind=k), guide) for k in kinds]  # type: ignore[arg-type]
    # Judged on whitened traces, since the band's weak flanks are what deconvolution lifts.
    whiten = 1 / np.sqrt(spectra.smoothed(window.power, 0.02) / window.power.max() + 0.003)
    white = [
        (spectra.filtered(a, whiten) + 0 * a, spectra.filtered(b, whiten) + 0 * b) for a, b in pairs
    ]
    shape, used = min(shapes, key=lambda option: _criterion(white, *option))

    response = np.abs(shape.response(spectra.frequencies_hz(shape.interval_ms)))
    unit_power = np.mean(response**2 * evidence.reflectivity_power)
    scale = float(np.sqrt(SIGNAL_SHARE * window.power.mean() / max(unit_power, 1e-300)))
    if pairs:
        fitted = extraction.fit_scale(pairs, shape)[0]
        # A tie too poor to give a scale must not turn the seismic into noise or infinity.
        flipped = fitted < 0 and not settings.polarity
        scale = max(abs(fitted) if flipped else fitted, 0.1 * scale) * (-1 if flipped else 1)
    elif not settings.scale and kind != "file":
        notes.append(
            "No well is tied, so the wavelet's polarity is assumed and its scale is set for a "
            f"reflectivity of {spectra.TYPICAL_REFLECTIVITY_RMS} RMS. Add a well, or set both in step 4."
        )
    elif kind == "file":
        scale = 1.0
    peak = float(np.abs(shape.amplitude).max())
    wavelet = shape.scaled(np.sign(scale) * settings.scale / peak if settings.scale else scale)
    total = wavelet.phase_deg
    phase = (
        used.phase_deg
        if used.kind in ("file", "least-squares")
        else round((total + 90) % 180 - 90, 1) + 0.0
    )
    used = replace(
        used,
        polarity=wavelet.polarity,  # type: ignore[arg-type]
        phase_deg=phase if settings.phase_deg is None else settings.phase_deg,
        scale=float(np.abs(wavelet.amplitude).max()),
    )
    misfits = [
        t.windowed(t.seismic - wavelets.synthetic(t.reflectivity, wavelet)) for t in evidence.ties
    ]
    residual = rms(np.concatenate(misfits)) ** 2 if misfits else 0.0
    residual = max(residual or (1 - SIGNAL_SHARE) * window.power.mean(), 1e-4 * window.power.mean())
    floor = spectra.noise_floor(window.power)
    return FittedWavelet(
        wavelet, used, evidence, float(residual), floor, not (kind or settings.scale), tuple(notes)
    )


def _criterion(pairs: list[extraction.Pair], shape: Wavelet, used: WaveletSettings) -> float:
    """Akaike's criterion, with about three samples to an independent one."""
    freedom = {"least-squares": 0.8 * len(shape.amplitude), "ricker": 2}.get(used.kind or "", 0)
    return extraction.fit_scale(pairs, shape)[1] / 3 + 2 * freedom if pairs else 0.0


def _shape(
    evidence: Evidence, pairs: list[extraction.Pair], asked: WaveletSettings, guide: Guide
) -> tuple[Wavelet, WaveletSettings]:
    """The wavelet of one kind, at any scale, and the settings that describe it."""
    interval = evidence.window.axis.interval_ms
    length_ms = asked.length_ms or default_length_ms(evidence.window)
    used = replace(asked, length_ms=length_ms)
    if asked.kind in ("file", "least-squares"):
        if asked.kind == "file" and not asked.path:
            raise InputError("Wavelet", "its kind is file but it names none", "Set wavelet.path")
        if asked.kind == "least-squares" and not pairs:
            raise InputError("Wavelet", "least squares needs a tied well", "Choose another kind")
        if asked.kind == "file" and asked.path:
            shape = read_wavelet(asked.path, interval)
            used = replace(used, length_ms=float(np.ptp(shape.times_ms)))
        else:
            shape = extraction.least_squares(pairs, interval, length_ms, used.taper)
        own = (shape.phase_deg + 90) % 180 - 90
        if asked.phase_deg is not None:
            shape = wavelets.rotated(shape, asked.phase_deg - own)
        flip = asked.polarity and asked.polarity != shape.polarity
        return shape.scaled(-1 if flip else 1), replace(used, phase_deg=round(own, 1))
    amplitude = evidence.amplitude
    if asked.kind == "ricker":
        peak_hz = asked.frequency_hz or extraction.ricker_peak_hz(
            pairs, amplitude, interval, guide.phase_deg
        )
        if peak_hz >= 500 / interval:
            cause = f"{peak_hz:g} Hz is beyond the seismic's Nyquist frequency"
            raise InputError("Wavelet", cause, f"Set frequency_hz below {500 / interval:g}")
        length_ms = asked.length_ms or max(length_ms, round(4000 / peak_hz))
        used = replace(used, frequency_hz=peak_hz, length_ms=length_ms)
        amplitude = wavelets.ricker_amplitude(peak_hz, interval)
    elif asked.kind == "ormsby":
        corners = asked.corners_hz or extraction.ormsby_corners_hz(amplitude, interval)
        used, amplitude = (
            replace(used, corners_hz=corners),
            wavelets.ormsby_amplitude(corners, interval),
        )
        if not amplitude.any():
            raise InputError("Wavelet", "its corners enclose no frequency", "Widen corners_hz")
    return wavelets.from_amplitude(
        amplitude, interval, length_ms, guide.phase_deg, used.taper
    ), used
