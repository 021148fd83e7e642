"""The solver's estimated error at each iteration."""

import numpy as np

from tiepoint import steps
from tiepoint.gui.models.session import Session
from tiepoint.gui.views.plot import Plot
from tiepoint.gui.views.theme import theme


class ConvergencePane:
    def __init__(self, session: Session) -> None:
        self._session, self.view = session, Plot("Convergence")
        self.view.box.setMouseEnabled(False, False)
        self.view.item.getAxis("left").setWidth(38)
        self.view.item.getAxis("left").tickStrings = lambda values, *_: [
            f"1e{value:.0f}" if value == round(value) else "" for value in values
        ]
        self.view.item.getAxis("bottom").tickStrings = lambda values, *_: [
            f"{value:.0f}" if value == round(value) else "" for value in values
        ]
        self.view.remark.setText("error by iteration")

    def refresh(self) -> None:
        self.view.sketch.clear()
        if (inverted := self._session.get(steps.solution)) and inverted.errors:
            errors, target = (
                np.log10(np.maximum(inverted.errors, 1e-7)),
                np.log10(inverted.problem.used.tolerance),
            )
            counts, last = np.arange(1, len(errors) + 1), max(len(errors), 5) + 0.4
            self.view.frame(
                (0.6, last), (min(target, errors.min()) - 0.6, max(errors.max(), 0) + 0.4)
            )
            self.view.sketch.line([0, last], [target, target], theme().good, dashed=True)
            self.view.sketch.line(counts, errors, theme().accent, 1.6)
            self.view.sketch.dots(counts[-12:], errors[-12:], theme().accent, 6)
