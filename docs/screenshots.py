"""Makes the manual's pictures from the demo: python3 packaging/start.py python docs/screenshots.py"""

import os
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent / "tests"))
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


def main() -> None:
    from PyQt5.QtWidgets import QApplication

    from driver import User
    from tiepoint.gui.window import MainWindow

    app = QApplication([])
    window = MainWindow()
    window.show()
    user = User(window)

    def picture(name: str) -> None:
        user.wait()
        window.steps.refresh()
        app.processEvents()
        window.grab().save(str(HERE / "images" / f"{name}.png"))

    user.click(window.welcome.buttons["Try the demo"])
    picture("invert")
    window.session.undo.setClean()
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["TIEPOINT_HOME"] = home
        main()
