"""Step 5: solve, compare and export."""

from functools import partial
from typing import Any

from PyQt5.QtWidgets import QCheckBox

from tiepoint.gui import saving
from tiepoint.gui.models.display import Display
from tiepoint.gui.models.layers import layers
from tiepoint.gui.models.session import Session
from tiepoint.gui.pages.form import Key
from tiepoint.gui.pages.page import Page, above, beside
from tiepoint.gui.panes.convergence import ConvergencePane
from tiepoint.gui.panes.map import MapPane
from tiepoint.gui.panes.section import SectionPane
from tiepoint.gui.panes.well import WellPane
from tiepoint.gui.views.fields import Combo
from tiepoint.gui.views.text import tooltip
from tiepoint.survey.errors import InputError
from tiepoint.workflow.exports import export_volume
from tiepoint.workflow.project import Project

MODES = {
    "Joint": "joint",
    "Interpolation only": "interpolation",
    "Trace by trace": "trace-by-trace",
}
COMPARED = ("Seismic", "Reflectivity", "Re-modelled", "Residual")


class InvertPage(Page):
    def __init__(self, session: Session, display: Display) -> None:
        super().__init__(session, display)
        self._wanted = {"left": "Seismic", "right": "Reflectivity"}
        self.sections = [SectionPane(session, display, across, self._wiped) for across in (0, 1)]
        self.compared = [SectionPane(session, display, 0, [name].copy) for name in COMPARED]
        self.map = MapPane(session, display, lambda: self._wiped()[-1])
        self.well = WellPane(session, display, lambda: ["synthetic", "seismic", "inverted"])
        self.convergence = ConvergencePane(session)
        self.panes = [*self.sections, *self.compared, self.map, self.well, self.convergence]
        inline, crossline = (pane.view for pane in self.sections)
        four = [(pane.view, 1) for pane in self.compared]
        for view, _ in four[1:]:
            view.box.setXLink(four[0][0].box)
        sections, lower = (
            beside((inline, 4), (crossline, 3)),
            beside((self.map.view, 1), (self.well.view, 1)),
        )
        self.tabs = self.tabbed({
            "Result": above((sections, 6), (lower, 5)),
            "Compare": above((beside(*four[:2]), 1), (beside(*four[2:]), 1)),
        })  # fmt: skip
        self.lay_out(self.tabs)
        self._controls()

    def _controls(self) -> None:
        session, form = self.session, self.form

        def key(name: str) -> Key:
            return form.setting("inversion", name, "model")

        self.run, self.stop = form.buttons(
            ("Run", self._run, "Solve with these settings. (Ctrl+R)"),
            ("Stop", session.stop, "Stop, and keep the result so far"),
        )
        self.run.setObjectName("primary")
        self.shortcut("Ctrl+R", self._run)
        self.live = QCheckBox(
            "Live", toolTip=tooltip("After a run, solve again whenever anything changes")
        )
        self.live.clicked.connect(lambda on: setattr(session, "live", on))
        self.run.parent().layout().addWidget(self.live)
        self.state = form.note(self._state)
        form.heading("Problem")
        form.choice(
            "Mode",
            MODES,
            form.setting("inversion", "mode"),
            "Joint uses seismic and wells together",
        )
        for n, label in enumerate(("Window top", "Window base")):
            form.number(
                label, "ms", self._window_key(n), "The result covers these times on every trace"
            )
        tip = "How far along the beds a trace still resembles its neighbours, and so how far wells reach"
        form.number("Range", "m", key("range_m"), tip, (25, 50_000))
        for label, name, tip in (
            (
                "Prior variance",
                "prior_variance",
                "The variance of reflectivity. More lets the result be stronger.",
            ),
            (
                "Seismic variance",
                "seismic_variance",
                "The seismic's noise. More trusts the seismic less.",
            ),
            ("Well variance", "well_variance", "The logs' noise. More trusts the wells less."),
        ):
            form.number(label, "", key(name), tip, partial(self._span, name))
        solvers = {"Preconditioned": True, "Plain (slow)": False}
        form.choice(
            "Solver",
            solvers,
            form.setting("inversion", "precondition"),
            "Plain conjugate gradients is the papers' baseline",
        )
        form.heading("Show")
        self.sides: dict[str, Combo] = {}
        for side in self._wanted:
            self.sides[side] = combo = form.pick(
                side.title(), f"What the sections show {side} of the divider"
            )
            combo.activated.connect(lambda _, side=side: self._choose(side))
        form.buttons(
            (
                "Export SEG-Y…",
                self._export,
                "Write what is shown on the right, with the input's headers",
            )
        )
        self.convergence.view.setFixedHeight(112)
        form.add(self.convergence.view)

    def refresh(self) -> None:
        session, known = self.session, list(layers(self.session))
        self.run.setEnabled(bool(session.project.seismic))
        self.stop.setEnabled(session.jobs.busy)
        self.live.setChecked(session.live)
        for side, combo in self.sides.items():
            combo.offer(known, self._wanted[side])
        self.form.fields["Export SEG-Y…"].setEnabled("Reflectivity" in known)

    def _wiped(self) -> list[str]:
        known = layers(self.session)
        return list(
            dict.fromkeys(name if name in known else "Seismic" for name in self._wanted.values())
        )

    def _choose(self, side: str) -> None:
        self._wanted[side] = self.sides[side].currentText()
        self.redraw()

    def _run(self) -> None:
        self.session.request("inversion")

    def _state(self) -> str:
        session, inverted = self.session, self.session.get("inversion")
        if fault := session.faults.get("inversion") or session.faults.get("problem"):
            return str(fault)
        if not inverted:
            return "Every setting starts at its estimate. Press Run."
        count = f"{inverted.iterations} iteration{'s' * (inverted.iterations > 1)}"
        if "inversion" not in session.fresh:
            return (
                "Solving again…" if session.jobs.busy else "The result is out of date. Press Run."
            )
        if inverted.converged:
            return f"Converged in {count}."
        return (
            f"Solving: {count}…"
            if session.jobs.busy
            else f"Stopped after {count}, before converging."
        )

    def _span(self, name: str) -> tuple[float, float] | None:
        fitted = self.session.get("wavelet")
        if not fitted:
            return None
        logs = float(fitted.evidence.reflectivity_power.mean())
        middle = {
            "prior_variance": logs,
            "seismic_variance": fitted.residual_variance / 3,
            "well_variance": logs / 30,
        }[name]
        return middle / 100, middle * 100

    def _window_key(self, end: int) -> Key:
        session = self.session

        def used() -> Any:
            return session.project.inversion.window_ms or getattr(
                session.get("window"), "span_ms", (None, None)
            )

        def put(value: float | None) -> Project:
            span = None if value is None else (value, used()[1]) if end == 0 else (used()[0], value)
            if span and (None in span or span[0] >= span[1]):
                raise InputError("Window", "it is empty", "It must have its top above its base")
            return session.project.setting("inversion", window_ms=span)

        return Key(
            lambda: session.project.inversion.window_ms and used()[end], put, lambda: used()[end]
        )

    def _export(self) -> None:
        session, name = self.session, self._wiped()[-1]
        layer, inverted, project = layers(session)[name], session.get("inversion"), session.project
        saving.export(
            self, session, f"{name.lower()}.sgy", "SEG-Y (*.sgy *.segy)",
            lambda _, path: export_volume(project, inverted, layer.volume, layer.title, path),
        )  # fmt: skip
