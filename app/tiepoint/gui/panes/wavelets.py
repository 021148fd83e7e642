"""The wavelet in use."""

import numpy as np

from tiepoint.gui.models.display import Display
from tiepoint.gui.models.session import Session
from tiepoint.gui.theme import theme
from tiepoint.gui.views.plot import Plot


class WaveletsPane:
    def __init__(self, session: Session, display: Display) -> None:
        self._session, self.view = session, Plot("Wavelet", "Time (ms)")

    def refresh(self) -> None:
        self.view.sketch.clear()
        if fitted := self._session.get("wavelet"):
            wavelet, peak = fitted.wavelet, 1.1 * float(np.abs(fitted.wavelet.amplitude).max())
            self.view.frame(tuple(wavelet.times_ms[[0, -1]]), (-peak, peak))
            self.view.sketch.line(wavelet.times_ms, wavelet.amplitude, theme().accent, 2)
