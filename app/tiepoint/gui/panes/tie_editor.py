"""Dragging the synthetic against the seismic."""

from typing import Any

from PyQt5.QtCore import QObject, Qt

from tiepoint.gui.models.display import Display
from tiepoint.gui.models.session import Session
from tiepoint.gui.panes.well import WellPane
from tiepoint.methods.tie.warp import Tie
from tiepoint.workflow.project import Project
from tiepoint.workflow.ties import apply_tie


class TieEditor(QObject):
    """The tracks follow the mouse at once, from a preview; the project follows as one undo step."""

    def __init__(self, session: Session, display: Display, well: WellPane) -> None:
        super().__init__(well.view)
        self._session, self._display, self._well = session, display, well
        self._drag: tuple[object, Any] | None = None
        well.view.box.has_tool = True
        well.view.box.setCursor(Qt.SizeVerCursor)
        well.view.box.dragged.connect(self._dragged)

    def tie(self) -> Tie | None:
        entry, tied = self._session.project.well(self._display.well), self._well.tied
        return (entry and entry.tie) or (tied and tied.tie)

    def shift(self) -> float | None:
        return getattr(self.tie(), "shift_ms", None)

    def stated_shift(self) -> float | None:
        return (
            self.shift()
            if getattr(self._session.project.well(self._display.well), "tie", None)
            else None
        )

    def with_shift(self, shift_ms: float | None) -> Project:
        tie = self.tie() or Tie()
        return self._with(None if shift_ms is None else tie.shifted(shift_ms - tie.shift_ms))

    def _with(self, tie: Tie | None) -> Project:
        return self._session.project.with_well(self._display.well or "", tie=tie)

    def refresh(self) -> None:
        session, preview = self._session, self._well.preview
        entry = session.project.well(self._display.well)
        current = preview and entry and preview.well.name == entry.name and preview.tie == entry.tie
        if not self._drag and (not current or "ties" in session.fresh):
            self._well.preview = None
        self._well.refresh()

    def _dragged(self, start: tuple[float, float], end: tuple[float, float], done: bool) -> None:
        if not self._well.tied:
            return
        gesture, before = self._drag or (object(), self._well.tied)
        self._drag = None if done else (gesture, before)
        tie = before.tie.shifted(round(end[1] - start[1], 2))
        self._well.preview = apply_tie(
            before.well, tie, self._session.get("seismic"), self._session.get("window")
        )
        self._session.edit("Shift tie", self._with(tie), gesture)
