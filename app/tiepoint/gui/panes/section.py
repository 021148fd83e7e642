"""An inline, a crossline or a line through wells, with the wells and horizons drawn in."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from PyQt5.QtCore import QObject
from PyQt5.QtWidgets import QSpinBox

from tiepoint import steps
from tiepoint.gui.models.display import Display
from tiepoint.gui.models.layers import Layer, layers, limits
from tiepoint.gui.models.session import Session
from tiepoint.gui.panes.linking import TimeLink
from tiepoint.gui.panes.sticks import draw_sticks
from tiepoint.gui.views.section import Picture, SectionView
from tiepoint.gui.views.sketch import tinted
from tiepoint.gui.views.text import tooltip
from tiepoint.gui.views.theme import THEMES, theme
from tiepoint.methods.horizons.flattening import Flattening
from tiepoint.steps.data.traverse import Cut
from tiepoint.steps.products import VolumeProduct
from tiepoint.steps.tie.tied_well import TiedWell
from tiepoint.survey.arrays import Array
from tiepoint.survey.grid import Grid
from tiepoint.survey.horizon import Horizon

NEAR = 2  # a well is drawn on sections within this many traces of it


def current_cell(session: Session, display: Display) -> tuple[int, int]:
    """The cell that both sections pass through: the user's, or else the chosen well's."""
    rows, columns = session[steps.seismic].grid.shape
    i, j = rows // 2, columns // 2
    if display.cell:
        i, j = display.cell
    elif tied := session.each(steps.ties).get(display.well or ""):
        middle = int(np.median(np.flatnonzero(tied.in_window)))
        i, j = int(tied.i[middle]), int(tied.j[middle])
    return min(max(i, 0), rows - 1), min(max(j, 0), columns - 1)


class SectionPane(QObject):
    """`across` is 0 for the inline and 1 for the crossline. `shown` names one layer, or two."""

    def __init__(
        self,
        session: Session,
        display: Display,
        across: int,
        shown: Callable[[], list[str]] = lambda: ["Seismic"],
        sources: bool = False,
    ) -> None:
        self.view = SectionView()
        super().__init__(self.view)
        self._session, self._display, self._across, self._shown = session, display, across, shown
        self._sources = sources
        self._link = TimeLink(self.view, session, display)
        self.number = QSpinBox(
            keyboardTracking=False, toolTip=tooltip("The line shown. Z and X step it.")
        )
        self.view.header.insertWidget(1, self.number)
        self.number.valueChanged.connect(self._chosen)
        self.view.hovered.connect(self._hovered)
        self.cut: Cut | None = None
        self.flattening: Flattening | None = None
        self._asked: Any = None
        self._fetched: list[tuple[Layer, Picture]] = []
        self._count = 0  # how many of those are pictures; the rest are the overlay's shares
        self._drawn: Any = None
        self._crossings: list[tuple[TiedWell, Array, Array]] = []

    def refresh(self) -> None:
        seismic, display = self._session.get(steps.seismic), self._display
        if self._across:
            self.view.setVisible(bool(seismic and not seismic.grid.is_line))
        if not seismic or not self.view.isVisible():
            if not seismic:
                self.cut, self._asked, self._fetched = None, None, []
                self.view.sketch.clear()
                self.view.show_pictures([], np.zeros(1), False)
            return
        self._link.follow()
        cut, known, structure = (
            self._cut(seismic.grid),
            layers(self._session),
            self._session.get(steps.structure),
        )
        chosen = {name: known[name] for name in self._shown() if name in known}
        count = len(chosen)
        if display.sources and self._sources:
            chosen |= {f"{name} ": known[name] for name in known if name.startswith("Owed to")}
        fits = structure and structure.flattening.true_ms.shape[1:] == seismic.grid.shape
        flattening = structure.flattening if structure and display.flattened and fits else None
        asked = (
            cut.i.tobytes(),
            cut.j.tobytes(),
            cut.positions[-1],
            list(chosen.items()),
            flattening,
        )
        if asked != self._asked:
            self._asked = asked

            def arrived(fetched: list[tuple[Layer, Picture]]) -> None:
                self.cut, self.flattening, self._fetched, self._count = (
                    cut,
                    flattening,
                    fetched,
                    count,
                )
                self._draw()

            self._session.slices.submit(
                f"section {id(self)}", lambda: _fetch(chosen, cut, flattening), arrived
            )
        self._draw()

    def _cut(self, grid: Grid) -> Cut:
        across, cell = self._across, current_cell(self._session, self._display)
        self._session.focus = cell
        numbers, along = grid.numbers[across], np.arange(grid.shape[1 - across])
        self.number.setVisible(not grid.is_line)
        if grid.is_line:
            fixed = {
                "Crossline": f"Inline {grid.inline[0, 0]}",
                "Inline": f"Crossline {grid.crossline[0, 0]}",
            }
            self.view.title.setText(fixed.get(grid.along_name, "Line"))
        else:
            self.view.title.setText(("Inline", "Crossline")[across])
            self.number.blockSignals(True)
            self.number.setRange(int(numbers[0]), int(numbers[-1]))
            self.number.setSingleStep(int(numbers[1] - numbers[0]))
            if self.number.value() != numbers[cell[across]]:
                self.number.setValue(int(numbers[cell[across]]))
            self.number.blockSignals(False)
        self.view.name_axes(bottom=(grid.along_name, "Inline")[across])
        held = np.full(len(along), cell[across])
        i, j = (along, held) if across else (held, along)
        return Cut(i, j, grid.numbers[1 - across].astype(float))

    def _chosen(self, number: int) -> None:
        cell, grid = (
            list(current_cell(self._session, self._display)),
            self._session[steps.seismic].grid,
        )
        cell[self._across] = int(np.abs(grid.numbers[self._across] - number).argmin())
        self._display.set(cell=tuple(cell), stepping=self._across)

    def shown_times(self, i: Array, j: Array, twt_ms: Array) -> Array:
        """Where true times are drawn, one for each cell."""
        return self.flattening.to_flat(i, j, twt_ms[:, None])[:, 0] if self.flattening else twt_ms

    def true_times(self, i: Array, j: Array, shown_ms: Array) -> Array:
        return (
            self.flattening.to_true(i, j, shown_ms[:, None])[:, 0] if self.flattening else shown_ms
        )

    def _draw(self) -> None:
        session, display, cut, seismic = (
            self._session,
            self._display,
            self.cut,
            self._session.get(steps.seismic),
        )
        if (
            not cut
            or not seismic
            or cut.i.max() >= seismic.grid.shape[0]
            or cut.j.max() >= seismic.grid.shape[1]
        ):
            return
        ties, horizons = (
            list(session.shown(steps.ties).values()),
            list(session.each(steps.horizons).values()),
        )
        inserted = display.logs and any(layer.product.log for layer, _ in self._fetched)
        place = cut.i.tobytes(), cut.j.tobytes(), cut.positions[-1], self.flattening
        faults = session.get(steps.faults)
        overlay = place, ties, horizons, display.well, display.horizon, inserted, faults
        stale = not session.jobs.busy and not all(
            session.is_fresh(layer.product.step) for layer, _ in self._fetched
        )
        drawn = (
            self._fetched,
            overlay,
            display.colours,
            display.gain,
            display.reversed,
            display.wiggles,
            stale,
        )
        if drawn == self._drawn:
            return
        if not self._drawn or overlay != self._drawn[1]:
            self.view.sketch.clear()
            self.view.name_axes(
                left="Flattened time (ms)" if self.flattening else "Two-way time (ms)"
            )
            for n, horizon in enumerate(horizons):
                if horizon.twt_ms.shape == seismic.grid.shape:
                    self._draw_horizon(cut, horizon, THEMES["light"].nth(n))
            if faults and seismic.grid.georeferenced:
                draw_sticks(self.view.sketch, faults, seismic.grid, cut, self.shown_times)
            crossings = (self._draw_well(cut, t, inserted) for t in ties if t.axis == seismic.axis)
            self._crossings = [crossing for crossing in crossings if crossing]
        self._drawn = drawn
        pictures = [self._styled(layer, picture) for layer, picture in self._fetched[: self._count]]
        shares = [picture for _, picture in self._fetched[self._count :]]
        preview = any(layer.preview for layer, _ in self._fetched)
        captions = [_caption(layer.product) for layer, _ in self._fetched[: self._count]]
        self.view.remark.setText(
            "  |  ".join(captions) + "  (preview)" * preview + "  (out of date)" * stale
        )
        self.view.show_pictures(pictures, cut.positions, display.wiggles, shares)

    def _draw_horizon(self, cut: Cut, horizon: Horizon, colour: str) -> None:
        times = self.shown_times(cut.i, cut.j, horizon.twt_ms[cut.i, cut.j])
        known, sketch = np.flatnonzero(np.isfinite(times)), self.view.sketch
        # A horizon picked on every second trace is still drawn as a line.
        runs = np.insert(known.astype(float), np.flatnonzero(np.diff(known) > 4) + 1, np.nan)
        if len(known):
            x, y = (np.interp(runs, known, values[known]) for values in (cut.positions, times))
            sketch.line(
                np.where(np.isnan(runs), np.nan, x),
                y,
                colour,
                2 if horizon.name == self._display.horizon else 1.2,
            )
        seeds = horizon.seeds[cut.i, cut.j] | (np.isfinite(times) & (len(known) == 1))
        sketch.dots(cut.positions[seeds], times[seeds], colour, 9)

    def _draw_well(
        self, cut: Cut, tied: TiedWell, inserted: bool
    ) -> tuple[TiedWell, Array, Array] | None:
        """Returns each sample's column (−1 off the section) and time; None if it is nowhere near."""
        cells, which = np.unique(tied.i + 1j * tied.j, return_inverse=True)
        apart = np.abs(cells[:, None] - (cut.i + 1j * cut.j))
        drilled = tied.md_m <= tied.well.deepest_m
        column, near = apart.argmin(axis=1)[which], (apart.min(axis=1) <= NEAR)[which] & drilled
        if not near.any():
            return None
        times, sketch = self.shown_times(tied.i, tied.j, tied.axis.times_ms), self.view.sketch
        x = np.convolve(np.pad(cut.positions[column], 4, "edge"), np.ones(9) / 9, "valid")
        colour = theme().accent if tied.well.name == self._display.well else theme().text
        # Seismic is pale in either theme, so a line over it is dark in both.
        ink = THEMES["light"].accent if colour == theme().accent else THEMES["light"].text
        half = _half_width(cut) + 0.5 if inserted else 0
        sides = np.unique([-half, half])[:, None] * (np.ptp(cut.positions[:2]) or 1)
        sketch.line(np.where(drilled & ~near, x, np.nan), times, tinted(ink, 0.4), dashed=True)
        sketch.line(np.where(near, x, np.nan) + sides, times, tinted(ink, 0.45 if inserted else 1))
        first = np.argmax(near & tied.in_window)
        sketch.label(x[first], times[near][0], tied.well.name, colour, (0.5, 0), held=True)
        at = tied.axis.index(tied.time_depth.twt([top.md_m for top in tied.well.tops]))
        tops = [k for k in np.rint(at).astype(int) if 0 <= k < len(near) and near[k]]
        sketch.dots(x[tops], times[tops], theme().plot, 4, rim=colour)
        return tied, np.where(near, column, -1), times

    def _styled(self, layer: Layer, picture: Picture) -> Picture:
        display, values = self._display, picture.values
        if layer.product.log and display.logs and self.cut:
            values, half = values.copy(), _half_width(self.cut)
            for tied, columns, times in self._crossings:
                k = np.clip(
                    np.searchsorted(times, picture.axis.times_ms - picture.axis.interval_ms / 2),
                    0,
                    len(times) - 1,
                )
                log = getattr(tied, layer.product.log)[k]
                rows = np.flatnonzero((columns[k] >= 0) & np.isfinite(log) & tied.in_window[k])
                wide = np.clip(
                    columns[k][rows] + np.arange(-half, half + 1)[:, None], 0, len(values) - 1
                )
                values[wide, rows] = log[rows]
        if layer.product.colours:
            return replace(picture, values=values)
        levels = picture.levels[0] / display.gain, picture.levels[1] / display.gain
        return replace(
            picture, values=values, levels=levels, colours=display.colours, flipped=display.reversed
        )

    def _hovered(self, x: float, y: float) -> None:
        seismic, picture = self._session.get(steps.seismic), self.view.picture_at(x)
        if not (self.cut and seismic and picture):
            return
        self._display.stepping = self._across
        column, k = self.view.column(x), round(float(picture.axis.index(y)))
        i, j = self.cut.i[[column]], self.cut.j[[column]]
        value = picture.values[column, k] if 0 <= k < picture.axis.count else np.nan
        twt = self.true_times(i, j, np.array([y]))[0]
        text = f"{describe_cell(seismic.grid, i[0], j[0])}    {twt:.0f} ms"
        self._display.pointed.emit(
            y, text + (f"    {picture.name} {value:.4g}" if np.isfinite(value) else "")
        )


def _caption(product: VolumeProduct[Any]) -> str:
    """Amplitudes have no unit worth naming."""
    return product.label + (f" ({product.unit})" if product.unit and product.colours else "")


def describe_cell(grid: Grid, i: int, j: int) -> str:
    place = f"    X {grid.x[i, j]:.0f}  Y {grid.y[i, j]:.0f}" if grid.georeferenced else ""
    return f"IL {grid.inline[i, j]}  XL {grid.crossline[i, j]}{place}"


def _half_width(cut: Cut) -> int:
    """Of an inserted log, in traces."""
    return len(cut.i) // 260


def _fetch(
    chosen: dict[str, Layer], cut: Cut, flattening: Flattening | None
) -> list[tuple[Layer, Picture]]:
    out = []
    for name, layer in chosen.items():
        volume = layer.volume
        if flattening:
            where = np.zeros(volume.grid.shape, bool)
            where[cut.i, cut.j] = True
            volume = flattening.flatten(
                volume, flattening.covering(volume.axis, where), layer.product.per_sample
            )
        values = volume.traces(cut.i, cut.j)
        out.append(
            (
                layer,
                Picture(name, values, volume.axis, limits(layer), layer.product.colours or "Grey"),
            )
        )
    return out
