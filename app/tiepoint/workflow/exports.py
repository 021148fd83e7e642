"""Results as files, the same from the window and from `tiepoint run`."""

from pathlib import Path

import numpy as np

from tiepoint.formats.segy.writer import write_segy
from tiepoint.formats.writing import write_csv
from tiepoint.survey.volume import Volume
from tiepoint.workflow.inversion import Inverted
from tiepoint.workflow.project import Project
from tiepoint.workflow.project_file import refuse_input
from tiepoint.workflow.study import Study


def export_volume(
    project: Project, inverted: Inverted, volume: Volume, title: str, path: Path
) -> None:
    """SEG-Y with the input's headers, and a text header that says how it was made."""
    refuse_input(project, path)
    state = "converged" if inverted.converged else "NOT converged"
    told = [
        f"Tiepoint: {title}.",
        *inverted.problem.description,
        f"{inverted.iterations} iterations, {state}.",
    ]
    write_segy(path, volume, told, like=inverted.problem.flat.seismic.segy)


def export_well(study: Study, name: str, path: Path) -> None:
    """A row for each seismic sample in the window."""
    refuse_input(study.project, path)
    tied, rows = study.ties.good[name], study.window.samples
    columns = {
        "twt_ms": tied.axis.times_ms[rows],
        "md_m": tied.md_m[rows],
        "reflectivity": tied.reflectivity[rows],
        "synthetic": study.wavelet.synthetic(tied)[rows],
        "seismic": tied.seismic[rows],
        "inverted": study.inversion.reflectivity.along(tied.i[rows], tied.j[rows]),
    }
    write_csv(path, list(columns), np.column_stack(list(columns.values())))
