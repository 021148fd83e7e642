"""NAME.tiepoint, and the folder of picks beside it."""

import hashlib
import os
import re
import tomllib
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from tiepoint.formats.picks import read_picks, write_picks
from tiepoint.formats.text import read_lines
from tiepoint.formats.writing import clear_partials, refuse_read_only, write_text
from tiepoint.project.migrations import current_format, migrated
from tiepoint.project.model import Project
from tiepoint.project.relinking import relinked
from tiepoint.project.schema import from_plain, paths_in, to_plain
from tiepoint.survey.errors import InputError
from tiepoint.survey.horizon import Picks

SUFFIX = ".tiepoint"


def load_project(path: Path) -> Project:
    """The project in a file of this or any earlier format. Only its picks are read with it."""
    refuse_archive(path)
    try:
        plain = tomllib.loads("\n".join(read_lines(path)[0]))
    except (tomllib.TOMLDecodeError, RecursionError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        remedy = "Correct that line; put Windows paths in single quotes"
        raise InputError(path, f"it is not a valid project file ({error})", remedy) from error
    version = plain.pop("format", None)
    if type(version) is not int or version < 1:
        raise InputError(path, "it does not say which format it is", "Begin it with format = 1")
    if version > current_format():
        cause = (
            f"it was saved in format {version}, and this Tiepoint reads up to {current_format()}"
        )
        raise InputError(path, cause, "Open it with a newer Tiepoint; the file is untouched")
    home, saved_in = Path(os.path.normpath(path.absolute().parent)), plain.pop("saved_in", None)
    project = from_plain(Project, migrated(plain, version), path, home)
    # A project that was moved without the files outside its folder finds them from where it was.
    for file in paths_in(project) if isinstance(saved_in, str) and "\0" not in saved_in else ():
        if not os.path.exists(file) and not file.is_relative_to(home):
            with suppress(ValueError):
                before = Path(os.path.normpath(Path(saved_in) / os.path.relpath(file, home)))
                if os.path.exists(before):
                    project = relinked(project, file, before)
    named = (replace(h, name=h.name or (h.path.stem if h.path else "")) for h in project.horizons)
    project = replace(project, horizons=tuple(named))
    if project.datasets and not project.seismic:  # every one is in [[datasets]]
        project = project.on()
    check_names(path, project)
    return project


def refuse_archive(path: Path) -> None:
    """Raises for a packed project, which cannot be worked on where it is."""
    if path.suffix.lower() == ".zip":
        raise InputError(
            path, "it is an archive", "Unpack it, and open the project or the folder in it"
        )


def check_names(path: Path, project: Project) -> None:
    """Raises if a name is doubled, or a setting names a well or horizon that is not there."""
    wells, horizons = ([e.name for e in entries] for entries in (project.wells, project.horizons))
    for what, names in (
        ("well", wells),
        ("horizon", horizons),
        ("layer", [x.base for x in project.depth.layers]),
        ("map", [x.name for x in project.maps]),
        (
            "volume",
            [x.name for x in project.properties]
            + [x.name for x in project.classes]
            + [x.name for x in project.volumes],
        ),
        ("data set", [x.title for x in project.all_datasets]),
        ("fault", [x.name for x in project.faults if not x.path]),
        ("case", [x.name for x in project.cases]),
    ):
        for name, count in Counter(names).items():
            if count > 1 or not name:
                cause = f"two {what}s are named {name!r}" if name else f"a {what} has no name"
                raise InputError(path, cause, "Give each its own name")
    for key, used, known in (
        ("inversion.flatten", project.inversion.flatten, horizons),
        ("depth.layers", tuple(layer.base for layer in project.depth.layers), horizons),
        ("depth.reservoir", project.depth.reservoir, horizons),
        ("wavelet.wells", project.wavelet.wells, wells),
        ("section.wells", project.section.wells, wells),
        *(
            (f"the data set {d.title}", tuple(w.name for w in d.wells), wells)
            for d in project.datasets
        ),
        *(
            (f"the data set {d.title}", tuple(h.name for h in d.horizons), horizons)
            for d in project.datasets
        ),
        ("crossplot.wells", project.crossplot.wells, wells),
        *(
            (f"the map {m.name}", tuple(filter(None, (m.top, m.base))), horizons)
            for m in project.maps
        ),
    ):
        for name in set(used or ()) - set(known):
            cause = f"{key} names {name!r}, which the project does not have"
            raise InputError(path, cause, f"Choose from: {', '.join(known) or 'none yet'}")


def save_project(project: Project, path: Path) -> None:
    """Atomic: picks are written under new names first, and the project file is replaced last."""
    from tiepoint.project.toml_text import project_text

    refuse_input(project := project.on(), path)
    refuse_read_only(path)
    path = Path(os.path.normpath(path.absolute()))
    folder = path.with_name(f"{path.name}-data")

    def reference(target: Path | Picks) -> str:
        if isinstance(target, Picks):
            picks, target = target, folder / f"picks-{target.digest}.npz"
            if not _holds(target, picks):
                write_picks(target, picks)
        try:
            return Path(os.path.relpath(target, path.parent)).as_posix()
        except ValueError:  # on another drive
            return target.as_posix()

    plain = {"format": current_format(), **to_plain(project, reference)}
    if any(not input_.is_relative_to(path.parent) for input_ in paths_in(project)):
        plain = {"format": current_format(), "saved_in": path.parent.as_posix(), **plain}
    earlier = None
    with suppress(InputError):
        earlier = "\n".join(read_lines(path)[0])
    write_text(path, project_text(plain, earlier))
    clear_partials(folder)
    with suppress(OSError):  # the project is saved; what cannot be tidied now goes next time
        for old in folder.glob("picks-*.npz"):
            if re.fullmatch(r"picks-[0-9a-f]{16}\.npz", old.name) and not _is_used(
                old, path.parent
            ):
                with suppress(OSError):
                    old.unlink()


def _holds(file: Path, picks: Picks) -> bool:
    """The name says so, but a damaged file must be mended while the picks are still in memory."""
    try:
        return read_picks(file).digest == picks.digest
    except InputError:
        return False


def fingerprint(path: Path) -> str:
    """Of the file's contents; empty if it is not there."""
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()
    except OSError:
        return ""


def _is_used(picks: Path, folder: Path) -> bool:
    """A copy of the project file, made by hand, refers to the same folder of picks."""
    projects = (p for p in folder.glob(f"*{SUFFIX}*") if p.is_file())
    return any(picks.name.encode() in project.read_bytes() for project in projects)


def refuse_input(project: Project, path: Path) -> None:
    """Raises if writing `path` would destroy one of the project's own inputs."""
    if os.path.exists(path) and any(
        os.path.exists(p) and p.samefile(path) for p in paths_in(project)
    ):
        raise InputError(path, "this is one of the project's input files", "Write somewhere else")
