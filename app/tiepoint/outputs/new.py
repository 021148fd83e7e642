"""`tiepoint new`: the project that the window's import would make, with its default choices."""

import os
from pathlib import Path

from tiepoint import steps
from tiepoint.engine.cache import Cache
from tiepoint.engine.machine import Machine
from tiepoint.formats.text import require
from tiepoint.importing.adding import settled
from tiepoint.importing.incoming import Incoming
from tiepoint.importing.proposal import grouped, propose
from tiepoint.project.file import save_project
from tiepoint.project.model import Project
from tiepoint.steps.study import Study
from tiepoint.survey.errors import InputError


def new_project(paths: list[Path], out: Path) -> list[str]:
    """Saves it, and returns lines that say what each file was taken for or why it was left out."""
    if os.path.exists(out):
        raise InputError(out, "it already exists", "Choose another name, or remove it first")
    for path in paths:
        require(path)
    items, cache = propose(paths, Project()), Cache()
    found = settled(Project(), [item for item in items if item.wanted], cache, Machine())
    if found.project == Project():
        why = "; ".join(
            f"{item.file.path.name}: {item.reason}" for item in items[:3] if item.reason
        )
        raise InputError(
            paths[0],
            f"nothing in it can be used ({why or 'it has no seismic, well or horizon'})",
            "Choose other files",
        )
    save_project(found.project, out)
    study = Study(found.project, cache)
    wells = {
        n: w
        for one in [*study.datasets().values(), study]
        for n, w in one[steps.wells].results.items()
    }
    top = Path(os.path.commonpath([item.file.path.parent for item in items]))
    lines = []
    for group in grouped(items, Project()):
        lines.append(group.title + f": lacks {', '.join(group.lacks)}" * bool(group.lacks))
        for item in (items[n] for n in group.rows):
            error = found.horizons.get(item.name) if item.kind == "horizon" else None
            error = found.datasets.get(item.file.path.stem) if item.kind == "seismic" else error
            told = f"left out: {error.cause}" if error else _told(item)
            lines.append(f"  {item.file.path.relative_to(top).as_posix()}: {told}")
        if error := found.wells.get(group.well or ""):
            lines.append(f"  Not used: {error.cause}. {error.remedy}.")
        elif (well := wells.get(group.well or "")) and well.untied_time_depth:
            lines.append(f"  Times from: {well.basis}")
    if not found.project.seismic:
        lines.append("There is no seismic in time.")
    return lines


def _told(item: Incoming) -> str:
    if not item.wanted:
        return f"left out: {item.reason}"
    if not (asked := item.question):
        return f"{item.kind}; {item.summary}"
    answer = getattr(item.file, asked.key)
    answer = ", ".join(answer) if isinstance(answer, tuple) else answer
    return f"{item.kind}; {item.summary}. Check: {asked.cause}, so {asked.key} is taken as {answer}"
