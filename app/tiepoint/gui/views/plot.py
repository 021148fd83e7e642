"""The titled plot that every view is built on."""

from typing import Any

import pyqtgraph as pg
from PyQt5.QtCore import QPoint, QPointF, Qt, pyqtSignal
from PyQt5.QtGui import QFont, QPainter
from PyQt5.QtWidgets import QFrame, QHBoxLayout, QSizePolicy, QVBoxLayout

from tiepoint.gui.views.sketch import Sketch
from tiepoint.gui.views.text import plain_label
from tiepoint.gui.views.theme import theme
from tiepoint.outputs.scales import colour_table


class Surface(pg.ViewBox):
    """The wheel zooms and the middle button pans. So does the left, unless a tool has it."""

    clicked = pyqtSignal(float, float)
    dragged = pyqtSignal(object, object, bool)  # from, to, and whether the button is up
    reset = pyqtSignal()
    menu_wanted = pyqtSignal(object)

    def __init__(self) -> None:
        super().__init__(enableMenu=False, defaultPadding=0)
        self.has_tool = False
        self.disableAutoRange()

    def _at(self, scene: QPointF) -> tuple[float, float]:
        point = self.mapSceneToView(scene)
        return point.x(), point.y()

    def mouseClickEvent(self, event: Any) -> None:
        event.accept()
        if event.button() == Qt.RightButton:
            self.menu_wanted.emit(event.screenPos().toPoint())
        elif event.double() and not self.has_tool:
            self.reset.emit()
        elif event.button() == Qt.LeftButton:
            self.clicked.emit(*self._at(event.scenePos()))

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        if self.has_tool and axis is None and event.button() == Qt.LeftButton:
            event.accept()
            self.dragged.emit(
                self._at(event.buttonDownScenePos()), self._at(event.scenePos()), event.isFinish()
            )
        else:
            super().mouseDragEvent(event, axis)


class SmoothImage(pg.ImageItem):
    """A row-major image drawn with bilinear interpolation."""

    def __init__(self) -> None:
        super().__init__(axisOrder="row-major")

    def paint(self, painter: QPainter, *arguments: Any) -> None:
        painter.setRenderHint(QPainter.SmoothPixmapTransform)
        super().paint(painter, *arguments)


