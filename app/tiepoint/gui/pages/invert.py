"""Step 5: solve, compare and export."""

from PyQt5.QtWidgets import QCheckBox, QSizePolicy, QSpinBox

from tiepoint.gui import saving
from tiepoint.gui.models.display import Display
from tiepoint.gui.models.layers import WAITING, layers
from tiepoint.gui.models.session import Session
from tiepoint.gui.pages.invert_settings import add_settings
from tiepoint.gui.pages.page import Page, above, beside
from tiepoint.gui.panes.blind import BlindPane
from tiepoint.gui.panes.continuity import ContinuityPane
from tiepoint.gui.panes.convergence import ConvergencePane
from tiepoint.gui.panes.map import MapPane
from tiepoint.gui.panes.section import SectionPane
from tiepoint.gui.panes.traverse import TraversePane
from tiepoint.gui.panes.well import WellPane
from tiepoint.gui.views.fields import Combo
from tiepoint.gui.views.text import tooltip
from tiepoint.workflow.exports import export_volume

COMPARED = ("Seismic", "Reflectivity", "Re-modelled", "Residual")


class InvertPage(Page):
    def __init__(self, session: Session, display: Display) -> None:
        super().__init__(session, display)
        self._wanted = {"left": "Seismic", "right": "Reflectivity"}
        self.sections = [
            SectionPane(session, display, across, self._wiped, sources=True) for across in (0, 1)
        ]
        self.compared = [SectionPane(session, display, 0, [name].copy) for name in COMPARED]
        self.map = MapPane(session, display, lambda: self._wiped()[-1])
        self.well = WellPane(session, display, lambda: ["synthetic", "seismic", "inverted"])
        self.convergence = ConvergencePane(session)
        self.blind, self.continuity = BlindPane(session, display), ContinuityPane(session, display)
        self.traverse = TraversePane(session, display, self._wiped)
        self.panes = [
            self.traverse,
            self.blind,
            self.continuity,
            *self.sections,
            *self.compared,
            self.map,
            self.well,
            self.convergence,
        ]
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
            "Through wells": self.traverse.whole,
            "Blind wells": self.blind.view,
            "Lateral correlation": self.continuity.view,
        })  # fmt: skip
        self.tabs.currentChanged.connect(lambda _: self._ask_for_what_is_shown())
        self.lay_out(self.tabs)
        self._controls()

    def _controls(self) -> None:
        session, form = self.session, self.form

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
        form.note(self._warnings, "warning")
        form.heading("Show")
        self.sides: dict[str, Combo] = {}
        for side in self._wanted:
            self.sides[side] = combo = form.pick(
                side.title(), f"What the sections show {side} of the divider"
            )
            combo.activated.connect(lambda _, side=side: self._choose(side))
        self.seed = QSpinBox(prefix="Realisation ", minimum=1, maximum=9999, keyboardTracking=False)
        self.seed.setToolTip(
            tooltip("Each is an earth that the data allow. The same number gives the same earth.")
        )
        self.seed.valueChanged.connect(self._draw_realisation)
        form.add(self.seed, lambda: "Realisation" in self._wanted.values())
        tip = "Tint the sections by where the answer comes from: the wells, the seismic, or only the prior"
        self.sources = form.add(
            QCheckBox("Overlay where the answer comes from", toolTip=tooltip(tip))
        )
        self.sources.clicked.connect(self._overlay)
        form.buttons(
            (
                "Export SEG-Y…",
                self._export,
                "Write what is shown on the right, with the input's headers",
            )
        )
        self.convergence.view.setFixedHeight(104)
        self.convergence.view.setSizePolicy(QSizePolicy.Ignored, QSizePolicy.Fixed)
        add_settings(form, session, self.display, self.convergence.view)

    def refresh(self) -> None:
        session, known = self.session, list(layers(self.session))
        self.run.setEnabled(bool(session.project.seismic))
        self.stop.setEnabled(session.jobs.busy)
        self.live.setChecked(session.live)
        self.sources.setChecked(self.display.sources)
        for side, combo in self.sides.items():
            combo.offer(
                list(dict.fromkeys([*known, *(WAITING if len(known) > 1 else ())])),
                self._wanted[side],
            )
        self.form.fields["Export SEG-Y…"].setEnabled("Residual" in known)

    def _wiped(self) -> list[str]:
        known = layers(self.session)
        return list(
            dict.fromkeys(name if name in known else "Seismic" for name in self._wanted.values())
        )

    def _choose(self, side: str) -> None:
        self._wanted[side] = self.sides[side].currentText()
        self._ask_for_what_is_shown()
        self.redraw()

    def _ask_for_what_is_shown(self, *more: str) -> None:
        steps = {WAITING[name] for name in self._wanted.values() if name in WAITING}
        steps |= {"uncertainty"} if self.display.sources else set()
        steps |= {"blind"} if self.tabs.currentWidget() is self.blind.view else set()
        self.session.want_only(*steps)
        if steps or more:
            self.session.request(*steps, *more)

    def _overlay(self, on: bool) -> None:
        self.display.set(sources=on)
        self._ask_for_what_is_shown()

    def _draw_realisation(self, seed: int) -> None:
        self.session.seed = seed
        self._ask_for_what_is_shown()

    def _warnings(self) -> str:
        """The first few; the report has them all."""
        steps = [
            "structure",
            "model",
            *(step for step in ("impedance", "blind") if step in self.session.fresh),
        ]
        return "\n".join(
            [note for step in steps for note in getattr(self.session.get(step), "notes", ())][:2]
        )

    def _run(self) -> None:
        self._ask_for_what_is_shown("inversion")

    def _state(self) -> str:
        session, inverted = self.session, self.session.get("inversion")
        if fault := session.faults.get("inversion") or session.faults.get("problem"):
            return str(fault)
        if not inverted:
            saved = "A project keeps its settings, not its results." if session.path else ""
            return f"{saved or 'Every setting starts at its estimate.'} Press Run."
        if inverted.preview:
            return "This is a preview of the two lines. " + (
                "Solving the rest…" if session.jobs.busy else "Press Run for the rest."
            )
        count = f"{inverted.iterations} iteration{'s' * (inverted.iterations > 1)}"
        if "inversion" not in session.fresh:
            return (
                "Solving again…" if session.jobs.busy else "The result is out of date. Press Run."
            )
        if inverted.converged:
            return f"Converged in {count}.{self._damping()}"
        return (
            f"Solving: {count}…"
            if session.jobs.busy
            else f"Stopped after {count}, before converging."
        )

    def _damping(self) -> str:
        model, window = self.session.get("model"), self.session.get("window")
        share = model.used.seismic_variance / window.power.mean() if model and window else 0
        return (
            f" It is heavily damped, since {min(share, 1):.0%} of the seismic counts as noise."
            * bool(share > 0.5)
        )

    def _export(self) -> None:
        session, name = self.session, self._wiped()[-1]
        layer, inverted, project = layers(session)[name], session.get("inversion"), session.project
        saving.export(
            self, session, f"{name.lower()}.sgy", "SEG-Y (*.sgy *.segy)",
            lambda _, path: export_volume(project, inverted, layer.volume, layer.title, path),
        )  # fmt: skip
