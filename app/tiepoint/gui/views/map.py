"""A map in the survey's own coordinates, north up."""

import numpy as np
from PyQt5.QtGui import QTransform

from tiepoint.gui.views.plot import Plot, SmoothImage
from tiepoint.gui.views.sketch import Sketch, tinted
from tiepoint.gui.views.theme import theme
from tiepoint.outputs.scales import amplitude_maps, colour_table, contours, round_values
from tiepoint.survey.arrays import Array


class MapView(Plot):
    """A map at equal X and Y scales. `under` holds contours, drawn beneath `sketch`."""

    def __init__(self, title: str = "Map") -> None:
        super().__init__(title, "X", "Y")
        self.box.setAspectLocked(True)
        self.item.getAxis("left").setWidth(64)
        self.item.getAxis("bottom").setTickDensity(0.5)
        self._image = SmoothImage()
        self.under = Sketch()
        for item in (self._image, self.under):
            self.box.addItem(item, ignoreBounds=True)
        self.sketch.take_labels_of(self.under)
        self.values: Array | None = None
        self.box.sigResized.connect(self.go_home)

    def cover(self, x: Array, y: Array) -> None:
        """Frames these map positions, with a margin."""
        margin = 0.07 * max(np.ptp(x), np.ptp(y), 100)
        self.frame(*((float(v.min() - margin), float(v.max() + margin)) for v in (x, y)))

    def show_values(
        self,
        values: Array | None,
        x: Array,
        y: Array,
        colours: str = "structure",
        levels: tuple[float, float] | None = None,
        flip: bool = False,
    ) -> None:
        """`values`, `x` and `y` share a shape: a regular grid at any rotation, or one line."""
        self.under.clear()
        self.values = values if values is not None and np.isfinite(values).any() else None
        self._image.setVisible(self.values is not None and min(x.shape) > 1)
        if min(x.shape) == 1:
            self.under.line(x.ravel(), y.ravel(), theme().faint, 1.5)
        if self.values is None:
            self.colour_bar(None)
            return
        low, high = levels or np.nanpercentile(self.values, [0.2, 99.8])
        levels = float(low), float(max(high, low + 1e-6 * abs(low) + 1e-9))
        table = colour_table(colours)[:: -1 if flip else 1]
        self.colour_bar(colours, levels, flip)
        if min(x.shape) == 1:
            shade = np.clip((self.values.ravel() - low) / (levels[1] - low) * 16, 0, 15) // 1
            for n in range(16):
                own = (shade == n) | np.r_[False, shade[:-1] == n]
                self.under.line(
                    np.where(own, x.ravel(), np.nan), y.ravel(), tuple(table[16 * n + 8]), 5
                )
            return
        self._image.setImage(self.values, levels=levels, lut=table)
        (xj, yj), (xi, yi) = ((x[a] - x[0, 0], y[a] - y[0, 0]) for a in ((0, 1), (1, 0)))
        self._image.setTransform(
            QTransform(xj, yj, xi, yi, x[0, 0] - (xi + xj) / 2, y[0, 0] - (yi + yj) / 2)
        )

    def show_contoured(
        self,
        values: Array,
        x: Array,
        y: Array,
        colours: str,
        levels: tuple[float, float] | None = None,
        marked: float | None = None,
    ) -> None:
        """Contours at round values, and a heavier one at `marked`. Amplitude colours centre on zero."""
        low, high = levels or (float(np.nanmin(values)), float(np.nanmax(values)))
        if colours in amplitude_maps():
            low, high = -max(-low, high, 1e-3), max(-low, high, 1e-3)
        self.show_values(values, x, y, colours, (low, high))
        self.cover(x[np.isfinite(values)], y[np.isfinite(values)])
        for n, (level, points) in enumerate(
            contours(values, x, y, round_values(low, max(high, low + 1e-3), 16))
        ):
            self.under.line(points[:, 0], points[:, 1], tinted("#000000", 0.35))
            if n % 2 == 0:
                east, north = points[
                    np.nanargmin(np.abs(points[:, 1] - np.nanquantile(points[:, 1], 0.15)))
                ]
                self.under.label(east, north, f"{level:.6g}", theme().faint, (0.5, 0.5))
        for _, points in contours(values, x, y, np.array([] if marked is None else [marked])):
            self.under.line(points[:, 0], points[:, 1], theme().accent, 2)

    def outline(self, x: Array, y: Array) -> None:
        """Frame a survey and draw its edge."""
        self.cover(x, y)
        corners = [0, 0, -1, -1, 0], [0, -1, -1, 0, 0]
        if min(x.shape) > 1:
            self.sketch.line(x[corners], y[corners], theme().faint)

    def mark_well(self, name: str, x: Array, y: Array, colour: str | None = None) -> None:
        """`x` and `y` run along its path, from the wellhead."""
        self.sketch.line(x, y, colour or theme().text, 1.5)
        self.sketch.dots(x[:1], y[:1], colour or theme().text, 8)
        self.sketch.label(x[0], y[0], name, colour, (0.5, 1.35))
