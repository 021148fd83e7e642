"""What an empty window shows."""

from collections.abc import Callable
from pathlib import Path

from PyQt5.QtCore import Qt, pyqtSignal
from PyQt5.QtGui import QIcon
from PyQt5.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QVBoxLayout,
)

from tiepoint.gui.views.text import plain_label
from tiepoint.resources import resource


class Welcome(QFrame):
    chosen = pyqtSignal(object)  # a recent project's path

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
        self.recent = QListWidget(
            objectName="recent", cursor=Qt.PointingHandCursor, focusPolicy=Qt.NoFocus
        )
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarAlwaysOff)
        self.recent.setTextElideMode(Qt.ElideMiddle)
        self.recent.itemClicked.connect(lambda item: self.chosen.emit(item.data(Qt.UserRole)))
        self._heading = plain_label("RECENT PROJECTS", "heading")
        for widget in (self._heading, self.recent, plain_label("F1 opens the manual.", "unit")):
            layout.addWidget(widget, alignment=Qt.AlignCenter)

    def list_recent(self, paths: list[Path]) -> None:
        self.recent.clear()
        for path in paths:
            item = QListWidgetItem(f"{path.stem}   –   {path.parent}", self.recent)
            item.setTextAlignment(Qt.AlignCenter)
            item.setData(Qt.UserRole, path)
        self.recent.setFixedSize(410, len(paths) * max(self.recent.sizeHintForRow(0), 0) + 6)
        for widget in (self._heading, self.recent):
            widget.setVisible(bool(paths))
