"""Cutting a section's pictures out of their volumes, off the main thread."""

import numpy as np

from tiepoint.gui.models.layers import Layer, limits, scale_of
from tiepoint.gui.views.section import Picture
from tiepoint.methods.horizons.flattening import Flattening
from tiepoint.steps.data.traverse import Cut
from tiepoint.survey.arrays import Array
from tiepoint.survey.volume import TimeAxis


def fetch(
    chosen: list[tuple[str, str, Layer]], cut: Cut, flattening: Flattening | None
) -> list[tuple[str, Layer, Picture]]:
    """Each layer, after its role and its name, gives a picture."""

    def cut_out(layer: Layer) -> tuple[Array, TimeAxis]:
        volume = layer.volume
        if flattening:
            where = np.zeros(volume.grid.shape, bool)
            where[cut.i, cut.j] = True
            axis = flattening.covering(volume.axis, where)
            if layer.product.colours:  # all above zero, so its ends would ring
                volume = flattening.flatten_smoothly(volume, axis)
            else:
                volume = flattening.flatten(volume, axis, layer.product.per_sample)
        return volume.traces(cut.i, cut.j), volume.axis

    out = []
    for role, name, layer in chosen:
        values, axis = cut_out(layer)
        if layer.bands:
            values = np.stack([cut_out(band)[0] / limits(band)[1] for band in layer.bands], axis=-1)
        out.append(
            (
                role,
                layer,
                Picture(name, values, axis, None if layer.bands else scale_of(layer), layer.unit),
            )
        )
    return out
