"""The menus, as data."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from PyQt5.QtGui import QKeySequence
from PyQt5.QtWidgets import QAction

from tiepoint.gui.preferences import MachineDialog
from tiepoint.gui.steps import STEPS
from tiepoint.gui.views.text import tooltip

if TYPE_CHECKING:
    from tiepoint.gui.window import MainWindow


@dataclass(frozen=True)
class Command:
    """`flag` names an attribute of the display that it toggles, in place of an `action`."""

    text: str
    action: Callable[[], object] | None = None
    keys: tuple[str, ...] = ()
    flag: str | None = None
    tip: str = ""


def commands(window: "MainWindow") -> dict[str, list[Command | None]]:
    """None is a separator."""
    documents, importer, undo = window.documents, window.importer, window.session.undo
    return {
        "&File": [
            Command("New", documents.new, ("Ctrl+N",)),
            Command("Open…", documents.choose, ("Ctrl+O",)),
            Command("Open the demo", documents.demo),
            Command("Open a random-field survey", partial(documents.demo, random_field=True)),
            None,
            Command("Add files…", importer.choose_files, ("Ctrl+I",)),
            Command("Add a folder…", importer.choose_folder),
            None,
            Command("Save", documents.save, ("Ctrl+S",)),
            Command("Save as…", documents.save_as, ("Ctrl+Shift+S",)),
            None,
            Command("Quit", window.close, ("Ctrl+Q",)),
        ],
        "&Edit": [
            Command("Undo", undo.undo, ("Ctrl+Z",)),
            Command("Redo", undo.redo, ("Ctrl+Y", "Ctrl+Shift+Z")),
            None,
            Command("Large surveys…", lambda: MachineDialog(window.session, window).open()),
        ],
        "&View": [
            *(
                Command(
                    s.title.replace("&", "&&"), partial(window.show_step, s.title), (f"Ctrl+{n}",)
                )
                for n, s in enumerate(STEPS, 1)
            ),
            None,
            Command("Previous line", partial(window.step_line, -1), ("Z",)),
            Command("Next line", partial(window.step_line, 1), ("X",)),
            Command("Whole time window", partial(window.display.zoom, None), ("Home",)),
            None,
            Command(
                "Wiggles", keys=("W",), flag="wiggles", tip="Draw traces over the colours. (W)"
            ),
            Command(
                "Flattened",
                keys=("F",),
                flag="flattened",
                tip="Show seismic and wells flattened. (F)",
            ),
            Command("Logs in the result", keys=("L",), flag="logs"),
            Command("Reverse the display's polarity", flag="reversed"),
            Command("Feet", flag="feet"),
        ],
    }


def build_menus(window: "MainWindow") -> dict[str, QAction]:
    """Returns the actions by their text."""
    actions, display, undo = {}, window.display, window.session.undo
    for title, entries in commands(window).items():
        menu = window.menuBar().addMenu(title)
        for command in entries:
            if command is None:
                menu.addSeparator()
                continue
            action = actions[command.text] = menu.addAction(command.text)
            action.setShortcuts([QKeySequence(keys) for keys in command.keys])
            action.setToolTip(tooltip(command.tip))
            if flag := command.flag:
                action.setCheckable(True)
                action.setChecked(getattr(display, flag))
                action.triggered.connect(lambda on, flag=flag: display.set(**{flag: on}))
                display.changed.connect(
                    lambda a=action, flag=flag: a.setChecked(getattr(display, flag))
                )
            else:
                action.triggered.connect(lambda _, run=command.action: run())
    for word, can, named in (
        ("Undo", undo.canUndoChanged, undo.undoTextChanged),
        ("Redo", undo.canRedoChanged, undo.redoTextChanged),
    ):
        actions[word].setEnabled(False)
        can.connect(actions[word].setEnabled)
        named.connect(
            lambda text, word=word: actions[word].setText(
                f"{word} {text[:1].lower()}{text[1:]}".replace("&", "&&")
            )
        )
    return actions
