"""Starting the window."""

import os
import signal
import sys
from pathlib import Path

from PyQt5.QtCore import Qt, QTimer
from PyQt5.QtWidgets import QApplication

from tiepoint.gui.window import MainWindow
from tiepoint.survey.errors import InputError


def launch(files: list[Path], demo: bool) -> int:
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform == "linux" and not any(map(os.environ.get, screens)):
        raise InputError(
            "The window", "there is no display", "Use `tiepoint run`, which needs none"
        )
    QApplication.setAttribute(Qt.AA_EnableHighDpiScaling)
    QApplication.setAttribute(Qt.AA_UseHighDpiPixmaps)
    app = QApplication(sys.argv[:1], applicationName="Tiepoint", desktopFileName="tiepoint")
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window = MainWindow()
    window.show()
    sys.excepthook = window.report_crash
    QTimer.singleShot(0, lambda: window.start(files, demo))
    return int(app.exec())
