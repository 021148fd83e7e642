"""A cube of velocities, as depth against time at any map position."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from scipy.ndimage import distance_transform_edt

from tiepoint.engine.step import step
from tiepoint.formats.segy.options import SegyFile
from tiepoint.formats.segy.reader import Segy, open_segy
from tiepoint.formats.units import PER_M_S
from tiepoint.methods import trends
from tiepoint.steps.inputs import required, setting
from tiepoint.survey.arrays import Array, interp_extended
from tiepoint.survey.volume import batches


@dataclass(frozen=True, eq=False)
class VelocityCube:
    """`kind` is a choice of `velocity_kind`, and `per_m_s` converts its samples."""

    segy: Segy
    kind: str
    per_m_s: float

    @cached_property
    def _live(self) -> Array:
        return np.asarray(
            distance_transform_edt(~self.segy.recorded, return_distances=False, return_indices=True)
        )

    def relations(self, i: Array, j: Array) -> tuple[Array, Array]:
        """Two-way time in ms and depth below the datum in m, at each sample of some of its own traces."""
        speeds = self.per_m_s * trends.without_gaps(
            self.segy.volume.traces(*self._live[:, i, j])
        ).astype(float)
        own = self.segy.axis.times_ms
        if self.kind == "interval-in-depth":
            return trends.times_down(speeds, own), np.broadcast_to(own, speeds.shape)
        speeds = trends.dix(speeds, own) if self.kind == "rms" else speeds
        return np.broadcast_to(own, speeds.shape), np.cumsum(
            speeds * np.diff(own, prepend=0) / 2000, axis=1
        )

    def depths_m(self, x_m: Array, y_m: Array, twt_ms: Array) -> tuple[Array, Array]:
        """Below the datum, at rows of times, by the nearest trace; and how far away that is."""
        grid = self.segy.placed.grid
        i, j, distance = grid.nearest(x_m / grid.unit_m, y_m / grid.unit_m)
        cells, which = np.unique(i * grid.shape[1] + j, return_inverse=True)
        order, out = np.argsort(which, kind="stable"), np.empty(twt_ms.shape)
        rows = iter(np.split(order, np.cumsum(np.bincount(which))[:-1]))
        for some in batches(cells // grid.shape[1], cells % grid.shape[1], self.segy.axis.count):
            for times, depths in zip(*self.relations(*some)):
                own = next(rows)
                out[own] = interp_extended(
                    twt_ms[own], np.r_[0, times[times > 0]], np.r_[0, depths[times > 0]]
                )
        return out, distance


@step
def velocity_cube(
    path: Path = required(lambda p: p.inversion.velocities),
    kind: str = required(lambda p: p.inversion.velocity_kind),
    unit: str = setting(lambda p: p.inversion.velocity_unit),
) -> VelocityCube:
    """The project's seismic velocities."""
    return VelocityCube(open_segy(SegyFile(path, domain="time")), kind, PER_M_S[unit])
