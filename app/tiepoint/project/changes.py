"""Adding, removing and correcting a project's data sets."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from tiepoint.formats.segy.options import SegyFile
from tiepoint.project.cases import free_name
from tiepoint.project.datasets import DataSet
from tiepoint.project.entries import without_entry
from tiepoint.project.model import Project
from tiepoint.project.tables import InversionSettings


def with_seismic(project: Project, file: SegyFile) -> Project:
    """A file that it has is read anew, and any other is one more data set. That one is then in hand."""
    known = project.all_datasets
    if not known:
        return replace(project, seismic=file)
    if same := next((one for one in known if one.seismic.path == file.path), None):
        return replace(project.on(same.title), seismic=file)
    name, asked = free_name(file.path.stem, (one.title for one in known)), project.inversion
    velocities = InversionSettings(
        velocities=asked.velocities,
        velocity_kind=asked.velocity_kind,
        velocity_unit=asked.velocity_unit,
        background_from="wells" if asked.velocities else None,
    )
    new = DataSet(None if name == file.path.stem else name, seismic=file, inversion=velocities)
    return project.with_datasets([*known, new], name)


def without_dataset(project: Project, name: str) -> Project:
    """The wells and the horizons stay. The last one leaves its picks and ties too, for a file to take its place."""
    if not (rest := [one for one in project.all_datasets if one.title != name]):
        return replace(project, seismic=None, dataset=type(project.dataset)())
    return project.with_datasets(rest, project.title if project.title != name else rest[0].title)


def without_volume(project: Project, name: str, path: Path) -> Project:
    """If it gave the velocities, they are no longer the background either."""

    def one(view: Project) -> Project:
        if view.inversion.velocities != path:
            return view
        source = (
            None
            if view.inversion.background_from == "velocities"
            else view.inversion.background_from
        )
        return view.setting(
            "inversion", velocities=None, velocity_kind=None, background_from=source
        )

    return without_entry(project.everywhere(one), "volumes", name)


def corrected(project: Project, corrections: dict[str, tuple[float, float, float]]) -> Project:
    """With each data set's shift, phase and gain. Its picks and ties move with its traces."""

    def one(view: Project) -> Project:
        if view.title not in corrections:
            return view
        shift_ms, phase_deg, gain = corrections[view.title]
        by = shift_ms - view.dataset.shift_ms
        horizons = tuple(
            replace(h, picks=replace(h.picks, twt_ms=h.picks.twt_ms + np.float32(by)))
            if h.picks
            else h
            for h in view.horizons
        )
        wells = tuple(replace(w, tie=w.tie.shifted(by)) if w.tie and by else w for w in view.wells)
        view = replace(view, horizons=horizons, wells=wells)
        return view.setting("dataset", shift_ms=shift_ms, phase_deg=phase_deg, gain=gain)

    return project.everywhere(one)
