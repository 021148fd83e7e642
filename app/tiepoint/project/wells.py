"""Renaming, merging and splitting a project's wells."""

from dataclasses import fields
from typing import Any

from tiepoint.formats.logs import LogFile
from tiepoint.project.model import Project, WellEntry
from tiepoint.survey.errors import InputError

TABLES = ("time_depth", "deviation", "tops", "head")


def files_of(entry: WellEntry) -> list[tuple[str, Any]]:
    """Each of its files, after the key that it serves."""
    logs = [("logs", file) for file in (entry.logs, *entry.more_logs) if file]
    return logs + [(key, file) for key in TABLES if (file := getattr(entry, key))]


def with_logs(files: list[LogFile]) -> dict[str, Any]:
    """The keys of a well that has these log files."""
    files = list(dict.fromkeys(files))
    return {"logs": files[0] if files else None, "more_logs": tuple(files[1:])}


def _check_new(project: Project, name: str) -> None:
    if not name.strip() or project.well(name):
        cause = "another well has that name" if name.strip() else "it is empty"
        raise InputError(f"The name {name!r}", cause, "Choose another, or merge the two wells")


def _calling(project: Project, old: str, new: str) -> Project:
    def renamed(names: tuple[str, ...] | None) -> tuple[str, ...] | None:
        return names and tuple(dict.fromkeys(new if name == old else name for name in names))

    project = project.setting("wavelet", wells=renamed(project.wavelet.wells))
    project = project.setting(
        "dataset", well=new if project.dataset.well == old else project.dataset.well
    )
    project = project.setting("crossplot", wells=renamed(project.crossplot.wells))
    return project.setting("section", wells=renamed(project.section.wells))


def renamed(project: Project, old: str, new: str) -> Project:
    """It still finds its rows, by its old name, in a table of many wells."""
    entry = project.well(old)
    assert entry
    if new == old:
        return project
    _check_new(project, new)
    known_as = tuple(name for name in dict.fromkeys((*entry.known_as, old)) if name != new)
    project = project.everywhere(
        lambda p: _calling(p.with_well(old, name=new, known_as=known_as), old, new)
    )
    return project.in_every_case(
        lambda p: renamed(p, old, new) if p.well(old) and not p.well(new) else p
    )


def merged(project: Project, name: str, into: str) -> Project:
    """The second well takes all of the first's logs, and whatever else it lacks."""
    if project.datasets:
        return project.everywhere(lambda one: merged(one, name, into))
    gone, kept = project.well(name), project.well(into)
    assert gone and kept
    lacking = {
        key: getattr(gone, key)
        for key in (field.name for field in fields(WellEntry))
        if getattr(kept, key) is None and key not in ("tie", "knees", "tie_window_ms")
    }
    logs = with_logs(
        [file for well in (kept, gone) for key, file in files_of(well) if key == "logs"]
    )
    names = tuple(dict.fromkeys((*kept.known_as, name, *gone.known_as)))
    changes = (
        lacking | logs | {"known_as": names, "use": True, "hidden": kept.hidden and gone.hidden}
    )
    return _calling(project.with_well(into, **changes), name, into).without_well(name)


def split(project: Project, name: str, new: str, moved: list[tuple[str, Any]]) -> Project:
    """Some of a well's `files_of` go to a new well, which stands where it does until told otherwise."""
    entry = project.well(name)
    assert entry
    _check_new(project, new)
    staying = [pair for pair in files_of(entry) if pair not in moved]

    def keys(files: list[tuple[str, Any]]) -> dict[str, Any]:
        logs = with_logs([file for key, file in files if key == "logs"])
        return {key: dict(files).get(key) for key in TABLES} | logs

    place = ("x", "y", "inline", "crossline", "trace", "latitude", "longitude", "crs", "kb_m")
    own = {key: getattr(entry, key) for key in place} | keys(moved)
    return project.with_well(name, **keys(staying)).with_well(
        new, **own, known_as=(name, *entry.known_as)
    )
