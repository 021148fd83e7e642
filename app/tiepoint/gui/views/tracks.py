"""Log and trace tracks side by side, on one time axis and one depth axis."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyqtgraph as pg
from PyQt5.QtCore import QRectF, Qt
from PyQt5.QtGui import QColor, QPainter
from PyQt5.QtWidgets import QWidget

from tiepoint.gui.views.plot import TimePlot
from tiepoint.gui.views.sketch import tinted
from tiepoint.gui.views.theme import theme
from tiepoint.outputs.scales import plain_number
from tiepoint.survey.arrays import Array


@dataclass(frozen=True, eq=False)
class Track:
    """`curves` are (times, values, colour); `wiggles` is (trace, time) at `times`.

    `limits` are the values at the track's edges; a wiggle of the second swings one trace's width.
    """

    name: str
    limits: tuple[float, float]
    scale: str = ""
    curves: list[tuple[Array, Array, Any]] = field(default_factory=list)
    wiggles: Array | None = None
    times: Array | None = None
    colour: str = ""
    guides: tuple[float, ...] = ()
    width: float = 1.0
    unit: str = ""
    band: tuple[Array, Array, Array] | None = (
        None  # times, and the values that it is filled between
    )
    band_colour: str = ""


class _Headings(QWidget):
    def __init__(self, view: "TracksView") -> None:
        super().__init__()
        self._view = view
        self.setFixedHeight(28)

    def paintEvent(self, _: object) -> None:
        painter = QPainter(self)
        view = self._view
        font = painter.font()
        for track, left, right in zip(view.tracks, view.edges, view.edges[1:]):
            start, end = (
                view.pixel(edge, view.box.viewRange()[1][0]).x() for edge in (left, right)
            )
            for row, (text, colour) in enumerate(
                ((track.name, track.colour), (track.scale, theme().faint))
            ):
                font.setPixelSize(11 - 2 * row)
                painter.setFont(font)
                painter.setPen(QColor(colour or theme().text))
                text = painter.fontMetrics().elidedText(text, Qt.ElideRight, end - start)
                painter.drawText(QRectF(start, 14 * row, end - start, 14), Qt.AlignCenter, text)


class _DepthAxis(pg.AxisItem):
    """Round depths, placed at their times."""

    def __init__(self, like: pg.AxisItem) -> None:
        super().__init__("right", pen=theme().line, textPen=theme().faint, maxTickLength=-3)
        self.setStyle(tickFont=like.style["tickFont"])
        self.depth: Callable[[Any], Array] = np.asarray
        self.time: Callable[[Any], Array] = np.asarray

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        levels = super().tickValues(*self.depth([low, high]), size)[:1]
        return [(spacing, self.time(depths).tolist()) for spacing, depths in levels]

    def tickStrings(self, values: list[float], *_: object) -> list[str]:
        return [f"{depth:.0f}" for depth in self.depth(values)]


class TracksView(TimePlot):
    """A well panel: tracks across an x range of 0 to 1, time on the left, depth on the right."""

    def __init__(self, title: str = "") -> None:
        super().__init__(title)
        self.tracks: list[Track] = []
        self.edges = np.zeros(1)
        self._headings = _Headings(self)
        self._depths = _DepthAxis(self.item.getAxis("left"))
        self.body.layout().insertWidget(1, self._headings)
        self.item.setAxisItems({"right": self._depths})
        self._depths.setWidth(48)
        self._depths.enableAutoSIPrefix(False)
        self.item.hideAxis("bottom")
        self.item.layout.setContentsMargins(0, 0, 2, 6)
        self.box.setMouseEnabled(x=False)
        self.box.sigResized.connect(self._headings.update)
        self.frame((0, 1), None)
        self.reads = lambda x, y: (y, f"{y:.0f} ms{self.value_at(x, y)}")

    def value_at(self, x: float, twt_ms: float) -> str:
        """That of each curve in the track at `x`, with its name and unit."""
        if not self.tracks:
            return ""
        track = self.tracks[
            int(np.clip(np.searchsorted(self.edges, x) - 1, 0, len(self.tracks) - 1))
        ]
        curves = [curve[:2] for curve in track.curves]
        if track.wiggles is not None and track.times is not None:
            curves = [(track.times, track.wiggles[len(track.wiggles) // 2])]
        values = (
            np.interp(twt_ms, times, values, np.nan, np.nan)
            for times, values in curves
            if len(times)
        )
        known = dict.fromkeys(plain_number(value) for value in values if np.isfinite(value))
        return f"    {track.name} {', '.join(known)} {track.unit}".rstrip() if known else ""

    def show_depths(
        self, name: str, depth: Callable[[Any], Array], time: Callable[[Any], Array]
    ) -> None:
        """Sets the right axis. `depth` converts time in ms to depth, and `time` is its inverse."""
        self._depths.depth, self._depths.time, self._depths.picture = depth, time, None
        self._depths.update()
        self.name_axes(right=name)

    def span_of(self, name: str) -> tuple[float, float]:
        """The left and right edges of the named track, from 0 to 1."""
        n = [track.name for track in self.tracks].index(name)
        return float(self.edges[n]), float(self.edges[n + 1])

    def show_tracks(self, tracks: list[Track]) -> None:
        """Redraws the panel with these tracks, clearing any marks. Curves clip at their limits."""
        widths = np.cumsum([0, *(track.width for track in tracks)])
        self.tracks = tracks
        self.edges = widths / max(widths[-1], 1)
        self.sketch.clear()
        self._headings.update()
        self.sketch.line(self.edges[:, None], [-1e5, 1e5], theme().line)
        for track, left, right in zip(tracks, self.edges, self.edges[1:]):
            low, high = track.limits

            def across(
                values: Any, low: float = low, high: float = high, ends: Any = (left, right)
            ) -> Array:
                share = np.clip((np.asarray(values) - low) / (high - low or 1), 0, 1)
                return ends[0] + (0.04 + 0.92 * share) * (ends[1] - ends[0])

            if track.guides:
                self.sketch.line(
                    across(track.guides)[:, None], [-1e5, 1e5], tinted(theme().faint, 0.35)
                )
            if track.band:
                times, first, second = track.band
                known = np.flatnonzero(np.isfinite(first + second))
                for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
                    outline = np.r_[first[run], second[run][::-1]]
                    self.sketch.fill(
                        across(outline),
                        np.r_[times[run], times[run][::-1]],
                        tinted(track.band_colour or theme().accent, 0.3),
                    )
            for times, values, colour in track.curves:
                self.sketch.line(across(values), times, colour)
            if track.wiggles is not None and track.times is not None:
                step = (right - left) / (len(track.wiggles) + 1)
                centres = left + step * np.arange(1, len(track.wiggles) + 1)
                swings = np.clip(track.wiggles / (high or 1), -1.15, 1.15) * step * 0.85
                self.sketch.wiggles(centres, track.times, swings, track.colour or theme().text)

    def mark(self, twt_ms: float, name: str, colour: str, right: bool = False) -> None:
        """A top or a horizon, across all the tracks."""
        self.sketch.line(
            [0, 1], [twt_ms, twt_ms], tinted(colour, 1 if right else 0.5), dashed=not right
        )
        self.sketch.label(
            float(right),
            twt_ms,
            name,
            colour,
            (float(right), 1.05),
            ((float(right), -0.05), (-1.0 + 3 * right, 1.05)),
        )

    def veil(self, top_ms: float, base_ms: float) -> None:
        """Dim what lies outside these times."""
        for a, b in ((top_ms - 1e4, top_ms), (base_ms, base_ms + 1e4)):
            self.sketch.fill([0, 1, 1, 0], [a, a, b, b], tinted(theme().window, 0.6))
