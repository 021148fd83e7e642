"""The open project, its undo stack, and its results as they arrive."""

import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from operator import attrgetter
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PyQt5.QtCore import QObject, pyqtSignal
from PyQt5.QtWidgets import QUndoCommand, QUndoStack

from tiepoint.gui.models.jobs import JobRunner
from tiepoint.survey.errors import InputError, MissingFile, NoInput, Question
from tiepoint.workflow.cache import Cache
from tiepoint.workflow.machine import Machine
from tiepoint.workflow.project import Project
from tiepoint.workflow.schema import paths_in, rewritten

if TYPE_CHECKING:
    from tiepoint.workflow.study import Study

# The properties of `Study` that are kept up to date, in the order that they are worked out.
FIRST = (
    "seismic",
    "horizons",
    "wells",
    "window",
    "structure",
    "ties",
    "wavelet",
    "truth",
    "model",
    "problem",
)
SOLVED = ("inversion", "impedance")
LAST = ("quality", "alternatives", "positions")
APPRAISED = ("realisation", "uncertainty", "blind")
ON_REQUEST = SOLVED + APPRAISED


class Edit(QUndoCommand):
    """Edits that share a `gesture`, such as one drag of a slider, undo as one."""

    def __init__(self, session: "Session", text: str, after: Project, gesture: object) -> None:
        super().__init__(text.replace("\n", " "))
        self._session, self._before, self.after, self.gesture = (
            session,
            session.project,
            after,
            gesture,
        )

    def id(self) -> int:
        return 1

    def mergeWith(self, other: "Edit") -> bool:
        if self.gesture is None or other.gesture is not self.gesture:
            return False
        self.after = other.after
        return True

    def redo(self) -> None:
        self._session.become(self.after)

    def undo(self) -> None:
        self._session.become(self._before)


