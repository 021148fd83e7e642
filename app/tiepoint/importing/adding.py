"""From a proposal to a project that runs."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from tiepoint import steps
from tiepoint.engine.cache import Cache
from tiepoint.engine.machine import Machine
from tiepoint.formats.segy.options import SegyFile
from tiepoint.importing.incoming import MAPS, WELL_KEYS, Incoming
from tiepoint.importing.proposal import matching
from tiepoint.importing.volumes import SHOWN_KINDS, VELOCITY_KINDS, is_one_trace
from tiepoint.project.cases import free_name
from tiepoint.project.changes import with_seismic, without_dataset
from tiepoint.project.datasets import VolumeEntry
from tiepoint.project.model import Project
from tiepoint.project.schema import paths_in
from tiepoint.project.tables import FaultEntry
from tiepoint.project.wells import files_of, with_logs
from tiepoint.steps.depth.sources import mapped_datasets
from tiepoint.steps.products import RESERVED
from tiepoint.steps.study import Study
from tiepoint.survey.errors import Incomplete, InputError
from tiepoint.survey.names import named_in


def _with_volume(project: Project, file: SegyFile, kind: Any) -> Project:
    others = tuple(entry for entry in project.volumes if entry.file.path != file.path)
    entries: tuple[Any, ...] = (*others, *project.properties, *project.classes)
    taken = [*RESERVED, *(entry.name for entry in entries)]
    stem = f"{file.path.stem} file" if file.path.stem.casefold() in RESERVED else file.path.stem
    return replace(project, volumes=(*others, VolumeEntry(free_name(stem, taken), file, kind)))


def _with_velocities(project: Project, path: Path, kind: str) -> Project:
    """They give wells their times, and are not yet the background. Any that it had can still be shown."""
    was = project.inversion
    if was.velocities and was.velocity_kind and was.velocities != path:
        project = _with_volume(project, SegyFile(was.velocities), was.velocity_kind)
    return project.everywhere(
        lambda p: p.setting(
            "inversion",
            velocities=path,
            velocity_kind=kind,
            background_from=p.inversion.background_source,
        )
    )


def added(project: Project, items: list[Incoming]) -> Project:
    """A copy of the project with these files attached. Logs go first, and tables of many wells last.

    Each seismic file is a data set, and the best of them is then in hand.
    """
    items = sorted(items, key=lambda item: (item.kind != "logs", item.is_shared, -item.worth))
    seismic = [item.file for item in items if item.kind == "seismic"]
    for file in seismic + seismic[:1]:
        project = with_seismic(project, file)
    velocities = next((item for item in items if item.kind in VELOCITY_KINDS), None)
    for item in items:
        path = item.file.path
        if item is velocities:
            project = _with_velocities(project, path, VELOCITY_KINDS[item.kind or ""])
        elif kind := (VELOCITY_KINDS | SHOWN_KINDS).get(item.kind or ""):
            project = _with_volume(project, item.file, kind)
        elif item.kind == "background":
            project = project.setting("inversion", background=path, background_from=None)
        elif item.kind == "wavelet":
            project = project.setting("wavelet", kind="file", path=path)
        elif item.kind == "faults":
            project = replace(
                project,
                faults=(
                    *(f for f in project.faults if f.path != path),
                    FaultEntry(**vars(item.file)),
                ),
            )
        elif item.kind in MAPS:
            domain = "depth" if item.kind == "depth-map" else "time"
            project = project.with_horizon(item.name or path.stem, **vars(item.file), domain=domain)
        elif item.kind == "picks":
            project = project.setting("depth", picks=item.file)
        elif item.kind == "logs":
            entry = project.well(item.name or path.stem)
            others = (
                [f for key, f in files_of(entry) if key == "logs" and f.path != path]
                if entry
                else []
            )
            project = project.with_well(item.name or path.stem, **with_logs([*others, item.file]))
        elif item.kind in WELL_KEYS and not item.is_shared:
            project = project.with_well(item.name or path.stem, **{WELL_KEYS[item.kind]: item.file})
        elif item.kind in WELL_KEYS:
            project = _shared(project, item, is_alone=len(items) == 1)
    return project.everywhere(_with_its_well) if project.datasets else project


def _with_its_well(project: Project) -> Project:
    """Among other data sets, a lone trace serves only the well that it is named for."""
    if not project.seismic or project.dataset.well:
        return project
    path, wells = project.seismic.path, [entry.name for entry in project.wells]
    own = named_in(path.stem, wells) or named_in(path.parent.name, wells)
    return (
        project.setting("dataset", well=own) if own and is_one_trace(project.seismic) else project
    )


def _shared(project: Project, item: Incoming, is_alone: bool) -> Project:
    """It serves the wells that there are. Only where there are none, and it places them, does it make any."""
    key, known = WELL_KEYS[item.kind or ""], [entry.name for entry in project.wells]
    if not known and "position" in item.gives:
        known = list(item.wells)
    for name in known:
        entry = project.well(name)
        rows = (matching(own, item.wells) for own in (name, *(entry.known_as if entry else ())))
        if (row := next(filter(None, rows), None)) and (is_alone or not getattr(entry, key, None)):
            project = project.with_well(
                name, **{key: replace(item.file, well=None if row == name else row)}
            )
    return project


@dataclass(frozen=True)
class Settled:
    """The project, and why each of some wells, horizons and data sets is of no use as it stands."""

    project: Project
    wells: dict[str, InputError]
    horizons: dict[str, InputError]
    datasets: dict[str, InputError]


def _errors_alone(
    project: Project, new: list[str], cache: Cache, machine: Machine
) -> dict[str, InputError]:
    """Why each of some wells would be of no use if the data set in hand were the only one."""
    study, wells = Study(replace(project, datasets=(), place=0), cache, machine=machine), {}
    if project.seismic and study[steps.seismic].grid.present.size == 1 and len(project.wells) > 1:
        path = project.seismic.path
        own = project.dataset.well or named_in(path.stem, new) or named_in(path.parent.name, new)
        if own or project.datasets:
            cause = f"the seismic is one trace, of {own or 'no known well'}"
            wells = {
                n: InputError(f"Well {n}", cause, "Load a line or a cube") for n in new if n != own
            }
    return {name: error for name, error in (wells | _well_errors(study)).items() if name in new}


def settled(before: Project, items: list[Incoming], cache: Cache, machine: Machine) -> Settled:
    """Wells are left out of each new data set that they cannot serve, and new wells out of every such.
    New horizons and further data sets that cannot be used are not added.

    Wells with no logs are hidden if others have them. A bad first seismic file raises.
    """
    project = added(before, items)
    known, everyone = (
        {one.title for one in before.all_datasets},
        [entry.name for entry in project.wells],
    )
    new = [name for name in everyone if not before.well(name)]
    errors, datasets = {}, {}
    for title in [one.title for one in project.all_datasets] or [""]:
        try:
            wanted = everyone if known and title not in known else new
            errors[title] = _errors_alone(project.on(title), wanted, cache, machine)
        except InputError as error:
            if title == project.title:
                raise
            if title not in known:
                project, datasets[title] = without_dataset(project, title), error.detached()
    study, horizons = Study(project, cache, machine=machine), {}
    if project.seismic:
        horizons = {n: e for n, e in study[steps.horizons].errors.items() if not before.horizon(n)}
    for name in horizons:
        project = project.without_horizon(name)
    wells = {
        n: e
        for n, e in errors[project.title].items()
        if n in new and all(n in own for own in errors.values())
    }
    if len(mapped_datasets(study)) > 1:  # a well between the lines still has its tops
        wells = {
            name: error for name, error in wells.items() if "off the survey" not in error.cause
        }
    between = {
        n for n in everyone if n not in wells and all(n in own for own in errors.values())
    } & set(new)

    def using(view: Project) -> Project:
        for name in errors.get(view.title, {}).keys() - between:
            if view.dataset.well in (None, name):
                view = view.with_well(name, use=False)
        return view

    project = project.everywhere(using)
    has_logs, own_files = any(entry.logs for entry in project.wells), {i.name for i in items}
    for entry in (entry for entry in project.wells if entry.name in new):
        if entry.name in wells and entry.name not in own_files:
            project = project.without_well(entry.name)
        else:
            project = project.with_well(entry.name, hidden=has_logs and not entry.logs)
    return Settled(project, wells, horizons, datasets)


def _well_errors(study: Study) -> dict[str, InputError]:
    wells = study[steps.wells]
    return wells.errors | (
        study[steps.candidates].errors if study.project.seismic and wells.results else {}
    )


def refused(
    project: Project, items: list[Incoming], cache: Cache, machine: Machine
) -> list[tuple[Incoming, InputError]]:
    """The items that would not work in the project, with why. A bad seismic file raises."""
    study = Study(added(project, items), cache, machine=machine)
    out = []
    placed = bool(study.project.seismic and study[steps.seismic])
    errors = {"horizon": study[steps.horizons].errors if placed else {}}
    wells = _well_errors(study)
    for item in items:
        error = (wells if item.kind in WELL_KEYS else errors.get(item.kind or "", {})).get(
            item.name
        )
        others = [i.file.path for i in items if i.name == item.name and i.kind != "logs"]
        its_own = error and (error.source not in others or error.source == item.file.path)
        if (
            error
            and its_own
            and not isinstance(error, Incomplete)
            and item.file.path in paths_in(study.project)
        ):
            out.append((item, error))
    return out
