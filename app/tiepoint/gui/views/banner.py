"""Messages at the foot of the controls. They never block the window, cover a view or move a control."""

from collections.abc import Callable

from PyQt5.QtCore import QEvent, QObject, Qt, QTimer, pyqtSignal
from PyQt5.QtWidgets import QFrame, QGridLayout, QPushButton, QToolButton, QWidget

from tiepoint.gui.views.layout import CONTROLS_WIDTH, scrolling
from tiepoint.gui.views.text import breakable, plain_label
from tiepoint.outputs.words import in_window_words

Offer = tuple[str, Callable[[], None]]
MOST_LINES = 4
MOST_OF_HEIGHT = 0.45


class Banner(QFrame):
    """An information, warning or error message, with an optional action button.

    `room` is the height that it takes, which the page leaves free for it.
    """

    took = pyqtSignal()

    def __init__(self, over: QWidget) -> None:
        super().__init__(over, objectName="banner")
        self.label, self.room = plain_label(wrap=True), 0
        self.action = QPushButton()
        self.label.setTextInteractionFlags(Qt.TextSelectableByMouse)
        self._words = scrolling(self.label)
        dismiss = QToolButton(text="✕", autoRaise=True, toolTip="Dismiss")
        dismiss.setFixedSize(20, 20)
        layout = QGridLayout(self, spacing=3)
        layout.setContentsMargins(5, 4, 1, 4)
        layout.addWidget(self._words, 0, 0)
        layout.addWidget(dismiss, 0, 1, Qt.AlignTop)
        layout.addWidget(self.action, 1, 0, Qt.AlignLeft)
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
        whole, width = self.parent().size(), CONTROLS_WIDTH - 4
        text = min(self.label.heightForWidth(width - 40), int(MOST_OF_HEIGHT * whole.height()))
        height = max(text, 20) + 12 + (self.action.sizeHint().height() + 3) * bool(self._offer)
        self.setGeometry(whole.width() - width - 4, whole.height() - height - 2, width, height)
        self.room = height + 4 if self._lines else 0
        self.took.emit()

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
        self.label.setText(breakable("\n".join(self._lines[-MOST_LINES:])))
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
        self._place()

    def _accept(self) -> None:
        self.dismiss()
        if self._offer:
            self._offer[1]()
