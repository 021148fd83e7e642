"""A wavelet that changes with time: constant-Q loss of amplitude (Kjartansson, 1979) and a gain.

    W(f, t) = W(f) · exp(−π f (t − t₀)/Q) · 10^(g (t − t₀)/20)

The loss is taken to have no phase, since processing corrects that and a tie absorbs what is left.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tiepoint.methods import spectra
from tiepoint.methods.tie.calibration import hats
from tiepoint.survey.arrays import Array
from tiepoint.survey.volume import TimeAxis
from tiepoint.survey.wavelet import Attenuation

KNOT_SPACING_MS = 80.0  # the filter is exact at knots this far apart, and blended between them
GATE_MS, BANDS = 280.0, 8
SURE = 3.0  # standard errors, for a change with time to be believed
LEAST_CHANGE = 0.25  # in the logarithm of amplitude over the window; less is not worth modelling
LEAST_CHANGE_ALONE = 1.0  # the same where no log speaks, since beds change with depth too
MOST_SCATTER = 0.2  # of the gates' levels, in the same unit, for the logs to be relied on
LOWEST_Q = 15.0
NEPERS_PER_DB = np.log(10) / 20


def attenuated(reflectivity: Array, axis: TimeAxis, change: Attenuation | None) -> Array:
    """Each reflection, filtered for its own time. Convolve the result with the wavelet at t₀."""
    if not change or change.is_constant:
        return reflectivity
    top, base = change.span_ms
    knots = np.linspace(top, base, int((base - top) / KNOT_SPACING_MS) + 2)
    frequencies = spectra.frequencies_hz(axis.interval_ms)
    out = np.zeros(reflectivity.shape, reflectivity.dtype)
    for twt_ms, share in zip(knots, hats(axis.times_ms, knots).T.astype(out.dtype)):
        out += spectra.filtered(reflectivity * share, change.response(frequencies, twt_ms))
    out[np.isnan(reflectivity)] = np.nan
    return out


def signal_band_hz(power: Array, noise: Array, interval_ms: float) -> tuple[float, float]:
    """From the frequency below which 1% of the energy lies, to the last that is within 17 dB of
    the peak and above the noise."""
    smooth = spectra.smoothed(power, 0.01)
    usable = np.flatnonzero((smooth >= 0.02 * smooth.max()) & (power >= 1.5 * noise))
    first = max(int(np.searchsorted(np.cumsum(power), 0.01 * power.sum())), 1)
    ends = [first, usable[-1] if len(usable) and usable[-1] > first else spectra.COUNT - 1]
    low, high = spectra.frequencies_hz(interval_ms)[ends]
    return float(low), float(high)


def spectral_ratios(
    pairs: Sequence[tuple[Array | None, Array]],
    axis: TimeAxis,
    band_hz: tuple[float, float],
    noise: Array,
) -> Array:
    """Rows of (gate, band, time in s, frequency, the power of the seismic, of the reflectivity and of the noise).

    Each pair is a log's reflectivity, or None to take it as unchanging, and some traces of seismic.
    Only spectra are compared, so the log need not be tied.
    """
    length, rows = round(GATE_MS / axis.interval_ms), list[tuple[float, ...]]()
    frequencies, taper = spectra.frequencies_hz(axis.interval_ms), np.hanning(length + 2)[1:-1]
    edges = np.linspace(*band_hz, BANDS + 1)
    bands = [(frequencies >= low) & (frequencies < high) for low, high in zip(edges, edges[1:])]

    def power(traces: Array) -> Array:
        spectrum = np.fft.rfft(np.atleast_2d(traces) * taper, spectra.SIZE)
        return np.asarray(np.mean(np.abs(spectrum) ** 2, axis=0) / (taper @ taper))

    for n, (log, traces) in enumerate(pairs):
        for start in range(0, axis.count - length + 1, length // 2):
            gate = slice(start, start + length)
            whole = traces[np.isfinite(traces[:, gate]).all(axis=1), gate]
            if not len(whole) or (log is not None and np.isnan(log[gate]).any()):
                continue
            seen, earth = power(whole), np.ones(spectra.COUNT) if log is None else power(log[gate])
            twt_s = axis.times_ms[gate].mean() / 1000
            for b, band in enumerate(bands):
                if earth[band].any() and seen[band].any():
                    hz = np.average(frequencies[band], weights=earth[band])
                    powers = (values[band].mean() for values in (seen, earth, noise))
                    rows.append((n * axis.count + start, b, twt_s, hz, *powers))
    return np.reshape(rows, (-1, 7))


def fit_q(against_logs: Array, alone: Array) -> tuple[float, float]:
    """Q and the gain in dB/s, from two sets of `spectral_ratios`; zeros unless the data ask for more.

    Where the seismic's spectra follow the logs' closely, the logs part the wavelet's change from the
    earth's. Otherwise the seismic alone must show a large change, and the gain is taken to have
    balanced its amplitudes, as processing does.
    """
    found = _fit(against_logs)
    if found and found.scatter < MOST_SCATTER:
        inverse_q = found.inverse_q if found.change > LEAST_CHANGE else 0.0
        gain, error = found.gain(inverse_q)
        # Once there is a Q, the gain that goes with it is needed however poorly it is known.
        if not inverse_q and (abs(gain) < SURE * error or abs(gain) * found.span_s < LEAST_CHANGE):
            gain = 0.0
    elif (found := _fit(alone)) and found.change > LEAST_CHANGE_ALONE:
        inverse_q = found.inverse_q
        gain = inverse_q * np.pi * found.middle_hz
    else:
        return 0.0, 0.0
    return (round(1 / inverse_q) if inverse_q else 0.0), round(gain / NEPERS_PER_DB, 1) + 0.0


@dataclass(frozen=True)
class _Fit:
    """`change` is the loss across the band and the window, in nepers; zero if it could be chance.

    `levels` are each gate's at `middle_hz`, before any loss is allowed for, and `scatter` is the
    RMS of their departures from a straight line in time.
    """

    inverse_q: float
    change: float
    middle_hz: float
    times_s: Array
    levels: Array

    @property
    def span_s(self) -> float:
        return float(np.ptp(self.times_s))

    @property
    def scatter(self) -> float:
        return float(
            np.std(self.levels - np.polyval(np.polyfit(self.times_s, self.levels, 1), self.times_s))
        )

    def gain(self, inverse_q: float) -> tuple[float, float]:
        """In nepers a second, with its standard error."""
        slope, error = _first_term(self.times_s, np.ones((len(self.levels), 1)), self.levels)
        return slope + np.pi * self.middle_hz * inverse_q, error


def _fit(ratios: Array) -> _Fit | None:
    """Least squares on  ½ ln((S − N)/R) = ln |W(f)| − π f t/Q + the gate's level.

    Every gate's level is free, so that a bright or dim zone cannot pass for attenuation.
    """
    gate, band, twt_s, hz, seen, earth, noise = ratios.T
    gates, bands = (np.unique(v, return_inverse=True)[1] for v in (gate, band))
    if len(seen) < 3 * BANDS or gates.max() < 3 or not np.ptp(twt_s):
        return None
    twt_s, by_band = twt_s - twt_s.mean(), np.eye(bands.max() + 1)[bands]
    middle_hz = float(np.average(hz, weights=seen))
    loss = -np.pi * (hz - middle_hz) * twt_s
    design = np.column_stack([loss, by_band, np.eye(gates.max() + 1)[gates]])
    # Gauss-Newton on ln(signal + noise), so that a band which fades into the noise fades from the fit.
    fitted = np.log(np.maximum(seen - noise, seen / 10) / earth) / 2
    for _ in range(8):
        signal = earth * np.exp(2 * fitted)
        share = np.maximum(signal / (signal + noise), 0.05)
        observed = fitted + np.clip(np.log(seen / (signal + noise)) / 2 / share, -1, 1)
        terms = np.linalg.lstsq(design * share[:, None], observed * share)[0]
        fitted = design @ terms
    inverse_q, error = _first_term(loss * share, design[:, 1:] * share[:, None], observed * share)
    change = inverse_q * np.pi * np.ptp(hz) * np.ptp(twt_s) * (inverse_q > SURE * error)
    times = np.bincount(gates, twt_s) / np.bincount(gates)
    return _Fit(min(inverse_q, 1 / LOWEST_Q), change, middle_hz, times, terms[-len(times) :])


def _first_term(term: Array, others: Array, observed: Array) -> tuple[float, float]:
    """Its coefficient, and that's standard error. Gates overlap by half, so half the rows count."""
    term, observed = (v - others @ np.linalg.lstsq(others, v)[0] for v in (term, observed))
    size = term @ term + 1e-30
    value = term @ observed / size
    spare = max(len(observed) - np.linalg.matrix_rank(others) - 1, 1)
    return float(value), float(np.sqrt(2 * np.sum((observed - value * term) ** 2) / spare / size))
