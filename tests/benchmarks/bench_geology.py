"""Accuracy with nothing set, on published earths, real lines and made-up faulted surveys."""

import os
from pathlib import Path

import numpy as np

from files import run, study_of
from surveys import blind_scores, faulted, impedance_scores, on_window
from tiepoint import steps
from tiepoint.demo.survey import write_demo
from tiepoint.steps.study import Study

DATA = Path(os.environ.get("TIEPOINT_DATA", Path(__file__).parents[3] / "shared" / "data"))


def scored(volume, truth):
    return "{:.3f} / {:.3f}, {:.1f} dB".format(*impedance_scores(volume.array(), truth))


def measure(folder):
    print("  r² / detail, and the share of the truth between P10 and P90")
    for project in sorted(DATA.glob("earths/*/*.tiepoint")):
        study = study_of(project)
        truth = on_window(study, project.parent / "true-impedance.sgy")
        found, spread = study[steps.impedance].absolute, study[steps.uncertainty].of_impedance
        inside = np.mean(np.abs(found.array() - truth) < 1.2816 * spread.array())
        kriged = Study(study.project.setting("inversion", method="kriging"))[steps.impedance]
        print(
            f"  {project.parent.name:14}{scored(found, truth)}, {inside:.0%}; "
            f"kriging {scored(kriged.absolute, truth)}",
            flush=True,
        )
    made = {f"faulted-{n}": faulted(folder / f"faulted-{n}", n) for n in range(4)}
    for name, study in (made | {"demo": study_of(write_demo(folder / "demo"))}).items():
        truth = on_window(study, folder / name / "truth" / "impedance.sgy")
        found = study[steps.impedance]
        alone = Study(study.project.setting("inversion", background_from="trend"), study.cache)
        print(
            f"  {name:14}{scored(found.absolute, truth)}; wells alone {scored(found.background, truth)}"
            f"; seismic alone {scored(alone[steps.sparse_spike], truth)}",
            flush=True,
        )
    for name in ("f3", "penobscot") if DATA.is_dir() else ():
        explained = run(DATA / name / f"{name}.tiepoint", folder / name)["inversion"]
        alike, error = blind_scores(folder / name / "wells")
        print(
            f"  {name:14}explains {explained['seismic_explained']:.1%}; "
            f"blind detail {alike:.2f}, RMS error of ln Z {error:.3f}"
        )
