"""The steps of the work: their pages, and whether each is done, stale or missing something."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from tiepoint.gui.models.display import Display
from tiepoint.gui.models.session import Session
from tiepoint.workflow.project import Project


@dataclass(frozen=True)
class Step:
    """`lacks` says what the project needs for it, if anything."""

    title: str
    module: str
    result: str
    lacks: Callable[[Project], str | None]

    def page(self, session: Session, display: Display) -> Any:
        """Imported when first shown, so that the window opens quickly."""
        module = import_module(f"tiepoint.gui.pages.{self.module}")
        return getattr(module, f"{self.module.title()}Page")(session, display)

    def state(self, session: Session) -> tuple[str, str]:
        """One of "missing", "fault", "stale", "doubt" and "done", and the same in words."""
        result = session.get(self.result)
        if lack := self.lacks(session.project):
            return "missing", lack
        unused = {well.name for well in session.project.wells if not well.use}
        faults = (
            fault for name, fault in getattr(result, "faults", {}).items() if name not in unused
        )
        if fault := session.faults.get(self.result) or next(faults, None):
            return "fault", str(fault)
        if result is None and not session.jobs.busy:
            return "missing", "Not run yet."
        if self.result not in session.fresh or not getattr(result, "converged", True):
            return "stale", "Being worked out." if session.jobs.busy else "Out of date."
        judged = session.each("quality") if self.result == "ties" else {}
        if poor := [
            name for name, found in judged.items() if found.is_chance and name not in unused
        ]:
            return "doubt", f"These ties could be chance, and are in use: {', '.join(poor)}."
        return "done", "Up to date."


def _seismic(project: Project) -> str | None:
    return None if project.seismic else "This step needs seismic. Drop a SEG-Y file on the window."


STEPS = (
    Step("Data", "data", "wells", lambda p: None if p.seismic or p.horizons else "No seismic yet."),
    Step(
        "Horizons",
        "horizons",
        "horizons",
        lambda p: _seismic(p) or (None if p.horizons else "No horizon yet."),
    ),
    Step(
        "Tie",
        "tie",
        "ties",
        lambda p: (
            _seismic(p) or (None if p.wells else "No well yet. Drop a LAS file on the window.")
        ),
    ),
    Step("Wavelet & noise", "wavelet", "wavelet", _seismic),
    Step("Invert", "invert", "inversion", _seismic),
    Step(
        "Depth",
        "depth",
        "depth.depths",
        lambda p: None if p.horizons else "This step needs a time horizon.",
    ),
)
