"""Finding a project's files again after they, or it, have moved."""

import os
from collections.abc import Callable
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from tiepoint.project.model import Project
from tiepoint.project.schema import rewritten


def relinked(project: Project, old: Path, new: Path) -> Project:
    """With `old` pointed at `new`, and any other missing file that moved along with it."""

    def moved(path: Path) -> Path:
        if path == old or os.path.exists(path):
            return new if path == old else path
        for was, now in zip(old.parents, new.parents):
            if path.is_relative_to(was) and os.path.exists(found := now / path.relative_to(was)):
                return found
        return path

    return with_paths(project, moved)


def with_paths(project: Project, moved: Callable[[Path], Path]) -> Project:
    """With every file that it refers to where `moved` says."""

    def change(part: Any) -> Any:
        values = {field.name: getattr(part, field.name) for field in fields(part)}
        return replace(
            part, **{name: moved(v) for name, v in values.items() if isinstance(v, Path)}
        )

    return rewritten(project, change)
