"""What an empty window shows."""

from collections.abc import Callable

from PyQt5.QtCore import Qt
from PyQt5.QtGui import QIcon
from PyQt5.QtWidgets import QFrame, QHBoxLayout, QLabel, QPushButton, QVBoxLayout

from tiepoint.gui.views.text import plain_label
from tiepoint.resources import resource


class Welcome(QFrame):
    def __init__(self, actions: dict[str, Callable[[], object]]) -> None:
        super().__init__(objectName="drop")
        icon = QLabel()
        icon.setPixmap(QIcon(str(resource("icon.svg"))).pixmap(72, 72))
        row = QHBoxLayout()
        row.setAlignment(Qt.AlignCenter)
        self.buttons = {
            text: QPushButton(text, minimumWidth=130, minimumHeight=32) for text in actions
        }
        for text, button in self.buttons.items():
            button.clicked.connect(lambda _, text=text: actions[text]())
            row.addWidget(button)
        next(iter(self.buttons.values())).setObjectName("primary")
        layout = QVBoxLayout(self)
        layout.setAlignment(Qt.AlignCenter)
        layout.setSpacing(12)
        for widget in (
            icon,
            plain_label("Drop files here", "hero"),
            plain_label(
                "SEG-Y, well logs, checkshots, surveys, tops and horizons, or a whole folder."
            ),
            plain_label("Your files are only ever read.", "unit"),
        ):
            layout.addWidget(widget, alignment=Qt.AlignCenter)
        layout.addSpacing(8)
        layout.addLayout(row)
