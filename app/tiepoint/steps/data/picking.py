"""The user's edits to a horizon."""

import numpy as np

from tiepoint.methods.horizons.tracking import Event, snap, track
from tiepoint.steps.data.seismic import Seismic
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError
from tiepoint.survey.horizon import Horizon, Picks

SNAP_REACH = 6  # samples


def seeded(picks: Picks, seismic: Seismic, i: int, j: int, twt_ms: float, event: Event) -> Picks:
    """The picks with a seed at cell (i, j), snapped to the event nearest `twt_ms`.

    Raises `InputError` if there is none within `SNAP_REACH` samples.
    """
    cell = (np.array([i]), np.array([j]))
    axis = seismic.axis
    at = snap(seismic.volume.traces(*cell), axis.index(np.array([twt_ms])), event, SNAP_REACH)
    if np.isnan(at[0]):
        cause = f"there is no {event.replace('-', ' ')} near {twt_ms:.0f} ms on that trace"
        raise InputError("Seed", cause, "Click closer to one, or draw by hand")
    return picks.with_times(seismic.grid, *cell, axis.start_ms + at * axis.interval_ms, seed=True)


def tracked(
    seismic: Seismic, horizon: Horizon, event: Event, threshold: float, where: Array
) -> tuple[Array, Array, Array]:
    """The cells and times gained by growing from all that is picked on the traces `where`."""
    if not np.isfinite(horizon.twt_ms[where]).any():
        raise InputError(horizon.name, "it has no seed here", "Press P and click on the event")
    twt_ms = track(seismic.volume, horizon.twt_ms, event, threshold, where & seismic.grid.present)
    i, j = np.nonzero(np.isfinite(twt_ms) & np.isnan(horizon.twt_ms))
    return i, j, twt_ms[i, j]
