"""A survey the size of all of F3 (651 × 951 × 462), with 20 wells, by kriging. It needs 9 GB of disk."""

import time

from generated import write_survey
from measuring import at_the_window, run_apart, show, yardstick


def measure(folder):
    project, pair = write_survey(folder, (651, 951, 462), 20), yardstick()
    with at_the_window() as user:
        start = time.perf_counter()
        user.window.bring([project])
        user.until(lambda: user.page and user.page.inline.view.pictures)
        show(
            "opening it for the first time, to a section on screen",
            time.perf_counter() - start,
            "s",
            5,
        )
    project.write_text(project.read_text() + '[inversion]\nmethod = "kriging"\n')
    began = time.time()
    took, peak = run_apart("run", project, "--out", folder / "out", "--memory-limit", "2GB")
    first = (folder / "out" / "reflectivity.sgy").stat().st_mtime - began
    show(f"from SEG-Y to reflectivity.sgy ({first / pair:.0f} DCT pairs)", first, "s", 300)
    show("to the end of the run, with impedance and uncertainty", took, "s")
    show("its memory", peak / 1e9, "GB", 2)
