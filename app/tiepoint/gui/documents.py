"""New, open and save."""

from pathlib import Path
from typing import Any

from PyQt5.QtCore import QObject
from PyQt5.QtWidgets import QFileDialog, QWidget

from tiepoint.gui import saving
from tiepoint.gui.dialogs.choice import choose
from tiepoint.gui.models.session import Session
from tiepoint.survey.errors import InputError
from tiepoint.workflow.folders import user_folder
from tiepoint.workflow.project import Project
from tiepoint.workflow.project_file import SUFFIX, load_project, save_project

KIND = f"Tiepoint project (*{SUFFIX})"


class Documents(QObject):
    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(window)
        self._session, self._window = session, window

    def may_discard(self) -> bool:
        """Whether the open project can go, once the user has had the chance to save it."""
        if self._session.undo.isClean():
            return True
        answer = choose(
            self._window,
            "Unsaved changes",
            "Save the changes to this project?",
            ["Save", "Discard"],
        )
        return answer == "Discard" or (answer == "Save" and self.save())

    def new(self) -> None:
        if self.may_discard():
            self._session.open(Project(), None)

    def choose(self) -> None:
        name, _ = QFileDialog.getOpenFileName(
            self._window, "Open", str(saving.start_folder(self._session)), KIND
        )
        if name:
            self.open(Path(name))

    def open(self, path: Path) -> None:
        if self.may_discard():
            try:
                self._session.open(load_project(path), path.absolute())
            except InputError as fault:
                self._session.fail(fault)

    def demo(self, random_field: bool = False) -> None:
        """It opens untitled, so that saving never changes the demo itself."""

        def make() -> Project:
            from tiepoint.workflow.demo import kept_demo

            return load_project(kept_demo(user_folder("data"), random_field))

        def made(project: Any) -> None:
            self._session.open(project, None)
            self._session.request("inversion")
            self._window.show_step("Invert")

        if self.may_discard():
            self._session.jobs.submit("demo", make, made)

    def save(self) -> bool:
        return self._write(self._session.path) if self._session.path else self.save_as()

    def save_as(self) -> bool:
        name = self._session.path.name if self._session.path else f"project{SUFFIX}"
        path = saving.ask_where(self._window, self._session, name, KIND)
        return bool(path and self._write(path))

    def _write(self, path: Path) -> bool:
        try:
            save_project(self._session.project, path)
        except InputError as fault:
            self._session.told.emit("error", str(fault), ("Save as…", self.save_as))
            return False
        self._session.path = path
        self._session.undo.setClean()
        self._session.changed.emit()
        return True
