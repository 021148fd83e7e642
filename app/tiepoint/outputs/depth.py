"""The depth results as files and as figures."""

from pathlib import Path
from typing import Any

from tiepoint import steps
from tiepoint.formats.maps import write_map
from tiepoint.formats.writing import file_names
from tiepoint.outputs.units import depth_unit
from tiepoint.project.file import refuse_input
from tiepoint.project.schema import to_plain
from tiepoint.steps.depth.conversion import Depths
from tiepoint.steps.products import DEPTH_MAPS
from tiepoint.steps.study import Study


def export_maps(study: Study, depths: Depths | None, out: Path) -> None:
    """Every depth map and every bent horizon, as X, Y and value."""
    maps, scale = {}, depth_unit(study.project).per_metre
    if depths:
        named = {
            name + product.suffix: (name, product.kind)
            for product in DEPTH_MAPS
            for name in depths.names
        }
        maps = {
            f"depth/{stem}": (scale * depths.map(*named[key]), depths.lattice)
            for key, stem in file_names(named).items()
        }
    bends = study[steps.bends].results
    maps |= {
        f"bent/{stem}": (
            bends[name].after * (scale if bends[name].unit == "m" else 1),
            bends[name].lattice,
        )
        for name, stem in file_names(bends).items()
    }
    for name, (values, lattice) in maps.items():
        refuse_input(study.project, out / f"{name}.xyz")
        write_map(out / f"{name}.xyz", values, lattice)


def export_horizons(study: Study, out: Path) -> None:
    """Where there are several data sets, each horizon's picks on all of them as one map in time."""
    gridded = study[steps.gridded_horizons].results
    for name, stem in file_names(gridded).items():
        refuse_input(study.project, out / f"{stem}.xyz")
        write_map(out / f"{stem}.xyz", gridded[name].within_outline(name), gridded[name].lattice)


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
                "by_tie": o.pick.by_tie,
            }
            for o in depths.left_out
        ],
    }
    if asked.contact_m is not None:
        volume = study[steps.rock_volume]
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
        for name, bent in study[steps.bends].results.items()
    }
