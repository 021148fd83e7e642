"""Messages that float over the foot of the page. They never block the window or move a control."""

from collections.abc import Callable

from PyQt5.QtCore import QEvent, QObject, Qt, QTimer
from PyQt5.QtWidgets import QFrame, QHBoxLayout, QPushButton, QToolButton, QWidget

from tiepoint.gui.views.text import in_window_words, plain_label

Offer = tuple[str, Callable[[], None]]
MOST_LINES = 4
CLEAR = 312  # pixels, for the controls on the right


class Banner(QFrame):
    """An information, warning or error message over a page, with an optional action button."""

    def __init__(self, over: QWidget) -> None:
        super().__init__(over, objectName="banner")
        self.label = plain_label(wrap=True)
        self.action = QPushButton()
        self.label.setTextInteractionFlags(Qt.TextSelectableByMouse)
        dismiss = QToolButton(text="✕", autoRaise=True, toolTip="Dismiss")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 3, 3, 3)
        for widget, stretch in ((self.label, 1), (self.action, 0), (dismiss, 0)):
            layout.addWidget(widget, stretch)
        self._offer: Offer | None = None
        self._lines: list[str] = []
        self._fading = QTimer(self, singleShot=True, interval=8000, timeout=self.dismiss)
        dismiss.clicked.connect(self.dismiss)
        self.action.clicked.connect(self._accept)
        over.installEventFilter(self)
        self.hide()

    def eventFilter(self, _: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Resize:
            self._place()
        return False

    def _place(self) -> None:
        room = self.parent().size()
        width = max(room.width() - CLEAR, 400)
        height = self.layout().totalHeightForWidth(width) + 4
        self.setGeometry(12, room.height() - height - 8, width, height)

    def outdate(self) -> None:
        """After an edit. An error with a remedy on offer stays until it is dealt with."""
        if not (self._offer and self.property("level") == "error"):
            self.dismiss()

    def tell(self, level: str, text: str, offer: Offer | None = None) -> None:
        """`level` is "info", "warning" or "error". Errors stay until dismissed, and add up."""
        text = in_window_words(text)
        adding = level == self.property("level") == "error"
        self._lines = [line for line in self._lines if adding and line != text] + [text]
        self._offer = offer or (self._offer if adding and self._lines[1:] else None)
        self.label.setText("\n".join(self._lines[-MOST_LINES:]))
        self.action.setVisible(bool(self._offer))
        self.action.setText(self._offer[0] if self._offer else "")
        self.setProperty("level", level)
        self.style().polish(self)
        if level == "info" and not offer:
            self._fading.start()
        else:
            self._fading.stop()
        self._place()
        self.show()
        self.raise_()

    def dismiss(self) -> None:
        self._lines = []
        self.label.clear()
        self.hide()

    def _accept(self) -> None:
        self.dismiss()
        if self._offer:
            self._offer[1]()
