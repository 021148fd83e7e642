"""A view's scale bar, its north arrow and its ruler."""

from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PyQt5.QtCore import QPointF, QRectF, Qt
from PyQt5.QtGui import QColor, QPainter, QPolygonF, QTransform

from tiepoint.gui.views.sketch import Sketch, tinted
from tiepoint.gui.views.theme import theme
from tiepoint.outputs.scales import plain_number, round_values

Point = tuple[float, float]
BAR_PIXELS = 110  # at most


@dataclass(frozen=True)
class Ground:
    """The length of one unit of a view's horizontal axis, in `unit`. North is up on a true map."""

    length: float
    unit: str
    is_map: bool = False
    has_north: bool = False

    def between(self, start: Point, end: Point) -> str:
        """The ruler's reading: a distance and a grid bearing, or a distance and a time."""
        across, up = (end[0] - start[0]) * self.length, end[1] - start[1]
        if not self.is_map:
            return f"{abs(across):,.0f} {self.unit}, {plain_number(up, 3)} ms"
        bearing = f", {np.degrees(np.arctan2(across, up * self.length)) % 360:03.0f}°"
        return f"{np.hypot(across, up * self.length):,.0f} {self.unit}" + bearing * self.has_north


class Measures(Sketch):
    """`ground` is None in a view whose horizontal axis is no distance."""

    def __init__(self) -> None:
        super().__init__()
        self.ground: Ground | None = None
        self.bar_length = 0.0  # as last painted
        self.setZValue(15)

    def show_ground(self, ground: Ground | None) -> None:
        if ground != self.ground:
            self.ground = ground
            self.clear()

    def rule(self, start: Point, end: Point) -> str:
        """Draws the ruler, and returns its reading."""
        plain = f"{plain_number(end[0] - start[0], 3)}, {plain_number(end[1] - start[1], 3)}"
        reading = self.ground.between(start, end) if self.ground else plain
        x, y = zip(start, end)
        self.clear()
        self.line(x, y, theme().plot, 4)
        self.line(x, y, theme().text, 1.5)
        self.dots(x, y, theme().text, 6)
        self.label(*end, reading, anchor=(0.5, 1.4))
        return reading

    def paint(self, painter: QPainter, *more: object) -> None:
        to_screen = painter.worldTransform()
        super().paint(painter, *more)
        frame = to_screen.mapRect(self.boundingRect())
        if self.ground and frame.width() > 150 and frame.height() > 80:
            self._scale_bar(painter, to_screen, frame, self.ground)
            if self.ground.has_north:
                _north_arrow(painter, QPointF(frame.left() + 14, frame.top() + 6))

    def _scale_bar(
        self, painter: QPainter, to_screen: QTransform, frame: QRectF, ground: Ground
    ) -> None:
        per_pixel = ground.length / abs(to_screen.m11())
        most = min(BAR_PIXELS, frame.width() / 3) * per_pixel
        self.bar_length = float(round_values(0, most, 3)[-1] or most)
        text, wide = f"{plain_number(self.bar_length)} {ground.unit}", self.bar_length / per_pixel
        box = QRectF(
            frame.left() + 4,
            frame.bottom() - 24,
            max(wide, painter.fontMetrics().horizontalAdvance(text)) + 8,
            21,
        )
        painter.setPen(Qt.NoPen)
        painter.setBrush(tinted(theme().plot, 0.82))
        painter.drawRoundedRect(box, 3, 3)
        painter.setPen(QColor(theme().text))
        painter.drawText(box.adjusted(0, 0, 0, -6), Qt.AlignCenter, text)
        left, low = box.center().x() - wide / 2, box.bottom() - 3
        ends = ((0, -4), (0, 0), (wide, 0), (wide, -4))
        painter.drawPolyline(QPolygonF([QPointF(left + x, low + y) for x, y in ends]))


def _north_arrow(painter: QPainter, tip: QPointF) -> None:
    painter.setPen(pg.mkPen(theme().plot))
    painter.setBrush(QColor(theme().text))
    painter.drawPolygon(
        QPolygonF([tip + QPointF(*at) for at in ((0, 0), (6, 18), (0, 14), (-6, 18))])
    )
    painter.setPen(QColor(theme().text))
    painter.drawText(QRectF(tip.x() - 10, tip.y() + 18, 20, 14), Qt.AlignCenter, "N")
