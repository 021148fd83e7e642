"""Asking where to write, and writing there off the main thread."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PyQt5.QtWidgets import QFileDialog, QWidget

from tiepoint.formats.writing import file_names
from tiepoint.gui.models.session import Session
from tiepoint.workflow.project_file import refuse_input


def start_folder(session: Session) -> Path:
    """Beside the project, or its seismic."""
    seismic = session.project.seismic
    known = session.path or (
        seismic.path if seismic and not session.project.inversion.truth else None
    )
    return known.parent if known else Path.home()


def ask_where(parent: QWidget, session: Session, name: str, kinds: str) -> Path | None:
    """`kinds` is a Qt file filter. A name typed with no suffix takes the chosen kind's."""
    dialog = QFileDialog(
        parent, "Save", str(start_folder(session)), kinds, acceptMode=QFileDialog.AcceptSave
    )
    dialog.selectFile(file_names([name])[name])
    dialog.setDefaultSuffix(Path(name).suffix[1:])
    dialog.filterSelected.connect(
        lambda kind: dialog.setDefaultSuffix(kind.partition("*.")[2].strip(")").split()[0])
    )
    chosen = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    return chosen


def export(
    parent: QWidget, session: Session, name: str, kinds: str, write: Callable[[Any, Path], None]
) -> None:
    """`write` is given the project's study and the path, on the worker."""
    if path := ask_where(parent, session, name, kinds):

        def work(study: Any) -> None:
            refuse_input(study.project, path)
            write(study, path)

        session.with_study(
            f"export {path}", work, lambda _: session.told.emit("info", f"Wrote {path}", None)
        )
