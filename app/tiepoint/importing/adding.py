"""From a proposal to a project that runs."""

from dataclasses import dataclass, replace

from tiepoint import steps
from tiepoint.engine.cache import Cache
from tiepoint.engine.machine import Machine
from tiepoint.importing.incoming import MAPS, WELL_KEYS, Incoming
from tiepoint.importing.proposal import matching
from tiepoint.importing.volumes import VELOCITY_KINDS
from tiepoint.project.model import Project
from tiepoint.project.schema import paths_in
from tiepoint.project.wells import files_of, with_logs
from tiepoint.steps.study import Study
from tiepoint.survey.errors import Incomplete, InputError
from tiepoint.survey.names import named_in


def added(project: Project, items: list[Incoming]) -> Project:
    """A copy of the project with these files attached. Logs go first, and tables of many wells last."""
    for item in sorted(items, key=lambda item: (item.kind != "logs", item.is_shared, -item.worth)):
        path = item.file.path
        if item.kind == "seismic":
            project = replace(project, seismic=item.file)
        elif (
            item.kind in VELOCITY_KINDS
        ):  # they give wells their times, and are not yet the background
            source = project.inversion.background_source
            project = project.setting(
                "inversion",
                velocities=path,
                velocity_kind=VELOCITY_KINDS[item.kind],
                background_from=source,
            )
        elif item.kind == "background":
            project = project.setting("inversion", background=path, background_from=None)
        elif item.kind == "wavelet":
            project = project.setting("wavelet", kind="file", path=path)
        elif item.kind == "faults":
            project = replace(
                project, faults=(*(f for f in project.faults if f.path != path), item.file)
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
    return project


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
    """The project, and why each of some wells and horizons is of no use as it stands."""

    project: Project
    wells: dict[str, InputError]
    horizons: dict[str, InputError]


def settled(before: Project, items: list[Incoming], cache: Cache, machine: Machine) -> Settled:
    """New wells that cannot be used are left out, and new horizons that cannot are not added.

    Wells with no logs are hidden if others have them. A bad seismic file raises.
    """
    project = added(before, items)
    study = Study(project, cache, machine=machine)
    new = [entry.name for entry in project.wells if not before.well(entry.name)]
    wells, horizons = {}, {}
    if project.seismic and study[steps.seismic].grid.present.size == 1 and len(new) > 1:
        path = project.seismic.path
        if own := named_in(path.stem, new) or named_in(path.parent.name, new):
            cause = f"the seismic is one trace, of {own}"
            wells = {
                name: InputError(f"Well {name}", cause, "Load a line or a cube")
                for name in new
                if name != own
            }
    wells |= _well_errors(study)
    if project.seismic:
        horizons = {n: e for n, e in study[steps.horizons].errors.items() if not before.horizon(n)}
    for name in horizons:
        project = project.without_horizon(name)
    has_logs, own_files = any(entry.logs for entry in project.wells), {i.name for i in items}
    for entry in (entry for entry in project.wells if entry.name in new):
        if entry.name in wells and entry.name not in own_files:
            project = project.without_well(entry.name)
        else:
            project = project.with_well(
                entry.name, use=entry.name not in wells, hidden=has_logs and not entry.logs
            )
    return Settled(project, {name: error for name, error in wells.items() if name in new}, horizons)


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
