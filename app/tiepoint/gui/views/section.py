"""A vertical section: one image, or two either side of a divider that can be dragged."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PyQt5.QtCore import QRectF
from PyQt5.QtGui import QColor

from tiepoint.gui.views.plot import SmoothImage, TimePlot
from tiepoint.gui.views.sketch import Sketch
from tiepoint.gui.views.theme import THEMES
from tiepoint.outputs.scales import colour_table
from tiepoint.survey.arrays import Array
from tiepoint.survey.volume import TimeAxis

MOST_WIGGLES, BANDS = 60, 6
SOURCE_COLOURS = ("#e69500", "#0a84d6", "#777777")  # wells, seismic, prior


@dataclass(frozen=True, eq=False)
class Picture:
    """`values` is (trace, time). The first of `levels` takes the first colour."""

    name: str
    values: Array
    axis: TimeAxis
    levels: tuple[float, float]
    colours: str
    flipped: bool = False


class SectionView(TimePlot):
    """A variable-density section with optional wiggles, and a wipe between two pictures."""

    def __init__(self) -> None:
        super().__init__()
        self._images = (SmoothImage(), SmoothImage())
        self._tint = SmoothImage()
        self._over = Sketch()
        for item in (*self._images, self._tint, self._over):
            self.box.addItem(item, ignoreBounds=True)
        self.divider = self.handle(90, THEMES["light"].text, "Drag to wipe from one to the other")
        self.divider.hide()
        self.divider.sigDragged.connect(self._wiped)
        self.box.sigXRangeChanged.connect(self._draw_over)
        self._shares: list[Picture] = []
        self.pictures: list[Picture] = []
        self.positions = np.zeros(1)
        self._share, self._wiggles = 0.38, False

    @property
    def _step(self) -> float:
        return float(self.positions[1] - self.positions[0]) if len(self.positions) > 1 else 1.0

    def column(self, position: float) -> int:
        """The index of the trace nearest to a position on the horizontal axis."""
        return int(
            np.clip(round((position - self.positions[0]) / self._step), 0, len(self.positions) - 1)
        )

    def picture_at(self, position: float) -> Picture | None:
        """The picture on this position's side of the divider; None if there is none."""
        return (
            self.pictures[-1 if position > self.divider.value() else 0] if self.pictures else None
        )

    def show_pictures(
        self,
        pictures: list[Picture],
        positions: Array,
        wiggles: bool,
        shares: Sequence[Picture] = (),
    ) -> None:
        """`positions` are evenly stepped, one for each trace."""
        self.pictures, self.positions, self._wiggles = pictures, positions, wiggles
        ends = float(positions[0] - self._step / 2), float(positions[-1] + self._step / 2)
        self.frame(ends, None)
        self.divider.setVisible(len(pictures) > 1)
        self.divider.setBounds(ends)
        self.divider.setValue(ends[0] + self._share * (ends[1] - ends[0]))
        self._show_shares(list(shares))
        self._draw()

    def _show_shares(self, shares: list[Picture]) -> None:
        """Bands across the section, each split between the three sources as a bar chart is."""
        self._shares = shares
        self._tint.setVisible(bool(shares))
        if shares:
            rows = np.arange(BANDS * 48)
            stacked = np.cumsum(
                [s.values.T[rows * s.axis.count // len(rows)] for s in shares], axis=0
            )
            source = np.sum(stacked[:2] < (rows % 48 + 0.5)[:, None] / 48, axis=0)
            colours = np.array(
                [(*QColor(colour).getRgb()[:3], 140) for colour in SOURCE_COLOURS], np.uint8
            )
            self._tint.setImage(
                colours[source] * np.isfinite(stacked[2, ..., None]), levels=(0, 255)
            )
            self._tint.setRect(self._rectangle(shares[0].axis, slice(None)))

    def _rectangle(self, axis: TimeAxis, part: slice) -> QRectF:
        left, top = self.positions[part][0] - self._step / 2, axis.start_ms - axis.interval_ms / 2
        return QRectF(
            left, top, len(self.positions[part]) * self._step, axis.count * axis.interval_ms
        )

    def _wiped(self) -> None:
        self._share = (self.divider.value() - self.positions[0]) / (
            self._step * len(self.positions)
        )
        self._draw()

    def _parts(self) -> list[tuple[Picture, slice]]:
        split = (
            self.column(self.divider.value() + self._step / 2) if len(self.pictures) > 1 else None
        )
        return list(zip(self.pictures, (slice(0, split), slice(split or 0, None))))

    def _draw(self) -> None:
        for image in self._images:
            image.hide()
        for image, (picture, part) in zip(self._images, self._parts()):
            values, axis = picture.values[part], picture.axis
            if np.isfinite(values).any():
                table = colour_table(picture.colours)[:: -1 if picture.flipped else 1]
                image.setImage(np.ascontiguousarray(values.T), levels=picture.levels, lut=table)
                image.setRect(self._rectangle(axis, part))
                image.show()
        if scaled := [
            picture for picture in self.pictures if picture.levels[0] != -picture.levels[1]
        ]:
            self.colour_bar(scaled[-1].colours, scaled[-1].levels)
        else:
            self.colour_bar(None)
        self._draw_over()

    def _draw_over(self) -> None:
        self._over.clear()
        self._over.legend(
            [(share.name, colour) for share, colour in zip(self._shares, SOURCE_COLOURS)], low=True
        )
        first, last = map(self.column, self.box.viewRange()[0])
        every = (last - first) // MOST_WIGGLES + 1
        for picture, part in self._parts() if self._wiggles else ():
            shown = np.arange(len(self.positions))[part]
            shown = shown[(shown % every == 0) & (shown >= first) & (shown <= last)]
            if picture.levels[0] == -picture.levels[1]:
                swings = (
                    np.clip(picture.values[shown] / picture.levels[1], -1.5, 1.5)
                    * every
                    * self._step
                )
                sign = -1 if picture.flipped else 1
                self._over.wiggles(
                    self.positions[shown], picture.axis.times_ms, sign * swings, "#111111", 0.55
                )
