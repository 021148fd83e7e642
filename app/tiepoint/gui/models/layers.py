"""The volumes that a section or a map can show."""

from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from tiepoint.gui.models.session import Session
from tiepoint.survey.volume import Volume
from tiepoint.workflow.scales import clipped
from tiepoint.workflow.titles import ABSOLUTE, DEVIATION, REFLECTIVITY, RELATIVE, SOURCES

# Layers that are worked out only once they are chosen, and the step that makes each.
WAITING = {
    "Uncertainty": "uncertainty",
    **{f"Owed to {source}": "uncertainty" for source in SOURCES},
    "Realisation": "realisation",
}


@dataclass(frozen=True)
class Layer:
    """`colours` is None for amplitudes, which take the display's map and clip symmetrically.

    `scale_of` is the volume that sets the clip. `log` names the curve of a tied well to draw in.
    """

    volume: Volume
    scale_of: Volume
    title: str = field(compare=False)
    colours: str | None = None
    log: str | None = None
    per_sample: bool = False
    preview: bool = False


_limits: WeakKeyDictionary[Volume, tuple[float, float]] = WeakKeyDictionary()


def limits(layer: Layer) -> tuple[float, float]:
    """The ends of the colour scale. Slow the first time, so call it on a worker."""
    if layer.scale_of not in _limits:
        _limits[layer.scale_of] = clipped(layer.scale_of.sample(150), layer.colours is None)
    return _limits[layer.scale_of]


@lru_cache(maxsize=1)
def _error(result: Volume, truth: Volume) -> Volume:
    known = truth.on(result.axis)
    return result.mapped(lambda traces, i, j: traces - known.traces(i, j))


@lru_cache(maxsize=1)
def _along_inline(volume: Volume, inline: int) -> Volume:
    return Volume(volume.grid, volume.axis, lambda i, j: volume.traces(np.full(len(j), inline), j))


def layers(session: Session) -> dict[str, Layer]:
    """By the name that the user chooses it by."""
    seismic, inverted, truth = map(session.get, ("seismic", "inversion", "truth"))
    if not seismic:
        return {}
    out = {"Seismic": Layer(seismic.volume, seismic.volume, "seismic")}
    if not inverted or inverted.problem.flat.seismic is not seismic:
        return out
    result = inverted.reflectivity
    out["Seismic"] = Layer(seismic.volume, inverted.problem.flat.windowed, "seismic")
    out["Reflectivity"] = Layer(result, result, REFLECTIVITY, log="reflectivity", per_sample=True)
    if inverted.preview:
        return out | {
            "Reflectivity": replace(
                out["Reflectivity"],
                scale_of=_along_inline(result, inverted.preview[0]),
                preview=True,
            )
        }
    out["Re-modelled"] = Layer(inverted.remodelled, out["Seismic"].scale_of, "re-modelled seismic")
    out["Residual"] = Layer(inverted.residual, out["Seismic"].scale_of, "seismic less re-modelled")

    def current(step: str) -> Any:
        """While its successor is being worked out, a result stays on screen."""
        found = session.get(step)
        fits = found and (found.problem is inverted.problem or session.jobs.busy)
        return found if fits and found.problem.flat.seismic is seismic else None

    if found := current("impedance"):
        if found.absolute:
            out["Impedance"] = Layer(
                found.absolute, found.absolute, ABSOLUTE, "impedance", "impedance"
            )
        out["Relative impedance"] = Layer(found.relative, found.relative, RELATIVE)
    if found := current("uncertainty"):
        out["Uncertainty"] = Layer(found.deviation, found.deviation, DEVIATION, "magnitude")
        for source, share in found.shares.items():
            out[f"Owed to {source}"] = Layer(
                share, share, f"share owed to the {source}", "magnitude"
            )
    if found := current("realisation"):
        out["Realisation"] = Layer(
            found.reflectivity, result, f"realisation {found.seed}", None, "reflectivity", True
        )
    if truth:
        out["Truth"] = Layer(truth, result, "true reflectivity", per_sample=True)
        out["Error"] = Layer(
            _error(result, truth), result, "reflectivity less the truth", per_sample=True
        )
    return out
