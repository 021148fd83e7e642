"""Every setting used and every figure shown, as plain values: the content of report.json."""

from typing import Any

import numpy as np

from tiepoint.survey.errors import InputError, NoInput
from tiepoint.workflow.appraisal import METHODS, STILL_SEEN, footprints
from tiepoint.workflow.depth.conversion import Depths
from tiepoint.workflow.depth.outputs import bend_figures, depth_figures
from tiepoint.workflow.depth.settings import DepthSettings
from tiepoint.workflow.inspection import describe_seismic
from tiepoint.workflow.schema import to_plain
from tiepoint.workflow.study import Study


def depths_of(study: Study) -> tuple[Depths | None, list[str]]:
    """The depth conversion, if the project has inputs for one, and its notes.

    If only the names of its tops suggested one, a fault in it is a note and stops nothing.
    """
    if not study.project.horizons or not study.depth.is_asked_for:
        return None, []
    try:
        return study.depth.depths, list(study.depth.depths.notes)
    except NoInput:
        return None, []
    except InputError as fault:
        if study.project.depth != DepthSettings():
            raise
        return None, [f"There is no depth conversion. {fault}"]


def warnings(study: Study) -> list[str]:
    notes = [note for well in study.wells.good.values() for note in well.notes]
    if study.project.seismic:
        parts: tuple[Any, ...] = (
            study.seismic,
            *study.horizons.good.values(),
            study.structure,
            study.wavelet,
            study.model,
            study.impedance,
            study.blind,
        )
        notes += [note for part in parts for note in part.notes]
        judged = (study.quality.good.get(tied.well.name) for tied in study.used_ties)
        notes += [note for found in judged if found for note in found.notes]
        if not study.inversion.converged:
            notes.append(
                "The inversion did not converge. Use the preconditioner, or a looser tolerance."
            )
    notes += depths_of(study)[1] + [
        note for bent in study.depth.bends.good.values() for note in bent.notes
    ]
    return list(dict.fromkeys(notes))


def _settings(used: Any, asked: Any) -> dict[str, Any]:
    """All the keys of a table, and which of them were estimated."""
    values = {key: to_plain(getattr(used, key), str) for key in used.__dataclass_fields__}
    estimated = [
        key for key, value in values.items() if value is not None and getattr(asked, key) is None
    ]
    return values | {"estimated": estimated}


def _well(study: Study, name: str) -> dict[str, Any]:
    tied = study.ties.good[name]
    out = {
        "name": name,
        "used": tied in study.used_ties,
        "time_depth": tied.well.basis,
        "kb_m": tied.well.kb_m,
        "shift_ms": tied.mean_shift_ms,
        "tie": to_plain(tied.tie, str),
    }
    if found := study.quality.good.get(name):
        position = study.positions.good[name]
        out |= {
            "correlation": found.correlation,
            "energy_predicted": found.energy_predicted,
            "residual_phase_deg": found.residual_phase_deg,
            "stretch_percent": found.stretch_percent,
            "chance_probability": found.odds,
            "flagged_as_chance": found.is_chance,
            "better_position": vars(position) if position.is_better else None,
            "other_ties": [
                {
                    "tie": other.label,
                    "correlation": other.correlation,
                    "shift_ms": other.tie.shift_ms,
                }
                for other in study.alternatives.good[name][1:]
            ],
        }
    return out


def figures(study: Study) -> dict[str, Any]:
    project = study.project
    out: dict[str, Any] = {
        "project": to_plain(project, lambda target: str(getattr(target, "digest", target)))
    }
    if project.seismic:
        fitted, inverted = study.wavelet, study.inversion
        out["seismic"] = describe_seismic(study.seismic.segy)
        out["horizons"] = [
            {"name": h.name, "matched": h.matched} for h in study.horizons.good.values()
        ]
        out["tie"] = _settings(project.tie, project.tie)
        out["wells"] = [_well(study, name) for name in study.ties.good]
        out["wavelet"] = _settings(fitted.used, project.wavelet) | {
            "peak_hz": fitted.wavelet.peak_hz
        }
        out["noise"] = {
            "residual_variance": fitted.residual_variance,
            "floor_variance": fitted.floor_variance,
        }
        out["inversion"] = _settings(study.model.used, project.inversion) | {
            "window_ms": study.window.span_ms,
            "flatten": study.structure.names,
            "structure": study.structure.summary,
            "iterations": inverted.iterations,
            "converged": inverted.converged,
            "errors": inverted.errors,
            "well_variances": study.model.well_variances,
            "lateral_gradient_at_wells": footprints(inverted, study.used_ties),
        }
        out["impedance"] = {
            "absolute": bool(study.impedance.absolute),
            "low_cut_hz": study.impedance.low_cut_hz,
        }
        out["blind"] = {
            "still_saw_the_well": STILL_SEEN,
            "wells": {
                name: {
                    m: {"correlation": well.correlation(m), "error": well.error(m)} for m in METHODS
                }
                for name, well in study.blind.wells.items()
            },
        }
        out["uncertainty"] = {
            "median_std": np.nanmedian(study.uncertainty.deviation.sample(200)),
            "owed_to": {
                name: np.nanmean(share.sample(200))
                for name, share in study.uncertainty.shares.items()
            },
        }
    if depths := depths_of(study)[0]:
        out["depth"] = depth_figures(study, depths)
    return out | {"bent": bend_figures(study), "warnings": warnings(study)}
