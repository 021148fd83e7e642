"""Step 4: the wavelet and the noise."""

from typing import Any

import numpy as np

from tiepoint.gui.models.display import Display
from tiepoint.gui.models.session import Session
from tiepoint.gui.pages.page import Page, above, beside
from tiepoint.gui.panes.spectrum import SpectrumPane
from tiepoint.gui.panes.wavelets import WaveletsPane
from tiepoint.gui.panes.well import WellPane
from tiepoint.gui.views.text import polarity_words

KINDS = {
    "Ricker": "ricker",
    "Ormsby": "ormsby",
    "Statistical": "statistical",
    "Least squares": "least-squares",
}


class WaveletPage(Page):
    def __init__(self, session: Session, display: Display) -> None:
        super().__init__(session, display)
        self.spectrum, self.wavelets = SpectrumPane(session), WaveletsPane(session, display)
        self.well = WellPane(session, display, lambda: ["synthetic", "seismic"])
        self.panes = [self.spectrum, self.wavelets, self.well]
        self.lay_out(
            beside(
                (above((self.spectrum.view, 6), (self.wavelets.view, 5)), 2), (self.well.view, 1)
            )
        )

        form = self.form

        def key(name: str) -> Any:
            return form.setting("wavelet", name, "wavelet")

        def kind() -> Any:
            return session.project.wavelet.kind or key("kind").estimate()

        form.heading("Wavelet")
        form.choice(
            "Kind",
            KINDS,
            key("kind"),
            "Auto takes the kind that predicts the seismic at the wells best",
        )
        form.number(
            "Frequency",
            "Hz",
            key("frequency_hz"),
            "The Ricker's peak frequency",
            (5, 90),
            lambda: kind() == "ricker",
        )
        polarities = {"Normal": "normal", "Reverse": "reverse"}
        form.choice(
            "Polarity",
            polarities,
            key("polarity"),
            "Normal: an increase of impedance is a positive sample",
        )
        form.note(
            lambda: (
                polarity_words(p, display.reversed).capitalize()
                if (p := key("polarity").estimate())
                else ""
            )
        )
        form.number(
            "Scale",
            "",
            key("scale"),
            "The wavelet's peak, in seismic units per unit of reflectivity",
        )
        form.note(lambda: "\n".join(getattr(session.get("wavelet"), "notes", ())), "warning")
        form.heading("Noise")
        noise = form.setting("inversion", "seismic_variance", "model")
        form.number(
            "Variance",
            "",
            noise,
            "How much of the seismic the inversion may leave unexplained",
            self._noise_span,
        )
        form.buttons(
            (
                "Tie's residual",
                lambda: form.commit("noise", noise, None),
                "What the synthetics leave unexplained: the default",
            ),
            (
                "Floor",
                lambda: form.commit("noise", noise, self._floor()),
                "The level of the highest frequencies",
            ),
        )
        form.note(self._about_noise)

    def _floor(self) -> float | None:
        return getattr(self.session.get("wavelet"), "floor_variance", None) or None

    def _noise_span(self) -> tuple[float, float] | None:
        fitted = self.session.get("wavelet")
        return fitted and (fitted.residual_variance / 300, fitted.residual_variance * 30)

    def _about_noise(self) -> str:
        if not (fitted := self.session.get("wavelet")):
            return ""
        share = fitted.residual_variance / np.mean(fitted.evidence.window.power)
        return (
            f"The ties leave {share:.0%} of the seismic's power unexplained. The floor reads "
            f"{10 * np.log10(fitted.residual_variance / max(fitted.floor_variance, 1e-30)):.0f} dB lower. Processing "
            "cuts the highest frequencies, so trusting the floor amplifies noise."
        )
