"""Fault sticks on a section."""

from collections.abc import Callable

import numpy as np
from scipy.spatial import KDTree

from tiepoint.formats.faults import Sticks
from tiepoint.gui.views.sketch import Sketch
from tiepoint.gui.views.theme import THEMES
from tiepoint.steps.data.traverse import Cut
from tiepoint.survey.arrays import Array
from tiepoint.survey.grid import Grid

NEAR_BINS = 2.5


def draw_sticks(
    sketch: Sketch,
    sticks: Sticks,
    grid: Grid,
    cut: Cut,
    shown: Callable[[Array, Array, Array], Array],
) -> None:
    """The points that lie on or beside the section, joined along each stick."""
    if not sticks.faults:
        return
    tree, ink = (
        KDTree(np.column_stack([grid.x[cut.i, cut.j], grid.y[cut.i, cut.j]])),
        THEMES["light"].text,
    )
    for name, own in sticks.faults.items():
        points = np.vstack([np.vstack([stick, stick[-1:] * [1, 1, np.nan]]) for stick in own])
        apart, column = tree.query(points[:, :2])
        near = (apart * grid.unit_m < NEAR_BINS * max(grid.spacing_m)) & np.isfinite(points[:, 2])
        if near.any():
            x, times = cut.positions[column], shown(cut.i[column], cut.j[column], points[:, 2])
            sketch.line(np.where(near, x, np.nan), np.where(near, times, np.nan), ink, 2)
            sketch.dots(x[near], times[near], ink, 4)
            sketch.label(x[near][0], times[near][0], name, ink, (0.5, 1))
