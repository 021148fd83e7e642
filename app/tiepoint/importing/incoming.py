"""From dropped files and folders to additions to a project."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from tiepoint import steps
from tiepoint.engine.cache import Cache
from tiepoint.engine.machine import Machine
from tiepoint.formats.detect import kind_of
from tiepoint.formats.horizons import HorizonFile, read_horizon
from tiepoint.formats.logs import LogFile, read_logs
from tiepoint.formats.segy.layout import read_layout
from tiepoint.formats.segy.options import SegyFile
from tiepoint.formats.table import TableFile
from tiepoint.formats.well_tables import read_well_table, same_name
from tiepoint.project.model import Project
from tiepoint.project.schema import paths_in
from tiepoint.steps.study import Study
from tiepoint.survey.errors import Incomplete, InputError, Question
from tiepoint.survey.progress import counted

MOST_FILES = 2000
WELL_KEYS = {"logs": "logs", "time-depth": "time_depth", "deviation": "deviation", "tops": "tops"}
_FORMS = {"seismic": SegyFile, "logs": LogFile, "horizon": HorizonFile, "depth-map": HorizonFile}
MAPS = ("horizon", "depth-map")
_NOT_DATA = re.compile(
    r"^\.|^(licen[cs]e|readme)|\.(tiepoint|md|pdf|png|jpe?g|docx?|zip|html|json|npz)$", re.I
)
_SUFFIXES = r"[-_ .]*(check.?shots?|time.?depth|deviation|survey|tops|markers|logs?|track|td|dev)$"


@dataclass(frozen=True)
class Incoming:
    """One file on its way in, for the well or horizon `name`. A nameless table serves many wells.

    Where the file leaves a `question`, `file` holds the likeliest answer, for the user to confirm.
    """

    file: Any
    kind: str | None
    name: str = ""
    summary: str = ""
    question: Question | None = None
    error: InputError | None = None
    wells: tuple[str, ...] = ()
    wanted: bool = True


def propose(paths: list[Path], project: Project, kind: str | None = None) -> list[Incoming]:
    """Each file's kind, and the well it belongs to, matched by name."""
    files = [found for path in paths for found in (_data_files(path) if path.is_dir() else [path])]
    if not files or len(files) > MOST_FILES:
        cause = f"it holds more than {MOST_FILES} files" if files else "it holds no data files"
        raise InputError(paths[0], cause, "Choose the folder with the survey in it")
    items = [examine(path.absolute(), kind) for path in counted("Looking at the files", files)]
    items = [part for item in items for part in _each_horizon(item)]
    known = [entry.name for entry in project.wells]
    out: dict[int, Incoming] = {}
    for n, item in sorted(enumerate(items), key=lambda pair: pair[1].kind != "logs"):
        if item.kind in WELL_KEYS and len(item.wells) < 2:
            item = replace(item, name=_well_for(item, known))
            if item.name not in known:
                known.append(item.name)
        out[n] = item
    # Of two files for one purpose, the larger is offered.
    taken = set()
    for n in sorted(out, key=lambda n: -out[n].file.path.stat().st_size if not out[n].error else 0):
        purpose = out[n].kind, "" if out[n].kind == "seismic" else out[n].name or out[n].file.path
        out[n] = replace(out[n], wanted=not out[n].error and purpose not in taken)
        taken.add(purpose)
    return [out[n] for n in sorted(out)]


def _each_horizon(item: Incoming) -> list[Incoming]:
    if not item.question or item.question.key != "part":
        return [item]
    return [
        examine(item.file.path, item.kind, replace(item.file, part=name))
        for name in item.question.choices
    ]


def _data_files(folder: Path) -> list[Path]:
    found = (path for depth in ("*", "*/*", "*/*/*") for path in folder.glob(depth))
    return sorted(path for path in found if path.is_file() and not _NOT_DATA.search(path.name))


def examine(path: Path, kind: str | None = None, file: Any = None) -> Incoming:
    """What the file holds when read as `kind`, with the options in `file` if given."""
    question = None
    try:
        kind = kind or _kind(path)
        file = file or _FORMS.get(kind, TableFile)(path)
        for _ in range(4):
            try:
                return replace(_read(file, kind), question=question)
            except Question as asked:
                if not asked.choices:
                    raise
                question = question or asked
                file = replace(file, **{asked.key: next(iter(asked.choices.values()))})
        raise question or AssertionError
    except InputError as error:
        return Incoming(file or TableFile(path), kind, question=question, error=error, wanted=False)


