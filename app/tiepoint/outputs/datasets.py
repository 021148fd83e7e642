"""The data sets and their misties, as figures and notes."""

from typing import Any

from tiepoint import steps
from tiepoint.formats.segy.describing import describe_seismic
from tiepoint.methods.misties import LEAST_LIKENESS, Mistie
from tiepoint.project.model import Project
from tiepoint.steps.data.crossings import Crossing, Misties
from tiepoint.steps.study import Study

WORTH_CORRECTING = Mistie(2.0, 20.0, 1.25)


def applied(project: Project) -> dict[str, Mistie]:
    """The correction that each data set has."""
    return {
        one.title: Mistie(one.shift_ms, one.phase_deg, one.gain) for one in project.all_datasets
    }


def remaining(project: Project, found: Misties) -> list[tuple[Crossing, Mistie]]:
    """The misties as they are with those corrections."""
    own = applied(project)
    known = ((c, mistie) for c, mistie in found.measured if {c.first, c.second} <= own.keys())
    return [(c, mistie.after(own[c.first], own[c.second])) for c, mistie in known]


def is_large(mistie: Mistie) -> bool:
    """Whether it was measured well, and would show on a map."""
    most = WORTH_CORRECTING
    is_over = abs(mistie.time_ms) > most.time_ms or abs(mistie.phase_deg) > most.phase_deg
    return mistie.likeness >= LEAST_LIKENESS and (
        is_over or max(mistie.ratio, 1 / mistie.ratio) > most.ratio
    )


def mistie_notes(project: Project, found: Misties) -> list[str]:
    """A warning if large misties are left."""
    if not (large := [mistie for _, mistie in remaining(project, found) if is_large(mistie)]):
        return []
    return [
        f"The data sets mistie at {len(large)} of {len(found.measured)} crossings, by up to "
        f"{max(abs(m.time_ms) for m in large):.0f} ms and {max(abs(m.phase_deg) for m in large):.0f}°. "
        "Correct them in step 1."
    ]


def _plain(mistie: Mistie) -> dict[str, float]:
    return {"shift_ms": mistie.time_ms, "phase_deg": mistie.phase_deg, "gain": mistie.ratio}


def dataset_figures(study: Study) -> dict[str, Any]:
    """Their part of report.json, which a project of one data set lacks."""
    if not study.project.datasets:
        return {}
    found, own = study[steps.misties], applied(study.project)
    return {
        "datasets": {
            name: describe_seismic(segy)
            | {"applied": _plain(own[name]), "solved": _plain(found.corrections[name])}
            for name, segy in study[steps.surveys].items()
        },
        "misties": [
            {
                "first": c.first,
                "second": c.second,
                **_plain(mistie),
                "correlation": mistie.likeness,
                "left": _plain(left),
            }
            for (c, mistie), (_, left) in zip(found.measured, remaining(study.project, found))
        ],
    }
