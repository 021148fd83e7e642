"""Makes the manual's pictures by following the tutorial on the demo."""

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
    from tiepoint.gui.shell.window import MainWindow

    app = QApplication([])
    window = MainWindow()
    window.resize(1366, 740)
    window.show()
    user = User(window)

    def picture(name: str) -> None:
        user.wait()
        window.steps.refresh()
        app.processEvents()
        window.grab().save(str(HERE / "images" / f"{name}.png"), quality=0)

    user.click(window.welcome.buttons["Try the demo"])
    picture("invert")
    for tab, name in (
        ("Well checks", "checks"),
        ("Through wells", "through-wells"),
        ("Blind wells", "blind"),
    ):
        user.tab(tab)
        picture(name)
    for step in ("Data", "Horizons", "Tie", "Wavelet & noise"):
        user.step(step)
        picture(step.split()[0].lower())
    user.step("Depth")
    user.type("Contact", 1250)
    picture("depth")
    window.session.undo.setClean()
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["TIEPOINT_HOME"] = home
        main()
