"""Every named result, with its unit, its colour scale and the step that makes it.

The views, the exports, the report and Python all read these lists, so a result that is added here
appears in all four.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from tiepoint.engine.step import Step
from tiepoint.steps import catalogue as steps
from tiepoint.steps.inversion.results import SOURCES
from tiepoint.steps.study import Study
from tiepoint.survey.volume import Volume

R = TypeVar("R")
IMPEDANCE_UNIT = "m/s × g/cm³"


@dataclass(frozen=True, eq=False)
class VolumeProduct(Generic[R]):
    """`pick` takes the volume from the result of `step`, or gives None if that has none.

    `name` is for files and Python, `label` for the window, and `title` for a SEG-Y header or a
    caption. `colours` is None for amplitudes, which take the display's map and clip symmetrically.
    `scale_of` names the product whose colour range it shares. `log` names the curve of a tied well
    to draw in. A `per_sample` value, like reflectivity, spreads as beds thicken. `lacking` says
    why it may be absent, and what to do then.
    """

    name: str
    label: str
    title: str
    step: Step[R]
    pick: Callable[[R], Volume | None]
    unit: str = ""
    colours: str | None = None
    scale_of: str | None = None
    log: str | None = None
    per_sample: bool = False
    written: bool = False  # by `tiepoint run`
    in_depth: bool = False  # likewise, once there is a depth conversion
    in_report: bool = False
    stand_in: str | None = None  # the product that is written and reported where this is absent
    lacking: tuple[str, str] = ("the project has nothing to make it from", "Check the project")

    def of(self, study: Study, item: Hashable = None) -> Volume | None:
        """`item` is a realisation's number."""
        return self.pick(study.get(self.step, item))


def _owed_to(source: str) -> VolumeProduct[Any]:
    return VolumeProduct(
        f"owed-to-{source}",
        f"Owed to {source}",
        f"share owed to the {source}",
        steps.uncertainty,
        lambda found: found.shares[source],
        colours="magnitude",
    )


_NO_WELL = "no well is tied, so impedance has no low frequencies", "Add a well, or a background"
_NO_TRUTH = "the project names no truth", "Set inversion.truth"
_VOLUMES: list[VolumeProduct[Any]] = [
    VolumeProduct(
        "seismic", "Seismic", "seismic", steps.seismic, lambda found: found.volume,
        unit="amplitude", scale_of="seismic", in_depth=True, in_report=True,
    ),
    VolumeProduct(
        "reflectivity", "Reflectivity", "reflectivity, positive at an increase of impedance",
        steps.solution, lambda found: found.reflectivity,
        log="reflectivity", per_sample=True, written=True, in_depth=True, in_report=True,
    ),
    VolumeProduct(
        "remodelled", "Re-modelled", "re-modelled seismic",
        steps.solution, lambda found: found.remodelled, unit="amplitude", scale_of="seismic",
    ),
    VolumeProduct(
        "residual", "Residual", "seismic less re-modelled",
        steps.solution, lambda found: found.residual, unit="amplitude", scale_of="seismic",
    ),
    VolumeProduct(
        "impedance", "Impedance", "acoustic impedance in m/s times g/cm3",
        steps.impedance, lambda found: found.absolute,
        unit=IMPEDANCE_UNIT, colours="impedance", log="impedance", written=True, in_depth=True,
        in_report=True, stand_in="relative-impedance", lacking=_NO_WELL,
    ),
    VolumeProduct(
        "relative-impedance", "Relative impedance",
        "relative impedance, as a fraction of the background",
        steps.impedance, lambda found: found.relative,
    ),
    VolumeProduct(
        "background", "Background", "low-frequency model of impedance in m/s times g/cm3",
        steps.impedance, lambda found: found.background,
        unit=IMPEDANCE_UNIT, colours="impedance", scale_of="impedance", log="impedance", written=True, in_report=True,
        lacking=_NO_WELL,
    ),
    VolumeProduct(
        "uncertainty", "Uncertainty", "standard deviation of reflectivity",
        steps.uncertainty, lambda found: found.deviation,
        colours="magnitude", written=True,
    ),
    VolumeProduct(
        "impedance-uncertainty", "Impedance uncertainty",
        "standard deviation of impedance in m/s times g/cm3",
        steps.uncertainty, lambda found: found.of_impedance,
        unit=IMPEDANCE_UNIT, colours="magnitude", written=True, in_report=True, lacking=_NO_WELL,
    ),
    *map(_owed_to, SOURCES),
    VolumeProduct(
        "realisation", "Realisation", "a realisation of reflectivity",
        steps.realisation, lambda found: found.reflectivity,
        scale_of="reflectivity", log="reflectivity", per_sample=True,
    ),
    VolumeProduct(
        "impedance-realisation", "Impedance realisation", "a realisation of impedance in m/s times g/cm3",
        steps.realisation, lambda found: found.impedance,
        unit=IMPEDANCE_UNIT, colours="impedance", scale_of="impedance", log="impedance", lacking=_NO_WELL,
    ),
    VolumeProduct(
        "coloured", "Coloured inversion", "relative impedance by coloured inversion",
        steps.coloured, lambda found: found, scale_of="relative-impedance",
    ),
    VolumeProduct(
        "sparse-spike", "Sparse-spike", "impedance by sparse-spike inversion, trace by trace",
        steps.sparse_spike, lambda found: found,
        unit=IMPEDANCE_UNIT, colours="impedance", scale_of="impedance", log="impedance",
    ),
    VolumeProduct(
        "truth", "Truth", "true reflectivity", steps.truth, lambda found: found,
        scale_of="reflectivity", per_sample=True, lacking=_NO_TRUTH,
    ),
    VolumeProduct(
        "error", "Error", "reflectivity less the truth", steps.truth_error, lambda found: found,
        scale_of="reflectivity", per_sample=True, lacking=_NO_TRUTH,
    ),
]  # fmt: skip
VOLUMES = {product.name: product for product in _VOLUMES}


def available(
    study: Study, product: VolumeProduct[Any], item: Hashable = None
) -> tuple[VolumeProduct[Any], Volume] | None:
    """The product and its volume; or else its stand-in's, or else None."""
    if volume := product.of(study, item):
        return product, volume
    return available(study, VOLUMES[product.stand_in]) if product.stand_in else None


@dataclass(frozen=True)
class MapProduct:
    """A map that the depth conversion gives for each surface. `suffix` ends its file's name."""

    kind: str
    label: str
    suffix: str
    colours: str
    unit: str = "m"
    in_report: bool = False


DEPTH_MAPS = (
    MapProduct("depth", "Depth", "", "structure", in_report=True),
    MapProduct("std", "Standard deviation", "-std", "magnitude", in_report=True),
    MapProduct("trend", "Trend", "-trend", "structure"),
    MapProduct("residual", "Residual", "-residual", "Blue-white-red"),
    MapProduct("thickness", "Thickness", "-thickness", "impedance"),
    MapProduct("velocity", "Interval velocity", "-velocity", "impedance", "m/s"),
)
