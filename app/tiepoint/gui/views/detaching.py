"""A view taken out of its page: to fill the window, or into a window of its own."""

from PyQt5.QtCore import QEvent, QObject, Qt
from PyQt5.QtGui import QKeySequence
from PyQt5.QtWidgets import QApplication, QFrame, QPushButton, QShortcut, QVBoxLayout, QWidget

from tiepoint.gui.views.plot import Plot


class Detached(QFrame):
    """It lies `over` a widget, or else floats. Closing it, or Esc, puts the view back."""

    def __init__(self, plot: Plot, over: QWidget | None) -> None:
        super().__init__(over or plot.window(), objectName="panel")
        self._plot, self._over = plot, over
        self.back = QPushButton("Put back", clicked=self.close, focusPolicy=Qt.NoFocus)
        self._stand_in = QPushButton("Put the view back here", clicked=self.close, flat=True)
        plot.detached = self
        plot.header.addWidget(self.back)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(1, 1, 1, 1)
        layout.addWidget(plot.body)
        plot.layout().addWidget(self._stand_in)
        self.setFocusPolicy(Qt.StrongFocus)
        if over:
            over.installEventFilter(self)
            self.setGeometry(over.rect())
        else:
            self._float(plot.window())
            QShortcut(QKeySequence("Esc"), self, self.close)
        self.show()
        self.setFocus()

    def _float(self, home: QWidget) -> None:
        """On another monitor, if there is one. The main window's keys work in it too."""
        self.setWindowFlags(Qt.Window)
        self.setWindowTitle(f"{self._plot.title.text() or 'View'} – Tiepoint")
        self.addActions([a for menu in home.menuBar().actions() for a in menu.menu().actions()])
        other = next(
            (screen for screen in QApplication.screens() if screen is not home.screen()), None
        )
        room = (other or home.screen()).availableGeometry()
        inset = room.width() // (20 if other else 6), room.height() // (20 if other else 6)
        self.setGeometry(room.adjusted(inset[0], inset[1], -inset[0], -inset[1]))

    def event(self, event: QEvent) -> bool:
        """Esc is this view's before it is the page's."""
        if (
            event.type() in (QEvent.ShortcutOverride, QEvent.KeyPress)
            and event.key() == Qt.Key_Escape
        ):
            event.accept()
            if event.type() == QEvent.KeyPress:
                self.close()
            return True
        return bool(super().event(event))

    def eventFilter(self, _: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Resize and self._over:
            self.setGeometry(self._over.rect())
        return False

    def closeEvent(self, _: object) -> None:
        if self._plot.detached is self:
            self._plot.detached = None
            for button in (self.back, self._stand_in):
                button.hide()
                button.deleteLater()
            self._plot.layout().addWidget(self._plot.body)
            self.deleteLater()
