"""A survey the size of F3 (651 × 951 × 462) and a tenth of it, within 2 GB. It needs 12 GB of disk."""

import shutil
import time

from bench_targets import by_kriging
from generated import write_survey
from measuring import run_apart, show, yardstick

from files import study_of
from tiepoint import steps
from tiepoint.engine.machine import Machine
from tiepoint.steps.study import Study


def timed(project):
    """Seconds to reflectivity.sgy and to the end, and the peak memory."""
    out, began = project.with_name("out"), time.time()
    took, peak = run_apart("run", project, "--out", out, "--memory-limit", "2GB")
    first = (out / "reflectivity.sgy").stat().st_mtime - began
    shutil.rmtree(out)
    return first, took, peak


def measure(folder):
    pair = yardstick()
    tenth = write_survey(folder / "tenth", (206, 301, 462), 20)
    whole = write_survey(folder / "whole", (651, 951, 462), 20)
    for name, form, target in (
        ("kriging", by_kriging, 60),
        ("along the dip", lambda path: path, 900),
    ):
        told = Study(study_of(form(whole)).project, machine=Machine(2 * 10**9))[steps.duration]
        first, took, peak = timed(form(whole))
        show(
            f"{name}: from SEG-Y to reflectivity.sgy ({first / pair:.0f} DCT pairs)",
            first,
            "s",
            target,
        )
        show("  as foretold", told.whole_s, "s")
        show("  to the end of the run, with all its files", took, "s")
        show("  its memory", peak / 1e9, "GB", 2)
        _, small, least = timed(form(tenth))
        show("  its time, over that of a tenth of the samples", took / small, "times", 10)
        show("  its memory, likewise", peak / least, "times", 10)
