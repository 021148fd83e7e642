"""Projects from Python: `tiepoint.open_project`."""

import os
import re
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from tiepoint import steps
from tiepoint.engine.cache import Cache
from tiepoint.outputs.figures import check_inputs, figures, plain
from tiepoint.project.file import check_names, load_project
from tiepoint.project.model import Project
from tiepoint.project.schema import from_plain, to_plain
from tiepoint.steps.products import VOLUMES
from tiepoint.steps.study import Study
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError, NoInput

TABLES = ("seismic", "tie", "wavelet", "inversion", "depth", "section", "survey")


@dataclass(frozen=True, eq=False)
class VolumeArray:
    """`values` is float32 (inline, crossline, time) over the window, and NaN where there is no trace."""

    values: Array
    times_ms: Array
    unit: str


class OpenProject:
    """A project's results, each computed when it is first asked for. No file is written."""

    def __init__(self, path: Path, project: Project, cache: Cache) -> None:
        self._path, self._project, self._cache = path, project, cache

    def changed(self, table: str, /, **keys: Any) -> "OpenProject":
        """A copy with some keys of one table changed, which shares every result that they leave alone.

        Values are as in the project file, and None goes back to the estimate or the default.
        """
        if table not in TABLES:
            cause = f"{table!r} is not a table of settings"
            raise InputError(self._path, cause, f"Choose from: {', '.join(TABLES)}")
        before = getattr(self._project, table)
        stated = (to_plain(before, str) if before else {}) | keys
        known = {field.name for field in fields(before)} if before else set()
        values = {k: _as_toml(v) for k, v in stated.items() if v is not None or k not in known}
        after = from_plain(Project, {table: values}, self._path, self._path.parent)
        project = replace(self._project, **{table: getattr(after, table)})
        check_names(self._path, project)
        return OpenProject(self._path, project, self._cache)

    def volume(self, name: str) -> VolumeArray:
        """One of the project's volumes, by the name that the manual lists."""
        numbered = re.fullmatch(r"(.*realisation)-([1-9]\d*)", name)
        if not (product := VOLUMES.get(numbered[1] if numbered else name)):
            cause = f"there is no volume named {name!r}"
            raise InputError(self._path, cause, f"Choose from: {', '.join(VOLUMES)}")
        if not self._project.seismic:
            raise InputError(self._path, "it names no seismic", "Add [seismic]")
        study = self._study()
        try:
            volume = product.of(study, int(numbered[2]) if numbered else 1)
        except NoInput:
            volume = None
        if not volume:
            raise InputError(self._path, *product.lacking)
        axis = study[steps.window].axis
        return VolumeArray(volume.on(axis).array(), axis.times_ms, product.unit)

    def report(self) -> dict[str, Any]:
        """The content of report.json."""
        content: dict[str, Any] = plain(figures(self._study()))
        return content

    def _study(self) -> Study:
        """A new one each time, so that a file that has changed since is read again."""
        self._cache.forget_errors()
        study = Study(self._project, self._cache)
        check_inputs(study, self._path)
        return study


def open_project(path: str | os.PathLike[str]) -> OpenProject:
    """Read a project file. Nothing is computed yet. Bad input raises `InputError`."""
    file = Path(path).absolute()
    return OpenProject(file, load_project(file), Cache())


def _as_toml(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, tuple | list):
        return [_as_toml(item) for item in value]
    if isinstance(value, dict):
        return {key: _as_toml(item) for key, item in value.items()}
    return os.fspath(value) if isinstance(value, os.PathLike) else value
