"""A question with a button for each answer."""

from collections.abc import Callable

from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import QDialog, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from tiepoint.gui.views.text import plain_label

MOST_BUTTONS = 12


class Choice(QDialog):
    """`answer` stays None if the user cancels."""

    def __init__(
        self, parent: QWidget, title: str, text: str, answers: list[str], cancel: str = "Cancel"
    ) -> None:
        super().__init__(parent, windowTitle=title, minimumWidth=440)
        self.answer: str | None = None
        self.label = plain_label(text, wrap=True)
        self.label.setTextInteractionFlags(Qt.TextSelectableByMouse)
        layout = QVBoxLayout(self)
        layout.setSpacing(14)
        layout.addWidget(self.label)
        row = QHBoxLayout() if len("".join(answers)) < 40 and len(answers) < 4 else QVBoxLayout()
        row.setSpacing(5)
        layout.addLayout(row)
        self.buttons = {
            a: QPushButton(a.replace("&", "&&")) for a in (*answers[:MOST_BUTTONS], cancel)
        }
        for answer, button in self.buttons.items():
            button.clicked.connect(
                self.reject if answer == cancel else lambda _, a=answer: self._chosen(a)
            )
            row.addWidget(button)
        self.finished.connect(self.deleteLater)

    def _chosen(self, answer: str) -> None:
        self.answer = answer
        self.accept()

    def then(self, action: Callable[[str], object]) -> None:
        """Ask without waiting."""
        self.accepted.connect(lambda: action(self.answer or ""))
        self.open()


def choose(
    parent: QWidget, title: str, text: str, answers: list[str], cancel: str = "Cancel"
) -> str | None:
    """Shows a modal question and waits. Returns the answer, or None if it is cancelled."""
    dialog = Choice(parent, title, text, answers, cancel)
    dialog.exec()
    return dialog.answer
