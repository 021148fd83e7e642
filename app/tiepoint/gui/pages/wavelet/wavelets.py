"""The wavelet in use over each well's own, in time, amplitude and phase."""

from typing import Any

import numpy as np

from tiepoint import steps
from tiepoint.gui.models.display import Display
from tiepoint.gui.models.session import Session
from tiepoint.gui.views.layout import beside
from tiepoint.gui.views.plot import Plot
from tiepoint.gui.views.sketch import tinted
from tiepoint.gui.views.theme import theme
from tiepoint.methods.spectra import frequencies_hz
from tiepoint.survey.wavelet import Wavelet


class WaveletsPane:
    def __init__(self, session: Session, display: Display) -> None:
        self._session, self._display = session, display
        self.time = Plot("Wavelet", "Time (ms)", "Amplitude")
        self.amplitude, self.phase = (
            Plot("Amplitude", "Frequency (Hz)", "Share of its peak"),
            Plot("Phase", "Frequency (Hz)", "Phase (°)"),
        )
        self.view = beside((self.time, 7), (self.amplitude, 5), (self.phase, 5))

    def refresh(self) -> None:
        for plot in (self.time, self.amplitude, self.phase):
            plot.sketch.clear()
        if not (fitted := self._session.get(steps.wavelet)):
            return
        used, colours, chosen = fitted.wavelet, theme(), self._display.well
        hz = frequencies_hz(used.interval_ms)
        strength = np.abs(used.response(hz))
        # Phase means nothing where there is no signal. It is drawn about the wavelet's polarity.
        in_band, centre = strength > 0.15 * strength.max(), 180 * (used.polarity == "reverse")
        peak, highest = (
            1.25 * float(np.abs(used.amplitude).max()),
            min(hz[-1], 1.25 * hz[in_band][-1]),
        )
        self.time.frame((float(used.times_ms[0]), float(used.times_ms[-1])), (-peak, peak))
        if fitted.attenuation.is_constant:
            self.amplitude.frame((0, highest), (0, 1.5))
        self.phase.frame((0, highest), (centre - 180, centre + 180))

        def draw(wavelet: Wavelet, colour: Any, width: float) -> None:
            fine = np.linspace(
                wavelet.times_ms[0], wavelet.times_ms[-1], 6 * len(wavelet.amplitude)
            )
            smooth = (
                np.sinc(np.subtract.outer(fine, wavelet.times_ms) / wavelet.interval_ms)
                @ wavelet.amplitude
            )
            response = wavelet.response(hz)
            degrees = (np.degrees(np.angle(response)) - centre + 180) % 360 - 180 + centre
            unbroken = in_band & (np.abs(np.diff(degrees, prepend=degrees[0])) < 180)
            self.time.sketch.line(fine, smooth, colour, width)
            self.amplitude.sketch.line(hz, np.abs(response) / strength.max(), colour, width)
            self.phase.sketch.line(hz, np.where(unbroken, degrees, np.nan), colour, width)

        judged = self._session.each(steps.quality)
        for name, found in judged.items():
            draw(
                found.own_wavelet,
                colours.warn if name == chosen else tinted(colours.faint, 0.45),
                1,
            )
        draw(used, colours.accent, 2)
        if not (change := fitted.attenuation).is_constant:
            ends = [(twt_ms, colours.nth(n)) for n, twt_ms in zip((0, 2), change.span_ms)]
            spectra = [
                strength * change.response(hz, twt_ms) / strength.max() for twt_ms, _ in ends
            ]
            self.amplitude.frame((0, highest), (0, max(1.5, 1.1 * np.max(spectra))))
            for spectrum, (_, colour) in zip(spectra, ends):
                self.amplitude.sketch.line(hz, spectrum, colour, 2)
            times = [ends[0], (change.reference_ms, colours.accent), ends[1]]
            self.amplitude.sketch.legend([(f"{twt_ms:.0f} ms", colour) for twt_ms, colour in times])
        others = [("Other wells", colours.faint)] * (len(judged) > 1)
        self.time.sketch.legend(
            [
                ("In use", colours.accent),
                *[(chosen or "", colours.warn)] * (chosen in judged),
                *others,
            ]
        )
