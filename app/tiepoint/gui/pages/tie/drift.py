"""The checkshots' drift from the sonic, with knees to drag, add and remove."""

import numpy as np
from PyQt5.QtCore import QObject

from tiepoint import steps
from tiepoint.gui.models.display import Display
from tiepoint.gui.models.session import Session
from tiepoint.gui.views.plot import Plot
from tiepoint.gui.views.theme import theme
from tiepoint.methods.tie.calibration import Drift

Point = tuple[float, float]


class DriftPane(QObject):
    def __init__(self, session: Session, display: Display) -> None:
        self.view = Plot("Checkshot less sonic", left="Drift (ms)")
        super().__init__(self.view)
        self._session, self._display = session, display
        self._drag: tuple[object, int] | None = None
        self.view.box.has_tool = True
        self.view.box.dragged.connect(self._dragged)
        self.view.box.clicked.connect(self._clicked)

    def _drift(self) -> Drift | None:
        well = self._session.each(steps.wells).get(self._display.well or "")
        return well.drift if well else None

    def knees(self) -> list[Point]:
        """As they are drawn, in the display's unit."""
        entry, drift = self._session.project.well(self._display.well), self._drift()
        stated = sorted((entry and entry.knees) or drift.knees) if drift else []
        return [(md * self._display.per_metre, ms) for md, ms in stated]

    def refresh(self) -> None:
        drift, sketch = self._drift(), self.view.sketch
        sketch.clear()
        self.view.name_axes(bottom=f"MD ({self._display.unit})")
        hint = "Drag a knee. Click to add one, or on one to remove it."
        self.view.remark.setText(hint if drift else "This well lacks a sonic or checkshots.")
        if not drift:
            return
        depths, (x, y) = drift.md_m * self._display.per_metre, np.transpose(self.knees())
        wide, tall = 0.04 * np.ptp(depths) + 20, 0.2 * np.ptp(drift.drift_ms) + 2
        self.view.frame(
            (depths[0] - wide, depths[-1] + wide),
            (drift.drift_ms.min() - tall, drift.drift_ms.max() + tall),
        )
        every = len(depths) // 300 + 1
        sketch.dots(depths[::every], drift.drift_ms[::every], theme().faint, 6 if every == 1 else 4)
        sketch.line(np.r_[-1e5, x, 1e5], np.r_[y[0], y, y[-1]], theme().accent, 1.6)
        sketch.dots(x, y, theme().accent, 10)

    def _knee_near(self, point: Point) -> int | None:
        apart = [
            (self.view.pixel(*knee) - self.view.pixel(*point)).manhattanLength()
            for knee in self.knees()
        ]
        return int(np.argmin(apart)) if apart and min(apart) < 14 else None

    def _commit(self, text: str, knees: list[Point], gesture: object = None) -> None:
        stored = tuple(
            sorted(
                (round(float(x) / self._display.per_metre, 2), round(float(y), 3)) for x, y in knees
            )
        )
        project = self._session.project.with_well(self._display.well or "", knees=stored or None)
        self._session.edit(text, project, gesture)

    def _clicked(self, x: float, y: float) -> None:
        if knees := self.knees():
            if (n := self._knee_near((x, y))) is None:
                self._commit("Add knee", [*knees, (x, y)])
            else:
                self._commit("Remove knee", knees[:n] + knees[n + 1 :])

    def _dragged(self, start: Point, end: Point, done: bool) -> None:
        if not self._drag and (near := self._knee_near(start)) is not None:
            self._drag = object(), near
        if self._drag:
            (gesture, n), knees = self._drag, self.knees()
            fence = [-np.inf, *(x for x, _ in knees), np.inf]
            knees[n] = float(np.clip(end[0], fence[n] + 1, fence[n + 2] - 1)), end[1]
            self._drag = None if done else self._drag
            self._commit("Move knee", knees, gesture)
