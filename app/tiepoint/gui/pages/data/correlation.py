"""The wells side by side in vertical depth, hung on a top."""

from contextlib import suppress
from typing import Any

import numpy as np

from tiepoint import steps
from tiepoint.gui.models.display import Display
from tiepoint.gui.models.session import Session
from tiepoint.gui.pages.form import Form, own_key
from tiepoint.gui.panes.section_marks import short_name
from tiepoint.gui.views.plot import Plot
from tiepoint.gui.views.sketch import tinted
from tiepoint.gui.views.theme import theme
from tiepoint.outputs.scales import plain_number
from tiepoint.steps.data.traverse import wells_on_line
from tiepoint.steps.data.wells import Well
from tiepoint.steps.interpretation.curves import LogSet, curve_names, log_set
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError

WIDTH = 0.3  # of a track, either side of its well; the wells are one apart
MOST_POINTS = 2500


class CorrelationPane:
    """With no `top`, the wells hang on sea level. `levels` has each one's depth of that top."""

    def __init__(self, session: Session, display: Display) -> None:
        self._session, self._display = session, display
        self.view = Plot("Wells side by side", down=True)
        self.view.box.clicked.connect(self._clicked)
        self.top: str | None = None
        self.curve: str | None = None
        self.levels: dict[str, float] = {}
        self._drawn: Any = None

    def add_controls(self, form: Form) -> None:
        session, display = self._session, self._display
        form.heading("Wells side by side")
        form.choice(
            "Hang on",
            lambda: {"Sea level": None} | {n: n for n in self._top_names()},
            own_key(self, "top", session, display),
            "Wells that lack this top are left out",
        )
        curve = own_key(self, "curve", session, display)
        form.choice(
            "Curve",
            lambda: (
                {"Gamma ray, or velocity": None}
                | {n: n for n in curve_names(self._wells().values())}
            ),
            curve,
            "The log that is drawn",
        )
        form.note("They stand in the order of the line through wells. Edit their tops in step 3.")

    def _wells(self) -> dict[str, Well]:
        wells = self._session.shown(steps.wells)
        names = dict.fromkeys((*wells_on_line(wells, self._session.project.section.wells), *wells))
        return {name: wells[name] for name in names if wells[name].raw or self._session.tops(name)}

    def _top_names(self) -> list[str]:
        depths: dict[str, list[float]] = {}
        for name, well in self._wells().items():
            for top in self._session.tops(name):
                depths.setdefault(top.name, []).append(float(_below_sea(well, top.md_m)))
        return sorted(depths, key=lambda name: np.mean(depths[name]))

    def _logs(self, wells: dict[str, Well]) -> LogSet | None:
        for name in [self.curve] if self.curve else ("Gamma ray", "Velocity"):
            with suppress(InputError):
                return log_set(wells.values(), name)
        return None

    def _clicked(self, x: float, _: float) -> None:
        if 0 <= round(x) < len(self.levels):
            self._display.set(well=list(self.levels)[round(x)], cell=None)

    def refresh(self) -> None:
        session, display, view, wells = self._session, self._display, self.view, self._wells()
        drawn = wells, session.get(steps.tops), self.top, self.curve, display.feet, display.well
        if drawn == self._drawn or not view.isVisible():
            return
        self._drawn, logs, names, scale = (
            drawn,
            self._logs(wells),
            self._top_names(),
            display.per_metre,
        )
        self.top = self.top if self.top in names else None
        tops = {
            n: {t.name: float(_below_sea(w, t.md_m)) for t in session.tops(n)[::-1]}
            for n, w in wells.items()
        }
        self.levels = {
            n: own[self.top] if self.top else 0.0
            for n, own in tops.items()
            if not self.top or self.top in own
        }
        view.sketch.clear()
        view.name_axes(left=f"Vertical depth below {self.top or 'sea level'} ({display.unit})")
        view.item.getAxis("bottom").setTicks([list(enumerate(self.levels))])
        low, high = logs.limits() if logs else (0, 1)
        view.remark.setText(
            f"{logs.caption}, {plain_number(low, 2)} to {plain_number(high, 2)}"
            if logs
            else "There is no such log"
        )
        extent = []
        for x, (name, level) in enumerate(self.levels.items()):
            ink = theme().accent if name == display.well else theme().text
            view.sketch.fill(
                x + WIDTH * np.array([-1, 1, 1, -1]),
                [-1e5, -1e5, 1e5, 1e5],
                tinted(theme().faint, 0.07),
            )
            if logs and (curve := logs.wells.get(name)):
                kept = slice(None, None, len(curve.md_m) // MOST_POINTS + 1)
                values, ends = curve.values[kept], np.array([low, high])
                values, ends = (
                    np.log(np.maximum(v, 1e-6)) if logs.is_logarithmic else v
                    for v in (values, ends)
                )
                depths = (_below_sea(wells[name], curve.md_m[kept]) - level) * scale
                view.sketch.line(x + WIDTH * np.interp(values, ends, [-1, 1]), depths, ink)
                extent.append(depths[np.isfinite(values)])
        for n, top in enumerate(names):
            depths = scale * np.array(
                [tops[name].get(top, np.nan) - level for name, level in self.levels.items()]
            )
            if len(has := np.flatnonzero(np.isfinite(depths))):
                across = (has[:, None] + [-WIDTH, WIDTH]).ravel()
                view.sketch.line(
                    across, np.repeat(depths[has], 2), theme().nth(n), 2 if top == self.top else 1.2
                )
                view.sketch.label(
                    across[0], depths[has[0]], short_name(top), theme().nth(n), (1, 0.5), ((0, 1),)
                )
                extent += [depths[has]] * (not logs)
        if spans := [(own.min(), own.max()) for own in extent if len(own)]:
            first, last = np.median(spans, axis=0) if logs else (np.min(spans), np.max(spans))
            first, last = (min(first, 0), max(last, 0)) if self.top else (first, last)
            view.frame(
                (-0.85, len(self.levels) - 0.5),
                (first - 0.08 * (last - first) - 5, last + 0.08 * (last - first) + 5),
            )


def _below_sea(well: Well, md_m: Any) -> Array:
    return well.path.tvd(md_m) - (well.kb_m or 0)