class Plot(QFrame):
    """`sketch` draws over whatever else it holds. `header` takes small controls."""

    hovered = pyqtSignal(float, float)

    def __init__(
        self, title: str = "", bottom: str = "", left: str = "", down: bool = False
    ) -> None:
        super().__init__(objectName="panel")
        self.title, self.remark = plain_label(title, "title"), plain_label("", "note", wrap=False)
        self.remark.setSizePolicy(QSizePolicy.Ignored, QSizePolicy.Preferred)
        self.box = Surface()
        self.sketch = Sketch()
        self.widget = pg.PlotWidget(viewBox=self.box, background=theme().plot)
        self.item = self.widget.getPlotItem()
        self.item.hideButtons()
        self.item.layout.setContentsMargins(0, 2, 6, 0)
        self.item.getAxis("left").setTickDensity(0.7)
        self.item.getAxis("left").setStyle(hideOverlappingLabels=True)
        self.box.invertY(down)
        self.sketch.setZValue(10)
        self.box.addItem(self.sketch, ignoreBounds=True)
        for side in ("left", "bottom", "right", "top"):
            _style(self.item.getAxis(side))
        self.name_axes(bottom=bottom, left=left)
        self.header = QHBoxLayout()
        self.header.setContentsMargins(7, 3, 4, 0)
        self.header.setSpacing(8)
        self.header.addWidget(self.title)
        self.header.addWidget(self.remark, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(1, 1, 1, 1)
        layout.setSpacing(0)
        layout.addLayout(self.header)
        layout.addWidget(self.widget, 1)
        self.setMinimumSize(140, 110)
        self.setSizePolicy(QSizePolicy.Ignored, QSizePolicy.Ignored)
        self._home: tuple[Any, Any] | None = None
        self._bar: pg.ColorBarItem | None = None
        self.widget.scene().sigMouseMoved.connect(self._moved)
        self.box.reset.connect(self.go_home)

    def name_axes(self, **names: str) -> None:
        """Labels axes by side, as in `left="Depth (m)"`. An empty name changes nothing."""
        for side, name in names.items():
            axis = self.item.getAxis(side)
            if name and name != axis.labelText:
                axis.setLabel(name, color=theme().faint, **{"font-size": "11px"})

    def frame(self, x: tuple[float, float] | None, y: tuple[float, float] | None) -> None:
        """The whole picture. The user's zoom is kept for as long as this stays the same."""
        if (x, y) != self._home:
            self._home = x, y
            self.go_home()

    def go_home(self) -> None:
        """Resets the zoom to the range last given to `frame`."""
        if self._home:
            self.box.setRange(xRange=self._home[0], yRange=self._home[1], padding=0)

    def colour_bar(
        self, colours: str | None, levels: tuple[float, float] = (0, 1), flip: bool = False
    ) -> None:
        """Shows the named colour map over `levels`, or hides the bar if `colours` is None."""
        if self._bar is None and colours:
            self._bar = pg.ColorBarItem(
                interactive=False, width=9, colorMapMenu=False, pen=theme().line
            )
            _style(self._bar.axis)
            self._bar.axis.setWidth(46)
            self._bar.getAxis("left").hide()
            self.item.layout.addItem(self._bar, 2, 5)
            self.item.layout.setColumnFixedWidth(4, 5)
        if self._bar is not None:
            self._bar.setVisible(bool(colours))
            self.item.layout.setColumnMaximumWidth(5, 70 if colours else 0)
            if colours and getattr(self, "_shown", None) != (colours, levels, flip):
                self._shown = colours, levels, flip
                self._bar.setColorMap(
                    pg.ColorMap(None, colour_table(colours)[:: -1 if flip else 1])
                )
                self._bar.setLevels(levels)

    def pixel(self, x: float, y: float) -> QPoint:
        """Where a point of the plot is in `widget`'s viewport."""
        return self.widget.mapFromScene(self.box.mapViewToScene(QPointF(x, y)))

    def _moved(self, scene: QPointF) -> None:
        if self.box.sceneBoundingRect().contains(scene):
            point = self.box.mapSceneToView(scene)
            self.hovered.emit(point.x(), point.y())

    def handle(self, angle: int, colour: str, tip: str) -> pg.InfiniteLine:
        """A line that the user can drag."""
        pens = {"pen": pg.mkPen(colour, width=2), "hoverPen": pg.mkPen(colour, width=4)}
        line = pg.InfiniteLine(angle=angle, movable=True, **pens)
        line.setCursor(Qt.SizeHorCursor if angle else Qt.SizeVerCursor)
        line.setToolTip(tip)
        line.setZValue(20)
        self.box.addItem(line, ignoreBounds=True)
        return line


class TimePlot(Plot):
    """Time runs down. `cursor` marks the time that the mouse is at in any linked view."""

    def __init__(self, title: str = "", bottom: str = "") -> None:
        super().__init__(title, bottom, "Two-way time (ms)", down=True)
        self.item.getAxis("left").setWidth(50)
        # A widget, since moving a graphics item would repaint the whole plot under it.
        self._cursor = QFrame(self.widget)
        self._cursor.setStyleSheet(f"background: {theme().accent}")
        self._cursor.setAttribute(Qt.WA_TransparentForMouseEvents)
        self._cursor.hide()

    def show_cursor(self, twt_ms: float | None) -> None:
        """Draws the cursor line at this time; hides it for None or a time out of view."""
        (left, right), (top, base) = self.box.viewRange()
        self._cursor.setVisible(twt_ms is not None and top < twt_ms < base)
        if twt_ms is not None and top < twt_ms < base:
            start, end = self.pixel(left, twt_ms), self.pixel(right, twt_ms)
            self._cursor.setGeometry(start.x(), start.y(), end.x() - start.x(), 1)


def _style(axis: pg.AxisItem) -> None:
    font = QFont()
    font.setPixelSize(10)
    axis.setStyle(tickFont=font, tickLength=-3, maxTickLevel=1, maxTextLevel=1)
    axis.setPen(theme().line)
    axis.setTextPen(theme().faint)
    axis.enableAutoSIPrefix(False)
    # Coordinates and depths are read in full, never as 6.08e+06.
    plain = axis.tickStrings
    axis.tickStrings = lambda values, scale, spacing: (
        [f"{value:.0f}" for value in values] if spacing >= 1 else plain(values, scale, spacing)
    )
