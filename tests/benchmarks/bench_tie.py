"""Tying a well with 4 km of logs."""

import time

import numpy as np
from measuring import at_the_window, seconds, show
from PyQt5.QtCore import QEvent, QPoint
from PyQt5.QtWidgets import QApplication

from files import study_of
from tiepoint import steps
from tiepoint.demo.survey import Recipe, write_demo


def measure(folder):
    path = write_demo(folder, Recipe(shape=(12, 16), samples=720, wells=1))
    study = study_of(path)
    show(
        "the length of the logs",
        np.ptp(study[steps.wells].results["Crest-1"].raw.md_m) / 1000,
        "km",
    )
    show("its automatic tie, with polarity and phase", seconds(lambda: study[steps.ties]), "s", 2)
    with at_the_window() as user:
        user.drop(path)
        user.step("Invert")
        user.click("Run")
        view = user.step("Tie").well.view
        for tool in "SP":
            user.press(tool)
            port, start, frames = view.widget.viewport(), view.pixel(0.5, 2400), []
            user.drag_pixels(port, [start, start + QPoint(0, 8)], release=False)
            for step in range(60):
                time.sleep(0.011)  # pyqtgraph takes 100 moves a second at most
                began, shown = time.perf_counter(), view.tracks
                user.mouse(port, QEvent.MouseMove, start + QPoint(0, 10 + 3 * (step % 20)))
                while view.tracks is shown and time.perf_counter() < began + 0.2:
                    QApplication.processEvents()
                port.repaint()
                frames.append(time.perf_counter() - began)
            user.mouse(port, QEvent.MouseButtonRelease, start)
            user.wait()
            doing = {"S": "a shift", "P": "a pin"}[tool]
            show(
                f"a frame while dragging {doing}, median, with Live on",
                1000 * np.median(frames),
                "ms",
                33,
            )