class Session(QObject):
    """`results` holds the latest of each step, and `fresh` names those that fit the project now."""

    changed = pyqtSignal()
    updated = pyqtSignal()
    opened = pyqtSignal()
    told = pyqtSignal(str, str, object)  # level, text, and any (label, action) to offer
    lost = pyqtSignal(object)  # the path of a file that the user offers to find
    asked = pyqtSignal(object, object)  # a Question, and what to call with the answer

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo = QUndoStack(self)
        # Steps run on one thread; what is on screen is cut out on two others, so it never waits.
        self.jobs, self.slices, self.maps = (
            JobRunner(self.fail, self, urgent) for urgent in (False, True, False)
        )
        self.live, self.seed = True, 1
        self.path: Path | None = None
        self.wrote_to: Path | None = None  # the folder of the last save or export
        self.fingerprint, self.machine = "", Machine()
        self.focus: tuple[int, int] | None = None  # the cell that the sections pass through
        self.project, self.cache = Project(), Cache()
        self.results: dict[str, Any] = {}
        self.faults: dict[str, InputError] = {}
        self.fresh: set[str] = set()
        self._wanted: set[str] = set()
        self._followed: tuple[str, ...] = ()
        self._said: set[str] = set()

    def open(self, project: Project, path: Path | None, fingerprint: str = "") -> None:
        """`fingerprint` is that of the file as it was read, to tell if another window saves over it."""
        self.jobs.stop()
        self.fingerprint = fingerprint
        self.path, self.wrote_to, self.cache = path, None, Cache()
        self.results, self.faults, self._wanted, self._said = {}, {}, set(), set()
        self.undo.clear()
        self.become(project)
        self.opened.emit()

    def close(self) -> None:
        for runner in (self.jobs, self.slices, self.maps):
            runner.close()

    def edit(self, text: str, project: Project, gesture: object = None) -> None:
        if project != self.project:
            self.undo.push(Edit(self, text, project, gesture))

    def become(self, project: Project) -> None:
        """For undo commands. Everything else goes through `edit`."""
        self.project, self.fresh = project, set()
        if not self.live:
            self._wanted.clear()
        self.refresh()
        self.changed.emit()

    def request(self, *steps: str) -> None:
        """Work out steps that wait to be asked for. While `live`, they then follow every edit."""
        self._wanted.update(steps)
        self.fresh -= {"realisation"}
        self._said -= set(map(str, self.faults.values()))
        self.jobs.submit("forget", self.cache.forget_faults)
        self.refresh()

    def follow(self, *steps: str) -> None:
        """Keep these steps up to date for as long as their page is on screen."""
        wanted, self._followed = set(steps) - set(self._followed), steps
        if wanted:
            self.refresh()

    def want_only(self, *steps: str) -> None:
        """Stop keeping up the appraisals that are no longer on screen."""
        self._wanted -= set(APPRAISED) - set(steps)

    def stop(self) -> None:
        self._wanted.clear()
        self.jobs.stop()

    def get(self, step: str) -> Any:
        return self.results.get(step)

    def each(self, step: str) -> dict[str, Any]:
        """The results of a step that has one for each well or horizon."""
        return self.results[step].good if step in self.results else {}

    def with_study(
        self, name: str, work: Callable[["Study"], Any], done: Callable[[Any], None] | None = None
    ) -> None:
        """Run `work` on the worker thread, with the results of the project as it is now."""
        study = partial(_study, self.project, self.cache, machine=self.machine)
        self.jobs.submit(name, lambda: work(study()), done)

    def refresh(self) -> None:
        """The answer comes first. What judges it follows, and gives way at once to a newer edit."""
        project, cache, seed = self.project, self.cache, self.seed
        publish = partial(self.jobs.post, self._publish, project, cache)

        def work(steps: tuple[str, ...]) -> None:
            study = _study(
                project,
                cache,
                watch=partial(publish, "inversion"),
                machine=self.machine,
                focus=self.focus,
            )
            for step in steps:
                try:
                    publish(
                        step,
                        study.realisation(seed)
                        if step == "realisation"
                        else attrgetter(step)(study),
                    )
                except NoInput:
                    publish(step, None)
                except InputError as fault:
                    publish(step, fault)

        def judge(_: object) -> None:
            if project is self.project:
                self.jobs.submit(
                    "judge",
                    partial(
                        work, (*self._followed, *LAST, *(s for s in APPRAISED if s in self._wanted))
                    ),
                )

        self.jobs.cancel("judge")
        self.jobs.submit("refresh", partial(work, FIRST + SOLVED * bool(self._wanted)), judge)

    def _publish(self, project: Project, cache: Cache, step: str, result: Any) -> None:
        if cache is not self.cache:  # another project has been opened since
            return
        self.faults.pop(step, None)
        self.results.pop(step, None)
        if isinstance(result, InputError):
            self.faults[step] = result
        elif result is not None:
            self.results[step] = result
        if step == "seismic" and step not in self.results:
            for later in ON_REQUEST:
                self.results.pop(later, None)
        if project is self.project:
            self.fresh.add(step)
            if step == "problem":
                problems = {s: getattr(self.get(s), "problem", None) for s in ON_REQUEST}
                self.fresh.update(s for s, problem in problems.items() if problem is result)
            for fault in (
                [result] if step in self.faults else getattr(result, "faults", {}).values()
            ):
                if str(fault) not in self._said:
                    self._said.add(str(fault))
                    self.fail(fault)
        self.updated.emit()

    def fail(self, error: Exception) -> None:
        if isinstance(error, Question) and error.choices:
            self.asked.emit(error, partial(self._answer, error))
        elif isinstance(error, MissingFile) and error.source in paths_in(self.project):
            self.told.emit("error", str(error), ("Find it…", partial(self.lost.emit, error.source)))
        elif isinstance(error, InputError):
            self.told.emit("error", str(error), None)
        else:
            sys.excepthook(type(error), error, error.__traceback__)

    def _answer(self, question: Question, value: Any) -> None:
        def settle(part: Any) -> Any:
            its = getattr(part, "path", None) == question.source and hasattr(part, question.key)
            return replace(part, **{question.key: value}) if its else part

        self.edit(f"Set {question.key}", rewritten(self.project, settle))


def _study(project: Project, cache: Cache, **rest: Any) -> "Study":
    from tiepoint.workflow.study import Study  # on the worker, so that the window opens first

    return Study(project, cache, **rest)
