"""Results as files, the same from the window and from `tiepoint run`."""

from pathlib import Path

import numpy as np

from tiepoint.formats.segy.writer import write_segy
from tiepoint.formats.writing import write_csv
from tiepoint.workflow.project_file import refuse_input
from tiepoint.workflow.inversion import Inverted
from tiepoint.workflow.study import Study
from tiepoint.survey.volume import Volume


def export_volume(study: Study, volume: Volume, title: str, inverted: Inverted, path: Path) -> None:
    refuse_input(study.project, path)
    used, wavelet = study.model.used, study.wavelet.used
    state = "converged" if inverted.converged else "NOT converged"
    told = [
        f"Tiepoint: {title}.",
        f"From {study.seismic.segy.layout.path.name}, in two-way time (ms), unflattened.",
        f"Inversion: {used.mode}, {inverted.iterations} iterations, {state}.",
        f"Wells: {', '.join(tied.well.name for tied in study.used_ties) or 'none'}.",
        f"Wavelet: {wavelet.kind}, {wavelet.polarity} polarity, phase {wavelet.phase_deg:g} degrees.",
        study.structure.summary,
        f"Range {used.range_m:.0f} m. Variances: prior {used.prior_variance:.3g}, "
        f"seismic {used.seismic_variance:.3g}, wells {used.well_variance:.3g}.",
    ]
    write_segy(path, volume, told, like=study.seismic.segy)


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
