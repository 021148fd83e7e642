"""A tie: how the time-depth relation is moved to match the seismic. No log is ever changed."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from tiepoint.methods.tie.calibration import Knots, increasing
from tiepoint.survey.arrays import Array
from tiepoint.survey.well import TimeDepth

SQUEEZE = 0.2  # a pin may squeeze the time to its neighbour to this fraction, and no further


@dataclass(frozen=True)
class Tie:
    """A bulk shift, a smooth stretch as (depth, shift), and pins as (depth, time) on top of both.

    Between its knots the stretch is linear in depth or in time, as `along` says. Only in time does
    it change every velocity by the same share.
    """

    shift_ms: float = 0.0
    stretch: Knots = ()
    pins: Knots = ()
    along: Literal["depth", "time"] = "depth"

    def _unpinned(self, base: TimeDepth, md_m: Array) -> Array:
        twt_ms = base.twt(md_m)
        if not self.stretch:
            return twt_ms + self.shift_ms
        knots, shifts = np.transpose(sorted(self.stretch))
        at, knots = (md_m, knots) if self.along == "depth" else (twt_ms, base.twt(knots))
        return np.asarray(twt_ms + self.shift_ms + np.interp(at, knots, shifts))

    def apply(self, base: TimeDepth) -> TimeDepth:
        """The tied relation: t(md) = base(md) + shift + stretch(md), then warped through the pins.

        The pins' correction is linear in time between pins and constant beyond them.
        """
        knots = [md for md, _ in self.stretch + self.pins]
        # A station beyond each end keeps the extrapolation clear of the stretch.
        md = np.unique(np.r_[base.md_m, knots])
        md = np.r_[md[0] - 1, md, md[-1] + 1]
        twt = self._unpinned(base, md)
        if self.pins:
            at, times = np.transpose(sorted(self.pins))
            before = self._unpinned(base, at)
            twt = twt + np.interp(twt, before, times - before)
        return increasing(md, twt)

    def shifted(self, by_ms: float) -> "Tie":
        """The whole tie moved later by `by_ms`, pins included."""
        pins = tuple((md, twt + by_ms) for md, twt in self.pins)
        return replace(self, shift_ms=self.shift_ms + by_ms, pins=pins)

    def pinned(self, base: TimeDepth, md_m: float, twt_ms: float) -> "Tie":
        """With the depth pinned to the time, held back so that it cannot pass another pin."""
        others = [pin for pin in self.pins if abs(pin[0] - md_m) > 1e-6]
        for md, twt in others:
            apart = float(np.diff(self._unpinned(base, np.array([md, md_m])))[0])
            twt_ms = (max if md < md_m else min)(twt_ms, twt + SQUEEZE * apart)
        return replace(self, pins=tuple(sorted([*others, (float(md_m), float(twt_ms))])))

    def unpinned(self, md_m: float) -> "Tie":
        """The tie without the pin at exactly this measured depth."""
        return replace(self, pins=tuple(pin for pin in self.pins if pin[0] != md_m))


def velocity_change(base: TimeDepth, tied: TimeDepth, twt_ms: Array) -> Array:
    """The change in interval velocity, in percent, that the tie implies at each tied time."""
    return 100 * (np.gradient(base.twt(tied.md(twt_ms)), twt_ms) - 1)
