"""Keeping, restoring and comparing cases."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from tiepoint.project.model import CASE_KEYS, Case, Project
from tiepoint.project.schema import to_plain
from tiepoint.survey.horizon import Picks


def free_name(stem: str, taken: Any) -> str:
    """The stem, or else the stem with the first number that makes it new."""
    known = {name.casefold() for name in taken}
    names = (stem, *(f"{stem} {n}" for n in range(2, len(known) + 3)))
    return next(name for name in names if name.casefold() not in known)


def matching(project: Project) -> Case | None:
    """The kept case that the project now is."""
    return next((c for c in project.cases if c == Case.of(c.name, project)), None)


def restored(project: Project, name: str) -> Project:
    """The project with a case's settings, ties and picks.

    Nothing is lost: what it had becomes a case too, unless it is one. Data sets, wells, horizons and
    faults that were added since stay, but the wells are left out of the inversion.
    """
    case = project.entry("cases", name)
    if not matching(project):
        before = free_name(f"Before {name}", (c.name for c in project.cases))
        project = project.with_entry("cases", Case.of(before, project))
    was = case.project
    wells = (*was.wells, *(replace(w, use=False) for w in project.wells if not was.well(w.name)))
    horizons = (*was.horizons, *(h for h in project.horizons if not was.horizon(h.name)))
    keys: dict[str, Any] = {key: getattr(case, key) for key in CASE_KEYS}
    faults = (
        *was.faults,
        *(
            f
            for f in project.faults
            if not any((f.name, f.path) == (g.name, g.path) for g in was.faults)
        ),
    )
    out = replace(replace(project, **keys), wells=wells, horizons=horizons, faults=faults, place=0)
    if was.seismic and (project.datasets or was.datasets):
        then, now = ({one.title: one for one in p.all_datasets} for p in (out, project))
        sets = [
            replace(
                one,
                horizons=one.horizons
                + tuple(h for h in now.get(title, one).horizons if not was.horizon(h.name)),
            )
            if title in then
            else one
            for title, one in (now | then).items()
        ]
        out = out.with_datasets(
            [replace(one, horizons=tuple(dict.fromkeys(one.horizons))) for one in sets], was.title
        )
    return out.setting("survey", depth_unit=project.survey.depth_unit)


def _short(target: Path | Picks) -> str:
    return (
        f"{len(target.twt_ms):,} picks, {target.digest[:4]}"
        if isinstance(target, Picks)
        else target.name
    )


def _leaves(value: Any, key: str) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict):
        for name, item in value.items():
            yield from _leaves(item, f"{key}.{name}" if key else name)
    elif (
        isinstance(value, list)
        and value
        and all(isinstance(v, dict) and "name" in v for v in value)
    ):
        for item in value:
            yield item["name"], "in the project"
            yield from _leaves({k: v for k, v in item.items() if k != "name"}, item["name"])
    else:
        yield key, value


def differences(cases: list[Case]) -> dict[str, list[Any]]:
    """Each key that is not the same in all, with its value in each; None where it is not stated."""
    stated = [dict(_leaves(to_plain(case.project, _short), "")) for case in cases]
    rows = {key: [one.get(key) for one in stated] for keys in stated for key in keys}
    return {key: values for key, values in rows.items() if any(v != values[0] for v in values)}
