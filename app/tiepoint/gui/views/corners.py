"""A line or a polygon on a plot: clicks add its corners, and drags move them."""

from collections.abc import Callable

import numpy as np
from PyQt5.QtCore import QObject, Qt, pyqtSignal

from tiepoint.gui.views.plot import Plot
from tiepoint.gui.views.sketch import Sketch, tinted
from tiepoint.gui.views.theme import theme

Point = tuple[float, float]
NEAR_PIXELS = 11


class Corners(QObject):
    """Emits `edited(points, gesture)`. Dragging the middle of a side makes a corner there."""

    edited = pyqtSignal(object, object)
    finished = pyqtSignal()

    def __init__(self, plot: Plot, closed: bool, colour: str) -> None:
        super().__init__(plot)
        self._plot, self._closed, self._colour = plot, closed, colour
        self._sketch = Sketch()
        self._sketch.setZValue(12)
        plot.box.addItem(self._sketch, ignoreBounds=True)
        plot.box.grabs.append(self._grab)
        self.points: tuple[Point, ...] = ()
        self._drawing: object = None  # the gesture, while corners are being added
        self._is_new = False

    @property
    def is_drawing(self) -> bool:
        return self._drawing is not None

    def draw(self, on: bool) -> None:
        """While on, the first click starts a new one. A double click, or one on a corner, ends it."""
        self._drawing, self._is_new = object() if on else None, on
        self._plot.box.takes_clicks = self._clicked if on else None
        self._plot.box.setCursor(Qt.CrossCursor if on else Qt.ArrowCursor)
        if not on:
            self.finished.emit()

    def show_points(self, points: tuple[Point, ...]) -> None:
        self.points = points
        self._sketch.clear()
        if points:
            x, y = np.transpose(points + points[: self._closed])
            if self._closed:
                self._sketch.fill(x, y, tinted(self._colour, 0.1))
            self._sketch.line(x, y, self._colour, 2)
            self._sketch.dots(
                (x[1:] + x[:-1]) / 2, (y[1:] + y[:-1]) / 2, theme().plot, 5, self._colour
            )
            self._sketch.dots(x, y, self._colour, 9)

    def _nearest(self, points: list[Point], at: Point) -> int | None:
        apart = [
            (self._plot.pixel(*point) - self._plot.pixel(*at)).manhattanLength() for point in points
        ]
        return int(np.argmin(apart)) if apart and min(apart) < NEAR_PIXELS else None

    def _change(self, points: list[Point], gesture: object) -> None:
        self.show_points(tuple(points))
        self.edited.emit(self.points, gesture)

    def _clicked(self, at: Point) -> None:
        points, self._is_new = [] if self._is_new else list(self.points), False
        if self._nearest(points, at) is None:
            self._change([*points, at], self._drawing)
        else:
            self.draw(False)

    def _grab(self, start: Point) -> Callable[[Point], None] | None:
        points, gesture = list(self.points), object()
        ends = zip(points, points[1:] + points[: self._closed])
        middles = [((a[0] + b[0]) / 2, (a[1] + b[1]) / 2) for a, b in ends]
        if (n := self._nearest(points, start)) is None:
            if (side := self._nearest(middles, start)) is None:
                return None
            points.insert(n := side + 1, start)
        return lambda at: self._change([*points[:n], at, *points[n + 1 :]], gesture)
