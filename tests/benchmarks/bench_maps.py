"""A proportional slice of a million traces, swept by its slider."""

import time

import numpy as np
from generated import write_survey
from measuring import at_the_window, show, yardstick


def measure(folder):
    project, pair = write_survey(folder, (1000, 1000, 80), 0), yardstick()
    entry = '[[maps]]\nname = "m"\nvolume = "seismic"\ntop = "fold"\noffsets_ms = [-60, 60]\nfraction = 0.5\n'
    project.write_text(project.read_text() + entry)
    with at_the_window() as user:
        user.drop(project)
        start = time.perf_counter()
        user.click(user.window.steps.buttons["Interpret"], wait=False)
        pane = user.page.maps.map
        user.until(lambda: pane.drawing)
        show("to the first map", time.perf_counter() - start, "s")
        user.wait()
        assert pane.view.values.size == 1_000_000
        show("to the map on every trace", time.perf_counter() - start, "s")
        slider, took = user.field("Slice").slider, []
        slider.setSliderDown(True)
        for step in range(20, 200, 15):
            before, start = pane.view.values, time.perf_counter()
            slider.setValue(step)
            user.until(lambda before=before: pane.view.values is not before)
            pane.view.repaint()
            took.append(time.perf_counter() - start)
            user.wait()
        nodes, middle = pane.view.values.size, float(np.median(took))
        show(
            f"the slider, to {nodes:,} traces on screen ({middle / pair:.1f} DCT pairs)",
            1000 * middle,
            "ms",
            200,
        )
        show("the slowest of those", 1000 * max(took), "ms", 200)
        start = time.perf_counter()
        slider.setSliderDown(False)
        user.wait()
        show(f"letting go, to all {pane.view.values.size:,}", time.perf_counter() - start, "s")
