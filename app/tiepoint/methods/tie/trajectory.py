"""A well's path from its deviation survey."""

import numpy as np

from tiepoint.survey.arrays import Array
from tiepoint.survey.well import Trajectory

STEP_M = 10.0


def minimum_curvature(md_m: Array, inclination_deg: Array, azimuth_deg: Array) -> Trajectory:
    """The path on circular arcs between stations, from the first, which is taken to lie under KB."""
    import wellpathpy

    # Stations along each arc: the direction turns evenly in the plane of the dogleg.
    tilt, turn = np.radians(inclination_deg), np.radians(azimuth_deg)
    heading = np.column_stack(
        [np.sin(tilt) * np.sin(turn), np.sin(tilt) * np.cos(turn), np.cos(tilt)]
    )
    md = np.union1d(md_m, np.arange(md_m[0], md_m[-1], max(STEP_M, md_m[-1] / 2000)))
    leg = np.clip(np.searchsorted(md_m, md) - 1, 0, len(md_m) - 2)
    share = ((md - md_m[leg]) / np.diff(md_m)[leg])[:, None]
    dogleg = (
        np.arccos(np.clip(np.sum(heading[leg] * heading[leg + 1], axis=1), -1, 1))[:, None] + 1e-9
    )
    east, north, down = (
        np.sin((1 - share) * dogleg) * heading[leg] + np.sin(share * dogleg) * heading[leg + 1]
    ).T
    inclination = np.minimum(np.degrees(np.arctan2(np.hypot(east, north), down)), 179.999)
    azimuth = np.minimum(np.degrees(np.arctan2(east, north)) % 360, 359.999999)
    path = wellpathpy.deviation(md, inclination, azimuth).minimum_curvature()
    return Trajectory(md, path.depth + md[0], path.easting, path.northing)


def through(
    path: Trajectory, md_m: Array, tvd_m: Array, east_m: Array, north_m: Array
) -> Trajectory:
    """The path moved to pass through a survey's own positions, where those are not NaN."""

    def moved(own: Array, given: Array) -> Array:
        if not (known := np.isfinite(given)).any():
            return own
        apart = given[known] - np.interp(md_m[known], path.md_m, own)
        return np.asarray(own + np.interp(path.md_m, md_m[known], apart))

    return Trajectory(
        path.md_m,
        moved(path.tvd_m, tvd_m),
        moved(path.east_m, east_m),
        moved(path.north_m, north_m),
    )


def from_kb(path: Trajectory) -> Trajectory:
    """With a straight line from KB to its first station, if that lies deeper."""
    if path.md_m[0] <= 0:
        return path
    return Trajectory(*(np.r_[0, v] for v in (path.md_m, path.tvd_m, path.east_m, path.north_m)))
