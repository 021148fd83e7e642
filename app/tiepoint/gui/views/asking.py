"""A small dialog that asks for a name or a number."""

from collections.abc import Callable

from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from tiepoint.gui.views.text import plain_label
from tiepoint.survey.errors import InputError


class Asking(QDialog):
    """Some controls under a line of text. It stays open until `accept_with` succeeds."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        text: str,
        controls: list[QWidget],
        accept_with: Callable[[], None],
    ) -> None:
        super().__init__(parent, windowTitle=title, minimumWidth=420)
        self.setAttribute(Qt.WA_DeleteOnClose)
        self.controls, self.error, self._accept_with = (
            controls,
            plain_label("", "warning"),
            accept_with,
        )
        self.buttons = QDialogButtonBox(QDialogButtonBox.Ok | QDialogButtonBox.Cancel)
        self.buttons.accepted.connect(self._try)
        self.buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (plain_label(text, wrap=True), *controls, self.error, self.buttons):
            layout.addWidget(widget)
        self.open()

    def _try(self) -> None:
        try:
            self._accept_with()
        except InputError as error:
            self.error.setText(str(error))
        else:
            self.accept()
