"""The titled plot that every view is built on."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyqtgraph as pg
from PyQt5.QtCore import QPoint, QPointF, Qt, pyqtSignal
from PyQt5.QtGui import QColor, QFont, QPainter
from PyQt5.QtWidgets import QFrame, QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from tiepoint.gui.views.colour_bar import ColourBar
from tiepoint.gui.views.measures import Measures, Point
from tiepoint.gui.views.sketch import Sketch
from tiepoint.gui.views.text import plain_label
from tiepoint.gui.views.theme import theme
from tiepoint.outputs.scales import Scale, plain_number
from tiepoint.survey.arrays import Array


class Surface(pg.ViewBox):
    """The wheel zooms and the middle button pans. So does the left, unless a tool has it.

    Each of `grabs` is asked in turn where a drag starts, and may give a function to follow it with.
    """

    clicked = pyqtSignal(float, float)
    dragged = pyqtSignal(object, object, bool)  # from, to, and whether the button is up
    reset = pyqtSignal()
    menu_wanted = pyqtSignal(object)

    def __init__(self) -> None:
        super().__init__(enableMenu=False, defaultPadding=0)
        self.has_tool = False
        self.grabs: list[Callable[[Point], Callable[[Point], None] | None]] = []
        self.takes_clicks: Callable[[Point], None] | None = None
        self._follower: Callable[[Point], None] | None = None
        self.disableAutoRange()

    def _at(self, scene: QPointF) -> tuple[float, float]:
        point = self.mapSceneToView(scene)
        return point.x(), point.y()

    def mouseClickEvent(self, event: Any) -> None:
        event.accept()
        if event.button() == Qt.RightButton:
            self.menu_wanted.emit(event.screenPos().toPoint())
        elif self.takes_clicks and event.button() == Qt.LeftButton:
            self.takes_clicks(self._at(event.scenePos()))
        elif event.double() and not self.has_tool:
            self.reset.emit()
        elif event.button() == Qt.LeftButton:
            self.clicked.emit(*self._at(event.scenePos()))

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        is_left = axis is None and event.button() == Qt.LeftButton
        if event.isStart():
            start = self._at(event.buttonDownScenePos())
            self._follower = next(
                filter(None, (grab(start) for grab in self.grabs if is_left)), None
            )
        if self._follower:
            event.accept()
            self._follower(self._at(event.scenePos()))
        elif self.has_tool and is_left:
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

    def show_values(self, values: Array, scale: Scale | None) -> None:
        """By a scale; or with none, as red, green and blue from 0 to 1 on a last axis."""
        if scale:
            self.setImage(np.ascontiguousarray(values), levels=scale.levels, lut=scale.table)
        else:
            self._show_rgba(np.concatenate([values, np.isfinite(values[..., :1])], axis=-1))

    def show_share(self, share: Array, colour: str) -> None:
        """One colour, nearly opaque at a share of 1."""
        rgba = np.tile(np.float32(QColor(colour).getRgbF()), (*share.shape, 1))
        rgba[..., 3] = 0.9 * share
        self._show_rgba(rgba)

    def _show_rgba(self, rgba: Array) -> None:
        self.setImage(
            (255 * np.clip(np.nan_to_num(rgba), 0, 1)).astype(np.uint8), levels=(0, 255), lut=None
        )

    def paint(self, painter: QPainter, *arguments: Any) -> None:
        painter.setRenderHint(QPainter.SmoothPixmapTransform)
        super().paint(painter, *arguments)


class Plot(QFrame):
    """`sketch` draws over whatever else it holds. `header` takes small controls.

    `reads` gives the time at a position, if it has one, and what to say of it. `styler` gives a
    scale as the user has set it. The `body` is all that is seen, and may be `detached`.
    """

    hovered = pyqtSignal(float, float)
    ruled = pyqtSignal(str)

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
        self.measures, self.bar = Measures(), ColourBar(self._extent)
        for item in (self.sketch, self.measures):
            self.box.addItem(item, ignoreBounds=True)
        self.styler: Callable[[Scale], Scale] = lambda scale: scale
        self.reads: Callable[[float, float], tuple[float | None, str]] = lambda x, y: (
            None,
            self.reading(x, y),
        )
        self.detached: QWidget | None = None
        self._has_ruler = False
        self.box.grabs.append(self._grab_ruler)
        self.box.sigResized.connect(lambda: self.bar.update())
        for side in ("left", "bottom", "right", "top"):
            _style(self.item.getAxis(side))
        self.name_axes(bottom=bottom, left=left)
        self.header = QHBoxLayout()
        self.header.setContentsMargins(7, 3, 4, 0)
        self.header.setSpacing(8)
        self.header.addWidget(self.title)
        self.header.addWidget(self.remark, 1)
        self.body, beside = QWidget(), QHBoxLayout()
        beside.addWidget(self.widget, 1)
        beside.addWidget(self.bar)
        layout, frame = QVBoxLayout(self.body), QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(self.header)
        layout.addLayout(beside, 1)
        frame.setContentsMargins(1, 1, 1, 1)
        frame.addWidget(self.body)
        self.setMinimumSize(140, 110)
        self.setSizePolicy(QSizePolicy.Ignored, QSizePolicy.Ignored)
        self._home: tuple[Any, Any] | None = None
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

    def isVisible(self) -> bool:
        """A view in a window of its own is on screen whichever page is."""
        return bool(self.detached or super().isVisible())

    def restyle(self) -> None:
        """Draws again whatever is coloured by a scale."""

    def values_at(self, x: float, y: float) -> tuple[float, float]:
        """What the axes read at a position."""
        return x, y

    def reading(self, x: float, y: float) -> str:
        """What is at a position, in words."""
        names = (self.item.getAxis(side).labelText for side in ("bottom", "left"))
        return "    ".join(
            f"{name} {plain_number(v)}".strip() for name, v in zip(names, self.values_at(x, y))
        )

    def use_ruler(self, on: bool) -> None:
        """While it is on, a drag measures."""
        self._has_ruler = on
        if not on:
            self.measures.clear()

    def _grab_ruler(self, start: Point) -> Callable[[Point], None] | None:
        return (
            (lambda end: self.ruled.emit(self.measures.rule(start, end)))
            if self._has_ruler
            else None
        )

    def _extent(self) -> tuple[int, int]:
        area = self.widget.mapFromScene(self.box.sceneBoundingRect()).boundingRect()
        return area.top(), max(area.bottom(), area.top() + 1)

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
    axis.tickStrings = lambda values, _, spacing: [
        plain_number(round(value / spacing * 1e3) * spacing / 1e3 if spacing else value, 10)
        for value in values
    ]
