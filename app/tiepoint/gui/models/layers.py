"""The volumes that a section or a map can show: every product that has a result."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any
from weakref import WeakKeyDictionary

from tiepoint import steps
from tiepoint.gui.models.session import Session
from tiepoint.outputs.scales import clipped
from tiepoint.steps.products import VOLUMES, VolumeProduct
from tiepoint.survey.volume import TimeAxis, Volume

BY_LABEL = {product.label: product for product in VOLUMES.values()}
# Those that are worked out only once they are chosen.
WAITING = {
    label: product.step
    for label, product in BY_LABEL.items()
    if product.step.on_request and product.step is not steps.solution
}


@dataclass(frozen=True)
class Layer:
    """A product's volume. `scale_of` is the volume that sets its colour range."""

    product: VolumeProduct[Any]
    volume: Volume
    scale_of: Volume
    preview: bool = False


_limits: WeakKeyDictionary[Volume, tuple[float, float]] = WeakKeyDictionary()


def limits(layer: Layer) -> tuple[float, float]:
    """The ends of the colour scale. Slow the first time, so call it on a worker."""
    if layer.scale_of not in _limits:
        _limits[layer.scale_of] = clipped(layer.scale_of.sample(150), layer.product.colours is None)
    return _limits[layer.scale_of]


@lru_cache(maxsize=1)
def _over(volume: Volume, window: TimeAxis) -> Volume:
    return volume.on(window)


@lru_cache(maxsize=1)
def _along_inline(volume: Volume, inline: int) -> Volume:
    return Volume(volume.grid, volume.axis, lambda i, j: volume.traces(0 * i + inline, j))


def layers(session: Session) -> dict[str, Layer]:
    """By the label that the user chooses it by.

    While its successor is being worked out, a result stays on screen. One that is out of date is
    never shown beside an inversion that is not.
    """
    if not (seismic := session.get(steps.seismic)):
        return {}
    solution, window = session.get(steps.solution), session.get(steps.window)
    scale = _over(seismic.volume, window.axis) if window else seismic.volume
    out = {"Seismic": Layer(VOLUMES["seismic"], seismic.volume, scale)}
    if not solution or solution.reflectivity.grid is not seismic.grid:
        return out
    if solution.preview:
        line = _along_inline(solution.reflectivity, solution.preview[0])
        return out | {
            "Reflectivity": Layer(VOLUMES["reflectivity"], solution.reflectivity, line, True)
        }
    settled = session.is_fresh(steps.solution) and not session.jobs.busy
    for label, product in BY_LABEL.items():
        result = session.get(product.step)
        if label in out or not result or (settled and not session.is_fresh(product.step)):
            continue
        if (volume := product.pick(result)) and volume.grid is seismic.grid:
            shared = out.get(VOLUMES[product.scale_of].label) if product.scale_of else None
            out[label] = Layer(product, volume, shared.scale_of if shared else volume)
    return out
