"""Abrahamsen's model of a layered earth.

The depth to surface L is Σ (trend + velocity residual) × interval time over the layers down to L,
plus that surface's depth residual. A velocity is observed as a thickness, times its interval time,
so that both kinds of observation fit one regression.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from tiepoint.survey.arrays import Array

Shape = Literal["spherical", "gaussian", "exponential"]
NUGGET_M2 = 1e-6  # (1 mm)²


def correlation(shape: Shape, ratio: Array) -> Array:
    """`ratio` is distance over range. At the range, it is 0 for the first and 0.05 for the others."""
    if shape == "spherical":
        ratio = np.minimum(ratio, 1)
        return 1 + ratio * (0.5 * ratio * ratio - 1.5)
    return np.exp(np.maximum(-3 * (ratio * ratio if shape == "gaussian" else ratio), -200))


@dataclass(frozen=True)
class Residual:
    """`std` multiplies the residual's own map of standard deviation, which is usually all ones."""

    shape: Shape
    std: float
    range_m: float

    def between(self, distance_m: Array) -> Array:
        """The covariance at these distances: std² × correlation(distance / range)."""
        return self.std**2 * correlation(self.shape, distance_m / self.range_m)


@dataclass(frozen=True, eq=False)
class Sites:
    """What the model needs to know at some map positions, a row for each.

    `intervals` are one-way seconds in each layer. `terms` has every trend term's value and
    `term_layer` each one's layer. `spreads` has the maps of standard deviation: one for each
    layer's velocity, then one for each surface's depth. `walls` is (site, residual, fault): ±1 on the
    two walls of each fault that cuts that residual.
    """

    xy_m: Array
    intervals: Array
    terms: Array
    term_layer: Array
    spreads: Array
    walls: Array | None = None

    def where(self, rows: Array | slice) -> "Sites":
        return Sites(
            self.xy_m[rows],
            self.intervals[rows],
            self.terms[rows],
            self.term_layer,
            self.spreads[rows],
            None if self.walls is None else self.walls[rows],
        )

    def joined(self, other: "Sites", n: int) -> Array | float:
        """What faults leave of residual n's correlation with each other site: Π cos(π/4 · Δwall)."""
        out: Array | float = 1.0
        if self.walls is not None and other.walls is not None:
            for own, theirs in zip(self.walls[:, n].T, other.walls[:, n].T):
                if own.any() or theirs.any():
                    out = out * np.cos(np.pi / 4 * np.subtract.outer(own, theirs))
        return out

    def loads(self, layer: Array | int, is_velocity: Array | bool = False) -> tuple[Array, Array]:
        """The design rows of a depth, or of a velocity × one-way time, at each site.

        Returns the multipliers of the trend coefficients, (site, term), and of the residual fields,
        (site, residual).
        """
        layers = np.arange(self.intervals.shape[1])
        layer, is_velocity = np.reshape(layer, (-1, 1)), np.reshape(is_velocity, (-1, 1))
        crossed = self.intervals * np.where(is_velocity, layers == layer, layers <= layer)
        own = np.broadcast_to((layers == layer) & ~is_velocity, crossed.shape)
        return self.terms * crossed[:, self.term_layer], np.hstack([crossed, own]) * self.spreads


@dataclass(frozen=True, eq=False)
class Observations:
    """Well data, a row each: depth below datum, or interval velocity × one-way time, in m.

    `errors_m` are their standard deviations.
    """

    sites: Sites
    layer: Array
    is_velocity: Array
    values: Array
    errors_m: Array | float = 0.0

    @cached_property
    def loads(self) -> tuple[Array, Array]:
        """The trend's design matrix F, and the residuals' multipliers. See `Sites.loads`."""
        return self.sites.loads(self.layer, self.is_velocity)

    @cached_property
    def distances(self) -> Array:
        return apart(self.sites.xy_m, self.sites.xy_m)

    def covariance_of(self, n: int, residual: Residual) -> tuple[tuple[Array, ...], Array]:
        """Residual n's part of K: the block that it touches, and its values there."""
        rows = np.flatnonzero(load := self.loads[1][:, n])
        block = np.ix_(rows, rows)
        own = self.sites.where(rows)
        loads = np.outer(load[rows], load[rows]) * own.joined(own, n)
        return block, residual.between(self.distances[block]) * loads

    def covariance(self, residuals: list[Residual]) -> Array:
        """K, with a nugget of a millimetre to keep it positive."""
        out = (NUGGET_M2 + np.square(self.errors_m)) * np.eye(len(self.values))
        for n, residual in enumerate(residuals):
            block, values = self.covariance_of(n, residual)
            out[block] += values
        return out


def apart(a: Array, b: Array) -> Array:
    """The Euclidean distance from each (x, y) row of `a` to each of `b`: (a, b)."""
    east, north = (np.subtract.outer(a[:, n], b[:, n]) for n in (0, 1))
    return np.sqrt(east * east + north * north)
