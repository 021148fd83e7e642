"""Results as files, the same from the window and from `tiepoint run`."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from tiepoint.formats.curves import Curve
from tiepoint.formats.las import write_las
from tiepoint.formats.segy.writer import write_segy
from tiepoint.formats.writing import write_csv
from tiepoint.methods.tie.reflectivity import in_time
from tiepoint.survey.volume import Volume
from tiepoint.workflow.inversion import Inverted
from tiepoint.workflow.project import Project
from tiepoint.workflow.project_file import refuse_input
from tiepoint.workflow.study import Study
from tiepoint.workflow.titles import ABSOLUTE, DEVIATION, REFLECTIVITY, RELATIVE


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
        "blind": study.blind.traces[name],
    }
    write_csv(path, list(columns), np.column_stack(list(columns.values())))


def export_time_depth(study: Study, name: str, path: Path) -> None:
    """The tied relation, at every metre and at every bend, in a form that Tiepoint reads back."""
    refuse_input(study.project, path)
    tied = study.ties.good[name]
    assert tied.well.base
    top, base = tied.well.base.md_m[[0, -1]]
    bends = [md for md, _ in tied.tie.pins + tied.tie.stretch]
    md = np.unique(np.r_[top, np.arange(np.ceil(top), base), base, bends].round(3))
    columns = {"md_m": md, "twt_ms": tied.time_depth.twt(md).round(5)}
    if tied.well.kb_m is not None:
        columns["tvdss_m"] = (tied.well.path.tvd(md) - tied.well.kb_m).round(3)
    write_csv(path, list(columns), np.column_stack(list(columns.values())))


def export_logs(study: Study, name: str, path: Path) -> None:
    """The edited logs, the synthetic and the seismic at each sample that the well reaches."""
    refuse_input(study.project, path)
    tied = study.ties.good[name]
    well, axis = tied.well, tied.axis
    curves = [
        Curve("TWT", "ms", axis.times_ms, "Two-way time"),
        Curve("MD", "m", tied.md_m, "Measured depth"),
    ]
    if well.edited:
        logs = well.edited.logs
        twt = tied.time_depth.twt(logs.md_m)
        curves += [
            Curve("GR", "API", in_time(twt, logs.gamma_api, axis), "Gamma ray"),
            Curve("DT", "us/m", in_time(twt, 1e6 / logs.velocity_m_s, axis), "Sonic, edited"),
            Curve("RHOB", "g/cc", in_time(twt, logs.density_g_cc, axis), "Density, edited"),
            Curve(
                "AI", "m/s*g/cc", in_time(twt, well.edited.impedance, axis), "Acoustic impedance"
            ),
            Curve("RC", "", tied.reflectivity, "Reflectivity"),
            Curve("SYNTH", "", study.wavelet.synthetic(tied), "Synthetic"),
        ]
    curves.append(Curve("SEIS", "", tied.seismic, "Seismic along the well"))
    rows = (tied.md_m <= well.deepest_m) | tied.in_window
    header = {} if well.kb_m is None else {"EKB": (well.kb_m, "m")}
    write_las(path, name, [replace(curve, values=curve.values[rows]) for curve in curves], header)


def volumes(study: Study) -> Iterator[tuple[str, Volume, str]]:
    """What `run` writes as SEG-Y: each one's name, values and title."""
    yield "reflectivity", study.inversion.reflectivity, REFLECTIVITY
    found = study.impedance
    yield "impedance", found.absolute or found.relative, ABSOLUTE if found.absolute else RELATIVE
    yield "uncertainty", study.uncertainty.deviation, DEVIATION
    for seed in range(1, study.project.inversion.realisations + 1):
        yield (
            f"realisation-{seed}",
            study.realisation(seed).reflectivity,
            f"realisation {seed} of {REFLECTIVITY}",
        )
