"""`tiepoint run`: every step that the project has inputs for, and its files."""

import gc
import json
import math
import shutil
from contextlib import suppress
from pathlib import Path
from typing import Any

from tiepoint.formats.wavelet_text import write_wavelet
from tiepoint.formats.writing import file_names, write_text
from tiepoint.survey.errors import InputError
from tiepoint.workflow.depth.outputs import export_in_depth, export_maps
from tiepoint.workflow.exports import (
    export_logs,
    export_time_depth,
    export_volume,
    export_well,
    volumes,
)
from tiepoint.workflow.figures import depths_of, figures
from tiepoint.workflow.machine import Machine
from tiepoint.workflow.project_file import load_project, refuse_input
from tiepoint.workflow.report.page import write_report
from tiepoint.workflow.scratch import no_room
from tiepoint.workflow.study import Study


def run(path: Path, out: Path, machine: Machine) -> list[str]:
    """Returns the warnings. Nothing is written until every step has succeeded."""
    try:
        return _run(Study(load_project(path), machine=machine), path, out)
    finally:
        gc.collect()  # finished scratch files go with the results that refer to them
        with suppress(OSError):
            machine.scratch_folder.rmdir()


def _run(study: Study, path: Path, out: Path) -> list[str]:
    project = study.project
    if not project.seismic and not (
        project.horizons and (study.depth.is_asked_for or study.depth.bends.good)
    ):
        raise InputError(
            path, "it names no seismic, and no horizons with picks", "Add [seismic], or [depth]"
        )
    if out.exists() and not out.is_dir():
        raise InputError(out, "this is a file, not a folder", "Give --out a folder")
    wells = (study.ties if project.seismic else study.wells).faults
    faults = [
        *(wells[e.name] for e in project.wells if e.use and e.name in wells),
        *study.depth.bends.faults.values(),
    ]
    for fault in (*(study.horizons.faults.values() if project.seismic else ()), *faults):
        raise fault
    if project.seismic:
        needed = 3 * len(study.seismic.segy.placed.used) * (240 + 4 * study.window.axis.count)
        if (
            free := shutil.disk_usage(
                next(p for p in (out, *out.absolute().parents) if p.exists())
            ).free
        ) < needed:
            raise no_room(out, needed, free)
    report, (depths, _) = figures(study), depths_of(study)
    if project.seismic:
        _write_seismic_results(study, out, in_depth=bool(depths))
    export_maps(study, depths, out)
    refuse_input(project, out / "report.json")
    write_text(out / "report.json", json.dumps(finite(report), indent=2, ensure_ascii=False) + "\n")
    write_report(study, report, path.stem, out / "report.html")
    return list(report["warnings"])


def _write_seismic_results(study: Study, out: Path, in_depth: bool) -> None:
    for name, volume, title in volumes(study):
        export_volume(study.project, study.inversion, volume, title, out / f"{name}.sgy")
        if in_depth and name in ("reflectivity", "impedance"):
            export_in_depth(study, volume, title, out / "depth" / f"{name}.sgy")
    if in_depth:
        export_in_depth(study, study.seismic.volume, "seismic", out / "depth" / "seismic.sgy")
    for name, stem in file_names(study.ties.good).items():
        export_well(study, name, out / "wells" / f"{stem}.csv")
        export_time_depth(study, name, out / "ties" / f"{stem}-time-depth.csv")
        export_logs(study, name, out / "ties" / f"{stem}-time.las")
    refuse_input(study.project, out / "wavelet.txt")
    write_wavelet(out / "wavelet.txt", study.wavelet.wavelet)


def finite(value: Any) -> Any:
    """With numpy's numbers made plain, and NaN made null, which JSON has no other word for."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, dict):
        return {key: finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
