"""The default method's speed, on made-up surveys with ragged outlines, dead traces and deviated wells."""

import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
from generated import write_survey
from measuring import PAPER_CUBE, run_apart, seconds, show, yardstick

from files import study_of
from surveys import impedance_scores, on_window
from tiepoint import steps
from tiepoint.demo.survey import Recipe, write_demo
from tiepoint.formats.segy.writer import write_segy
from tiepoint.steps.inversion import results
from tiepoint.steps.study import Study
from tiepoint.survey.grid import Grid
from tiepoint.survey.volume import TimeAxis, Volume

DATA = Path(os.environ.get("TIEPOINT_DATA", Path(__file__).parents[3] / "shared" / "data"))


def by_kriging(project):
    (other := project.with_name("kriging.tiepoint")).write_text(
        project.read_text() + '[inversion]\nmethod = "kriging"\n'
    )
    return other


def iterations(folder, pair):
    project = write_demo(folder, Recipe(shape=PAPER_CUBE[:2], samples=PAPER_CUBE[2]))
    first, seen = study_of(project), []
    show(
        "the papers' cube, faulted: from files to a problem",
        seconds(lambda: first[steps.problem]) / pair,
        "DCT pairs",
    )
    truth, results.WATCH_S = on_window(first, folder / "truth" / "impedance.sgy"), 0
    study = Study(
        first.project, first.cache, watch=lambda found: seen.append((time.perf_counter(), found))
    )
    start, final = time.perf_counter(), study[steps.solution]
    took = time.perf_counter() - start

    def r2(found):
        partly = Study(first.project, first.cache)
        partly.assume(steps.solution, found)
        return impedance_scores(partly[steps.impedance].absolute.array(), truth)[0]

    best = r2(final)
    last_off = max(
        (n for n, (_, found) in enumerate(seen) if abs(r2(found) - best) > 0.005), default=-1
    )
    show(
        f"  one iteration, the mean of {final.iterations}",
        took / final.iterations / pair,
        "DCT pairs",
        2.5,
    )
    show(
        f"  to within 0.005 of its final r², {best:.3f}",
        (seen[last_off + 1][0] - start) / pair,
        "DCT pairs",
        60,
    )
    show("  to the end", took / pair, "DCT pairs")


def beside_pylops(folder):
    import pylops

    ours = []
    took = seconds(
        lambda: ours.append(
            (study := study_of(folder / "earth.tiepoint"), study[steps.impedance].absolute.array())
        ),
        2,
    )
    (study, found), truth = ours[0], on_window(ours[0][0], folder / "true-impedance.sgy")
    wavelet, axis = study[steps.wavelet].wavelet.amplitude, study[steps.window].axis
    peak = np.abs(wavelet).max()
    data = np.nan_to_num(study[steps.seismic].volume.on(axis).array()[0].T) / peak
    start = time.perf_counter()
    theirs, _ = pylops.avo.poststack.PoststackInversion(
        data.astype(float), wavelet / peak / 2, m0=np.log(study[steps.impedance].background.array()[0].T).astype(float),
        explicit=False, simultaneous=True, epsR=[0.7], epsRL1=[0.3], mu=10, niter_outer=15, niter_inner=3,
        iter_lim=8, damp=1e-3,
    )  # fmt: skip
    peer = time.perf_counter() - start
    own, other = (impedance_scores(z, truth)[0] for z in (found, np.exp(theirs.T)[None]))
    show(
        f"Marmousi from its files ({took:.1f} s), over PyLops' solve ({peer:.1f} s)",
        took / peer,
        "times",
        0.333,
    )
    show(
        f"  its 1 − r² ({1 - own:.3f}), over PyLops' ({1 - other:.3f})",
        (1 - own) / (1 - other),
        "times",
        1,
    )


def busy(folder):
    project = write_demo(folder)
    idle = run_apart("run", project, "--out", folder / "idle")[0]
    others = [
        subprocess.Popen([sys.executable, "-c", "while True: pass"]) for _ in range(os.cpu_count())
    ]
    try:
        loaded = run_apart("run", project, "--out", folder / "busy")[0]
    finally:
        for other in others:
            other.kill()
    show(
        f"the demo's run with every core busy, over idle ({idle:.1f} s)", loaded / idle, "times", 2
    )


def measure(folder):
    pair = yardstick()
    show("the yardstick: one 3-D DCT and its inverse", pair, "s")
    iterations(folder / "cube", pair)
    if DATA.is_dir():
        beside_pylops(DATA / "earths" / "marmousi")
    line = write_survey(folder / "line", (1, 907, 387), 5)
    for name, project in (("", line), (", by kriging", by_kriging(line))):
        show(
            f"all of run, on a line of 907 × 387 with five wells{name}",
            run_apart("run", project, "--out", folder / "out")[0],
            "s",
            10,
        )
    study = study_of(by_kriging(write_survey(folder / "wells", (134, 125, 400), 100)))
    show(
        "100 wells of 400 samples, 20 deviated: read, tied and weighed",
        seconds(lambda: study[steps.problem]) / pair,
        "DCT pairs",
    )
    show("  and solved by kriging", seconds(lambda: study[steps.solution]) / pair, "DCT pairs", 60)
    assert study[steps.solution].converged
    i, j = np.indices((1400, 1450))
    grid = Grid(100 + i, 300 + j, 6e5 + 25.0 * j, 6e6 + 25.0 * i, i + j > 240)
    write_segy(
        folder / "vast.sgy",
        Volume(grid, TimeAxis(0, 4, 8), lambda a, _: np.ones((len(a), 8), np.float32)),
        [],
    )
    show(
        "opening 2 million traces: the whole process",
        run_apart("inspect", folder / "vast.sgy")[1] / 1e6,
        "MB",
        150,
    )
    busy(folder / "demo")
