"""One zoom and one cursor for every view in time."""

from PyQt5.QtCore import QObject

from tiepoint import steps
from tiepoint.gui.models.display import Display
from tiepoint.gui.models.session import Session
from tiepoint.gui.views.plot import TimePlot


class TimeLink(QObject):
    """Without a zoom of the user's, a view shows the time window and a little more."""

    def __init__(self, view: TimePlot, session: Session, display: Display) -> None:
        super().__init__(view)
        self._view, self._session, self._display = view, session, display
        view.box.sigRangeChangedManually.connect(self._zoomed)
        view.box.reset.connect(lambda: display.zoom(None))
        display.zoomed.connect(self.follow)
        display.pointed.connect(self._pointed)

    def _zoomed(self) -> None:
        top, base = self._view.box.viewRange()[1]
        self._display.zoom((top, base))

    def _pointed(self, twt_ms: float | None, _: str) -> None:
        self._view.show_cursor(twt_ms)

    def follow(self) -> None:
        span, source = (
            self._display.span_ms,
            self._session.get(steps.window) or self._session.get(steps.seismic),
        )
        if span is None and source:
            margin = 0.02 * (source.axis.end_ms - source.axis.start_ms) + source.axis.interval_ms
            span = source.axis.start_ms - margin, source.axis.end_ms + margin
        if span and tuple(self._view.box.viewRange()[1]) != span:
            self._view.box.setYRange(*span, padding=0)
