"""Step 2: pick, track, draw and erase horizons, and choose which to flatten on."""

from functools import partial
from pathlib import Path

import numpy as np
from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import QInputDialog

from tiepoint import steps
from tiepoint.formats import maps
from tiepoint.gui.files import saving
from tiepoint.gui.models.display import Display
from tiepoint.gui.models.session import Session
from tiepoint.gui.pages.form import Key, key_of
from tiepoint.gui.pages.page import Page
from tiepoint.gui.panes.map import MapPane
from tiepoint.gui.panes.section import SectionPane
from tiepoint.gui.views.fields import NumberField
from tiepoint.gui.views.layout import above, beside
from tiepoint.gui.views.text import tooltip
from tiepoint.methods.horizons.tracking import EVENTS
from tiepoint.project.model import Project
from tiepoint.steps.data import picking
from tiepoint.steps.study import Study
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError
from tiepoint.survey.horizon import Horizon, Picks

TOOLS = {
    "Seed": ("P", "Click an event on a section. The pick snaps to it. (P)"),
    "Draw": ("D", "Drag along a section to draw the horizon by hand. (D)"),
    "Erase": ("E", "Drag along a section to rub picks out. (E)"),
}


class HorizonsPage(Page):
    def __init__(self, session: Session, display: Display) -> None:
        super().__init__(session, display)
        self.sections = [SectionPane(session, display, across) for across in (0, 1)]
        self.map = MapPane(session, display, lambda: None)
        self.panes = [*self.sections, self.map]
        self.lay_out(
            above(
                (self.sections[0].view, 6),
                (beside((self.sections[1].view, 1), (self.map.view, 1)), 5),
            )
        )
        self.tool: str | None = None
        self.threshold = 0.7
        self._stroke: tuple[object, tuple[float, float]] | None = None
        for pane in self.sections:
            pane.view.box.clicked.connect(partial(self._clicked, pane))
            pane.view.box.dragged.connect(partial(self._dragged, pane))

        form = self.form
        form.heading("Horizon")
        self.chosen = form.pick("Editing", "The horizon that picks go to")
        self.chosen.activated.connect(lambda _: display.set(horizon=self.chosen.currentText()))
        form.buttons(
            ("New", self._new, "Start a new horizon"),
            ("Rename…", self._rename, "Rename this horizon"),
            ("Export…", self._export, "As XYZ, inline-crossline, ZMAP+ or IRAP"),
        )
        form.note(self._about)
        form.heading("Pick")
        self.tools = dict(
            zip(
                TOOLS,
                form.buttons(*((n, partial(self._use, n), tip) for n, (_, tip) in TOOLS.items())),
            )
        )
        for name, button in self.tools.items():
            button.setCheckable(True)
            self.shortcut(TOOLS[name][0], button.click)
        self.snap = form.pick(
            "Snap to", "The part of the wavelet that seeds and tracking hold on to"
        )
        self.snap.addItems(["Peak", "Trough", "Zero crossing, − to +", "Zero crossing, + to −"])
        form.heading("Track")
        self.likeness = form.add(NumberField("Correlation above", False, True))
        self.likeness.setToolTip(
            tooltip("Tracking stops where a trace is less like its neighbour than this")
        )
        self.likeness.edited.connect(self._set_threshold)
        form.buttons(
            (
                "Along section",
                partial(self._track, False),
                "Follow the event along the section last used. (Shift+K)",
            ),
            (
                "Everywhere",
                partial(self._track, True),
                "Follow the event through the whole survey. (K)",
            ),
        )
        self.shortcut("K", partial(self._track, True))
        self.shortcut("Shift+K", partial(self._track, False))
        self.shortcut("Escape", partial(self._use, None))
        form.heading("Guide the inversion", lambda: display.horizon)
        relation = key_of(
            lambda: session.project.horizon(display.horizon),
            "relation",
            lambda new: session.project.with_horizon(new.name, relation=new.relation),
        )
        relations = {"Conformable": "conformable", "An unconformity": "unconformity"}
        tip = "Beds run parallel to a conformable horizon. They end against an unconformity."
        form.choice("It is", relations, relation, tip, lambda: display.horizon)
        flatten = Key(lambda: display.horizon in self._flattened_on(), self._flatten)
        tip = "The beds, and the wells' logs, then follow this horizon. F shows the sections flattened on it."
        box = form.check("Flatten on this horizon", flatten, tip, when=lambda: display.horizon)
        box.clicked.connect(lambda on: display.set(flattened=on))
        form.note(lambda: found.summary if (found := session.get(steps.structure)) else "")
        form.notes_of(self._horizon)

    def refresh(self) -> None:
        self.chosen.offer(
            [entry.name for entry in self.session.project.horizons], self.display.horizon or ""
        )
        self.likeness.show_value(self.threshold, True, "", (0, 1))

    def _horizon(self) -> Horizon | None:
        return self.session.each(steps.horizons).get(self.display.horizon or "")

    def _about(self) -> str:
        horizon, seismic = self._horizon(), self.session.get(steps.seismic)
        if not (horizon and seismic and horizon.twt_ms.shape == seismic.grid.shape):
            return "Press P and click on an event to start one, or drop a horizon file here."
        cover = np.isfinite(horizon.twt_ms)[seismic.grid.present].mean()
        matched = (
            ""
            if horizon.matched is None or seismic.grid.is_line
            else f" {horizon.matched:.0%} of its file's points are on the survey."
        )
        return f"Picked on {cover:.0%} of the traces.{matched}"

    def _set_threshold(self, value: float) -> None:
        self.threshold = min(max(value, 0.0), 1.0)
        self.redraw()

    def _use(self, tool: str | None) -> None:
        self.tool = None if tool == self.tool else tool
        for name, button in self.tools.items():
            button.setChecked(name == self.tool)
        for pane in self.sections:
            pane.view.box.has_tool = self.tool in ("Draw", "Erase")
            pane.view.box.setCursor(Qt.CrossCursor if self.tool else Qt.ArrowCursor)

    def _unused_name(self) -> str:
        project = self.session.project
        return next(name for n in range(1, 10_000) if not project.horizon(name := f"Horizon {n}"))

    def _new(self) -> None:
        name = self._unused_name()
        self.session.edit("New horizon", self.session.project.with_horizon(name))
        self.display.set(horizon=name)
        if self.tool != "Seed":
            self._use("Seed")

    def _rename(self) -> None:
        if old := self.display.horizon:
            name, accepted = QInputDialog.getText(self, "Rename horizon", "Name", text=old)
            if accepted and name.strip() and not self.session.project.horizon(name := name.strip()):
                self.session.edit(
                    "Rename horizon", self.session.project.renaming_horizon(old, name)
                )
                self.display.set(horizon=name)

    def _export(self) -> None:
        def write(name: str, study: Study, path: Path) -> None:
            twt_ms = study[steps.horizons].results[name].twt_ms
            maps.write_map(path, twt_ms, study[steps.seismic].grid)

        if horizon := self._horizon():
            name = horizon.name
            saving.export(self, self.session, f"{name}.xyz", maps.KINDS, partial(write, name))

    def _flattened_on(self) -> tuple[str, ...]:
        stated = self.session.project.inversion.flatten
        structure = self.session.get(steps.structure)
        return (structure.names if structure else ()) if stated is None else stated

    def _flatten(self, on: bool) -> Project:
        names = [name for name in self._flattened_on() if name != self.display.horizon]
        return self.session.project.setting(
            "inversion", flatten=(*names, *[self.display.horizon] * on)
        )

    def _picks(self, name: str | None) -> Picks:
        entry = self.session.project.horizon(name)
        return entry.picks if entry and entry.picks else Picks.none()

    def _set_picks(self, text: str, picks: Picks, gesture: object = None) -> None:
        name = self.display.horizon or self._unused_name()
        self.session.edit(text, self.session.project.with_horizon(name, picks=picks), gesture)
        self.display.set(horizon=name)

    def _clicked(self, pane: SectionPane, x: float, y: float) -> None:
        if not pane.cut:
            return
        i, j = (index[[pane.view.column(x)]] for index in (pane.cut.i, pane.cut.j))
        if self.tool == "Seed":
            twt_ms, event = (
                pane.true_times(i, j, np.array([y]))[0],
                EVENTS[self.snap.currentIndex()],
            )
            try:
                picks = picking.seeded(
                    self._picks(self.display.horizon),
                    self.session[steps.seismic],
                    i[0],
                    j[0],
                    twt_ms,
                    event,
                )
                self._set_picks("Add seed", picks)
            except InputError as error:
                self.session.told.emit("warning", str(error), None)
        elif self.tool:
            self._dragged(pane, (x, y), (x, y), True)
        else:
            self.display.set(cell=(int(i[0]), int(j[0])))

    def _dragged(
        self, pane: SectionPane, start: tuple[float, float], end: tuple[float, float], done: bool
    ) -> None:
        gesture, last = self._stroke or (object(), start)
        self._stroke = None if done else (gesture, end)
        if not pane.cut:
            return
        (a, top), (b, base) = sorted((pane.view.column(x), y) for x, y in (last, end))
        columns = np.arange(a, b + 1)
        i, j = pane.cut.i[columns], pane.cut.j[columns]
        twt_ms = pane.true_times(i, j, np.interp(columns, [a, b], [top, base]))
        times = twt_ms if self.tool == "Draw" else np.full(len(i), np.nan)
        picks = self._picks(self.display.horizon).with_times(
            self.session[steps.seismic].grid, i, j, times, seed=False
        )
        self._set_picks(f"{self.tool} picks", picks, gesture)

    def _track(self, everywhere: bool) -> None:
        session, name, seismic = self.session, self.display.horizon, self.session.get(steps.seismic)
        cut = self.sections[self.display.stepping].cut or self.sections[0].cut
        if not (name and seismic and cut):
            session.told.emit(
                "warning", "There is nothing to track yet. Press P and click on an event.", None
            )
            return
        where = np.full(seismic.grid.shape, everywhere)
        where[cut.i, cut.j] = True
        event, threshold = EVENTS[self.snap.currentIndex()], self.threshold

        def work(study: Study) -> tuple[Array, Array, Array]:
            if name in study[steps.horizons].errors:
                raise study[steps.horizons].errors[name]
            return picking.tracked(
                study[steps.seismic], study[steps.horizons].results[name], event, threshold, where
            )

        def done(found: tuple[Array, Array, Array]) -> None:
            if not len(found[0]):
                session.told.emit(
                    "info", "Tracking got no further. Add a seed, or lower the correlation.", None
                )
            elif session.project.horizon(name):  # whatever was picked meanwhile stays on top
                picks = self._picks(name).under(seismic.grid, *found, since=before)
                session.edit("Track horizon", session.project.with_horizon(name, picks=picks))

        before = self._picks(name)
        session.with_study("track", work, done)
