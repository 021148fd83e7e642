"""The user's edits to a horizon. Each gives the entry's new picks."""

import numpy as np

from tiepoint.methods.horizons.tracking import Event, snap, track
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError
from tiepoint.survey.horizon import Horizon, Picks
from tiepoint.workflow.seismic import Seismic

SNAP_REACH = 6  # samples


def seeded(picks: Picks, seismic: Seismic, i: int, j: int, twt_ms: float, event: Event) -> Picks:
    cell, axis = (np.array([i]), np.array([j])), seismic.axis
    at = snap(seismic.volume.traces(*cell), axis.index(np.array([twt_ms])), event, SNAP_REACH)
    if np.isnan(at[0]):
        cause = f"there is no {event.replace('-', ' ')} near {twt_ms:.0f} ms on that trace"
        raise InputError("Seed", cause, "Click closer to one, or draw by hand")
    return picks.with_times(seismic.grid, *cell, axis.start_ms + at * axis.interval_ms, seed=True)


def tracked(
    picks: Picks, seismic: Seismic, horizon: Horizon, event: Event, threshold: float, where: Array
) -> Picks:
    """Grown from all that is picked on the traces `where`. Existing picks stay as they are."""
    if not np.isfinite(horizon.twt_ms[where]).any():
        raise InputError(horizon.name, "it has no seed here", "Press P and click on the event")
    twt_ms = track(seismic.volume, horizon.twt_ms, event, threshold, where & seismic.grid.present)
    new = np.isfinite(twt_ms) & np.isnan(horizon.twt_ms)
    return picks.with_times(seismic.grid, *np.nonzero(new), twt_ms[new], seed=False)
