"""A view's colour bar, which can be dragged, and the panel that a click on it opens."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from PyQt5.QtCore import QPoint, QPointF, QRectF, QSize, Qt, pyqtSignal
from PyQt5.QtGui import QColor, QIcon, QImage, QMouseEvent, QPainter, QPixmap
from PyQt5.QtWidgets import QCheckBox, QFrame, QVBoxLayout, QWidget

from tiepoint.gui.views.fields import Combo, NumberField
from tiepoint.gui.views.text import tooltip
from tiepoint.gui.views.theme import theme
from tiepoint.outputs.scales import (
    Scale,
    clipped,
    colour_maps,
    colour_table,
    plain_number,
    round_values,
)
from tiepoint.survey.arrays import Array

BINS, STRIP = 72, 10


@dataclass(frozen=True, eq=False)
class Legend:
    """A scale as it is drawn, and the values that it colours."""

    title: str
    scale: Scale
    values: Array


def _ramp(table: Array, upright: bool) -> QImage:
    rows = np.ascontiguousarray(table[::-1, None] if upright else table[None])
    return QImage(
        rows.tobytes(), rows.shape[1], rows.shape[0], 3 * rows.shape[1], QImage.Format_RGB888
    ).copy()


def _rounded(low: float, high: float) -> tuple[float, float]:
    step = 10 ** (np.floor(np.log10(high - low)) - 2)
    return float(f"{np.rint(low / step) * step:.12g}"), float(f"{np.rint(high / step) * step:.12g}")


class ColourBar(QWidget):
    """Emits `edited(name, changes, gesture)`, with the keys of the project's `Colours`.

    `extent` gives the top and the bottom of the plot beside it. The bar shows the last legend.
    """

    edited = pyqtSignal(str, object, object)

    def __init__(self, extent: Callable[[], tuple[int, int]]) -> None:
        super().__init__(visible=False)
        self.setFixedWidth(56)
        self.setToolTip(
            tooltip("Drag an end to change that limit, or the middle to move both. Click for more.")
        )
        self.legends: list[Legend] = []
        self.stated: Callable[[str], Any] = lambda _: None
        self.panel: ColourPanel | None = None
        self._extent = extent
        self._held: Any = None

    def show_legends(self, legends: list[Legend]) -> None:
        self.legends = legends
        self.setVisible(bool(legends))
        self.setCursor(Qt.SizeVerCursor if legends and legends[-1].scale.name else Qt.ArrowCursor)
        self.update()
        if self.panel and self.panel.isVisible():
            self.panel.refresh()

    def paintEvent(self, _: object) -> None:
        if not self.legends:
            return
        painter, scale, (top, bottom) = QPainter(self), self.legends[-1].scale, self._extent()
        strip, (low, high) = QRectF(1, top, STRIP, bottom - top), scale.levels
        painter.drawImage(strip, _ramp(scale.table, upright=True))
        painter.setPen(QColor(theme().line))
        painter.drawRect(strip)
        font = painter.font()
        font.setPixelSize(10)
        painter.setFont(font)
        painter.setPen(QColor(theme().faint))
        for value in round_values(low, high, max(3, (bottom - top) // 36)):
            y = bottom - (value - low) / (high - low) * (bottom - top)
            box = QRectF(STRIP + 5, max(y - 7, 0), 60, 14)
            painter.drawText(box, Qt.AlignLeft | Qt.AlignVCenter, plain_number(value, 6))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.legends and self.legends[-1].scale.name:
            self._held = event.y(), self.legends[-1].scale, object(), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not self._held or (abs(event.y() - self._held[0]) < 3 and not self._held[3]):
            return
        (start, scale, gesture, _), (top, bottom) = self._held, self._extent()
        self._held, (low, high) = (start, scale, gesture, True), scale.levels
        by, place = (
            (start - event.y()) / (bottom - top) * (high - low),
            (start - top) / (bottom - top),
        )
        least, is_centred = 0.02 * (high - low), low == -high
        if place < 1 / 3:
            high = max(high + by, (0 if is_centred else low) + least)
            low = -high if is_centred else low
        elif place > 2 / 3:
            low = min(low + by, (0 if is_centred else high) - least)
            high = -low if is_centred else high
        else:
            low, high = low + by, high + by
        self.edited.emit(scale.name, {"range": _rounded(low, high)}, gesture)

    def mouseReleaseEvent(self, _: object) -> None:
        held, self._held = self._held, None
        if held and not held[3]:
            self.panel = self.panel or ColourPanel(self)
            self.panel.open_at(self.mapToGlobal(QPoint(0, self._extent()[0])))


class Histogram(QWidget):
    """The values on screen, in their colours, between two limits that can be dragged."""

    dragged = pyqtSignal(object, object)

    def __init__(self) -> None:
        super().__init__(minimumHeight=96, cursor=Qt.SizeHorCursor)
        self.counts, self.span = np.zeros(BINS), (0.0, 1.0)
        self._scale: Scale | None = None
        self._held: tuple[int, object] | None = None

    def show_legend(self, legend: Legend) -> None:
        self._scale, values = (
            legend.scale,
            legend.values.ravel()[:: legend.values.size // 100_000 + 1],
        )
        if not self._held:
            ends = *clipped(values, False), *legend.scale.levels
            margin = 0.15 * (max(ends) - min(ends))
            self.span = min(ends) - margin, max(ends) + margin
            self.counts = np.histogram(values[np.isfinite(values)].astype(float), BINS, self.span)[
                0
            ]
        self.update()

    def x_of(self, value: float) -> float:
        return (value - self.span[0]) / (self.span[1] - self.span[0]) * self.width()

    def paintEvent(self, _: object) -> None:
        if not self._scale:
            return
        painter, (low, high), floor = QPainter(self), self._scale.levels, self.height() - 22
        edges, wide = np.linspace(*self.span, BINS + 1), self.width() / BINS
        shades = np.clip(((edges[1:] + edges[:-1]) / 2 - low) / (high - low) * 255, 0, 255).astype(
            int
        )
        for n, (count, colour) in enumerate(zip(self.counts, self._scale.table[shades])):
            tall = (floor - 2) * count / max(self.counts.max(), 1)
            painter.fillRect(
                QRectF(n * wide, floor - tall, wide + 0.5, tall), QColor(theme().faint)
            )
            painter.fillRect(QRectF(n * wide, floor, wide + 0.5, 8), QColor(*colour))
        painter.setPen(QColor(theme().faint))
        font = painter.font()
        font.setPixelSize(10)
        painter.setFont(font)
        for value in round_values(*self.span, 5):
            painter.drawText(
                QRectF(self.x_of(value) - 40, floor + 9, 80, 13),
                Qt.AlignCenter,
                plain_number(value, 6),
            )
        for value in (low, high):
            painter.fillRect(
                QRectF(QPointF(self.x_of(value) - 1, 0), QPointF(self.x_of(value) + 1, floor + 8)),
                QColor(theme().accent),
            )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._scale:
            self._held = int(event.x() > self.x_of(sum(self._scale.levels) / 2)), object()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._scale and self._held:
            levels = list(self._scale.levels)
            levels[self._held[0]] = self.span[0] + event.x() / self.width() * (
                self.span[1] - self.span[0]
            )
            if levels[1] > levels[0]:
                self.dragged.emit(_rounded(*levels), self._held[1])

    def mouseReleaseEvent(self, _: object) -> None:
        self._held = None


class ColourPanel(QFrame):
    """The colour map, the limits and the histogram of one of a bar's legends."""

    def __init__(self, bar: ColourBar) -> None:
        super().__init__(bar, Qt.Popup, objectName="panel")
        self._bar = bar
        self.product, self.map, self.histogram = Combo(), Combo(), Histogram()
        self.limits = NumberField("From", True, False), NumberField("To", True, False)
        self.reversed, self.locked = (
            QCheckBox("Reversed"),
            QCheckBox("Its maps share its sections' range"),
        )
        self.map.setIconSize(QSize(72, 12))
        self.map.setMaxVisibleItems(20)
        for name in colour_maps():
            ramp = QPixmap.fromImage(_ramp(colour_table(name), upright=False).scaled(144, 24))
            self.map.addItem(QIcon(ramp), name[:1].upper() + name[1:])
        layout = QVBoxLayout(self)
        for widget in (
            self.product,
            self.map,
            self.histogram,
            *self.limits,
            self.reversed,
            self.locked,
        ):
            layout.addWidget(widget)
        self.setFixedWidth(290)
        self.product.activated.connect(self.refresh)
        self.map.activated.connect(lambda n: self._edit(map=colour_maps()[n]))
        self.histogram.dragged.connect(lambda levels, gesture: self._edit(gesture, range=levels))
        self.reversed.clicked.connect(lambda on: self._edit(reversed=on))
        self.locked.clicked.connect(lambda on: bar.edited.emit(self._volume, {"locked": on}, None))
        for end, field in enumerate(self.limits):
            field.edited.connect(lambda value, _, end=end: self._typed(end, value))
            field.mistyped.connect(self.refresh)

    @property
    def _legend(self) -> Legend:
        return self._bar.legends[min(self.product.currentIndex(), len(self._bar.legends) - 1)]

    @property
    def _volume(self) -> str:
        return (self._legend.scale.locked_to or self._legend.scale).name

    def open_at(self, corner: QPoint) -> None:
        self.product.offer(
            [legend.title for legend in self._bar.legends], self._bar.legends[-1].title
        )
        self.refresh()
        self.adjustSize()
        room = self._bar.screen().availableGeometry()
        self.move(
            max(corner.x() - self.width(), room.left()),
            min(corner.y(), room.bottom() - self.height()),
        )
        self.show()

    def refresh(self) -> None:
        if not self._bar.legends:
            self.hide()
            return
        legend = self._legend
        own, parent = self._bar.stated(legend.scale.name), self._bar.stated(self._volume)
        self.map.setCurrentIndex(colour_maps().index(legend.scale.colours))
        self.histogram.show_legend(legend)
        for field, value in zip(self.limits, legend.scale.levels):
            field.show_value(value, bool(own and own.range), "", None)
        self.reversed.setChecked(bool(own and own.reversed))
        self.locked.setChecked(bool(parent and parent.locked))
        self.locked.setVisible("/" not in self._volume)

    def _edit(self, gesture: object = None, **changes: Any) -> None:
        self._bar.edited.emit(self._legend.scale.name, changes, gesture)

    def _typed(self, end: int, value: float | None) -> None:
        """A limit that is typed past the other takes that along."""
        low, high = _rounded(*self._legend.scale.levels)
        if value is None:
            self._edit(range=None)
        elif end:
            self._edit(range=(low if low < value else value - (high - low), value))
        else:
            self._edit(range=(value, high if high > value else value + (high - low)))