def _kind(path: Path) -> str:
    """Nothing in a map's file tells depth from time, so its name is offered for the user to confirm."""
    kind = kind_of(path)
    return (
        "depth-map"
        if kind == "horizon" and re.search(r"depth|tvd", path.stem, re.IGNORECASE)
        else kind
    )


def _read(file: Any, kind: str) -> Incoming:
    if kind == "seismic":
        read_layout(file)
        return Incoming(file, kind, summary=f"{file.path.stat().st_size / 1e6:,.1f} MB")
    if kind == "logs":
        read = read_logs(file)
        curves = ", ".join(names[0] for names in read.candidates.values() if names) or "no sonic"
        summary = f"{curves}; {read.logs.md_m[0]:.0f} to {read.logs.md_m[-1]:.0f} m"
        return Incoming(file, kind, read.well or "", summary)
    if kind in MAPS:
        z = read_horizon(file, times=kind == "horizon").z
        name = file.part or re.sub(r"[-_ ](time|twt)$", "", file.path.stem, flags=re.IGNORECASE)
        return Incoming(file, kind, name, f"{len(z):,} points, {z.min():.0f} to {z.max():.0f}")
    table = read_well_table(file, kind)  # type: ignore[arg-type]
    wells = tuple(table.wells)
    summary = (
        f"{len(table.lines):,} row"
        + ("s" if len(table.lines) > 1 else "")
        + (f", {len(wells)} wells" if len(wells) > 1 else "")
    )
    return Incoming(file, kind, wells[0] if len(wells) == 1 else "", summary, wells=wells)


def _well_for(item: Incoming, known: list[str]) -> str:
    """A known well that the file names, inside it or in its own name; otherwise a new one."""
    stem = re.sub(_SUFFIXES, "", item.file.path.stem, flags=re.IGNORECASE)
    words = re.split(r"[\W_]+", item.file.path.stem)
    runs = ["".join(words[a:b]) for a in range(len(words)) for b in range(a + 1, len(words) + 1)]
    exact = [name for name in known if any(same_name(name, x) for x in (item.name, stem) if x)]
    partial = [name for name in known if any(same_name(name, run) for run in runs)]
    if item.kind == "logs":  # "L-30.las" holding "PENOBSCOT L-30" goes with "L-30-tops.txt"
        short = same_name(item.name[-len(stem) :], stem) and re.search(r"\d", stem)
        return exact[0] if exact else stem if short or not item.name else item.name
    folder = [name for name in known if same_name(name, item.file.path.parent.name)]
    matches = (
        exact
        or sorted(partial, key=len, reverse=True)
        or folder
        or (known if len(known) == 1 else [])
    )
    return matches[0] if matches else item.name or stem or item.file.path.stem


def added(project: Project, items: list[Incoming]) -> Project:
    """A copy of the project with these files attached. Logs go first, since they create wells."""
    for item in sorted(items, key=lambda item: item.kind != "logs"):
        if item.kind == "seismic":
            project = replace(project, seismic=item.file)
        elif item.kind in MAPS:
            name = item.name or item.file.path.stem
            project = project.with_horizon(
                name, **vars(item.file), domain="depth" if item.kind == "depth-map" else "time"
            )
        elif item.kind == "picks":
            project = project.setting("depth", picks=item.file)
        elif item.kind in WELL_KEYS:
            served = [
                w.name for w in project.wells if any(same_name(w.name, n) for n in item.wells)
            ]
            for name in [item.name] if item.name else served or item.wells:
                project = project.with_well(name, **{WELL_KEYS[item.kind]: item.file})
    return project


def refused(
    project: Project, items: list[Incoming], cache: Cache, machine: Machine
) -> list[tuple[Incoming, InputError]]:
    """The items that would not work in the project, with why. A bad seismic file raises."""
    study = Study(added(project, items), cache, machine=machine)
    out = []
    placed = bool(study.project.seismic and study[steps.seismic])
    errors = {"horizon": study[steps.horizons].errors if placed else {}}
    wells = study[steps.wells].errors | (
        study[steps.candidates].errors if placed and study[steps.wells].results else {}
    )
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
