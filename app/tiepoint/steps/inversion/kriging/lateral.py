"""The measured lateral correlation beside the model's, for drawing."""

import numpy as np

from tiepoint.steps.inversion.kriging.prior import PriorAndNoise
from tiepoint.survey.arrays import Array
from tiepoint.survey.grid import Grid


def seismic_curves(model: PriorAndNoise, grid: Grid) -> dict[str, tuple[Array, Array, Array]]:
    """For each direction: distance in metres, the seismic's correlation, and the model's."""
    found, out = model.estimates.continuity, {}
    names = {1: "Along the line"} if grid.is_line else {1: "Along inlines", 0: "Along crosslines"}
    for axis, name in names.items():
        lags = np.arange(len(found.measured[axis]))
        modelled = np.where(
            lags, found.continuous_share * model.joint.correlation_at(lags, axis), 1
        )
        out[name] = lags * grid.spacing_m[axis], found.measured[axis], modelled
    return out


def well_curve(model: PriorAndNoise, grid: Grid) -> tuple[Array, Array, Array, Array]:
    """Each pair of wells' distance and correlation; then distances and the model's correlation."""
    wells, pairs = model.estimates.wells, model.estimates.pairs
    apart = [
        np.hypot(*np.subtract(wells[p.a].cell, wells[p.b].cell) * grid.spacing_m) for p in pairs
    ]
    lags = np.arange(grid.shape[1])
    return (
        np.array(apart),
        np.array([p.correlation for p in pairs]),
        lags * grid.spacing_m[1],
        model.lateral_correlation.at_lags(lags, 1),
    )
