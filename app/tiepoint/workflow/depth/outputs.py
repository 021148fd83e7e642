"""The depth results as files and as figures."""

from pathlib import Path
from typing import Any

from tiepoint.formats.maps import write_map
from tiepoint.formats.segy.writer import write_segy
from tiepoint.formats.writing import file_names
from tiepoint.survey.volume import Volume
from tiepoint.workflow.depth.conversion import KINDS, Depths
from tiepoint.workflow.depth.products import in_depth
from tiepoint.workflow.project_file import refuse_input
from tiepoint.workflow.schema import to_plain
from tiepoint.workflow.study import Study


def export_in_depth(study: Study, volume: Volume, title: str, path: Path) -> None:
    refuse_input(study.project, path)
    depths = study.depth.depths
    told = [
        f"Tiepoint: {title}.",
        "DEPTH DOMAIN: the samples are in metres below sea level, and not in ms.",
        f"Converted by {depths.used.kriging} kriging through {', '.join(depths.names)}.",
    ]
    write_segy(path, in_depth(volume, depths), told, like=study.seismic.segy)


def export_maps(study: Study, depths: Depths | None, out: Path) -> None:
    maps = {}
    if depths:
        named = {
            name + ("" if kind == "depth" else f"-{kind}"): (name, kind)
            for kind in KINDS
            for name in depths.names
        }
        maps = {
            f"depth/{stem}": (depths.map(*named[key]), depths.lattice)
            for key, stem in file_names(named).items()
        }
    bends = study.depth.bends.good
    maps |= {
        f"bent/{stem}": (bends[name].after, bends[name].lattice)
        for name, stem in file_names(bends).items()
    }
    for name, (values, lattice) in maps.items():
        refuse_input(study.project, out / f"{name}.xyz")
        write_map(out / f"{name}.xyz", values, lattice)


def depth_figures(study: Study, depths: Depths) -> dict[str, Any]:
    asked = study.project.depth
    out = {key: getattr(asked, key) for key in ("kriging", "times", "observe")} | {
        "layers": to_plain(depths.used.layers, str),
        "coefficients": depths.coefficients,
        "correlations": depths.correlations,
        "left_out": [
            {
                "well": o.pick.well,
                "surface": o.pick.surface,
                "error_m": o.error_m,
                "std_m": o.std_m,
                "outlier": o.is_outlier,
            }
            for o in depths.left_out
        ],
    }
    if asked.contact_m is not None:
        volume = study.depth.volume
        told = {
            "top": volume.top,
            "base": volume.base,
            "contact_m": volume.contact_m,
            "seed": asked.seed,
        }
        out["rock_volume_m3"] = told | volume.percentiles | {"realisations": asked.realisations}
    return out


def bend_figures(study: Study) -> dict[str, Any]:
    return {
        name: {
            "unit": bent.unit,
            "misties": dict(zip((pick.well for pick in bent.picks), bent.misties)),
        }
        for name, bent in study.depth.bends.good.items()
    }
