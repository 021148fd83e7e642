"""The shift and smooth stretch that best match one synthetic to one trace.

Dynamic programming finds the right cycle; Gauss-Newton then finds the fraction of a sample, with
only as much stretch as the marginal likelihood supports.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tiepoint.methods.resample import sample_at
from tiepoint.methods.tie import windows
from tiepoint.methods.tie.calibration import hats
from tiepoint.survey.arrays import Array, correlation

UP = 4  # lags are searched in this many steps a sample
KNOT_SPACING_MS = 100.0
USUAL_STRETCH = 0.025  # the prior's standard deviation, as a fraction, between two knots


@dataclass(frozen=True, eq=False)
class Match:
    """`shifts_ms` move the synthetic later at each knot. `evidence` is a log-likelihood."""

    shifts_ms: Array
    correlation: float
    evidence: float


@dataclass(frozen=True, eq=False)
class Matcher:
    """Matches synthetics, known at the samples `rows`, to `seismic`, a whole trace.

    `time_uncertainty_ms` is the standard deviation of the time-depth relation's error, and `bound` the
    largest change of velocity allowed, as a fraction.
    """

    seismic: Array
    rows: Array
    interval_ms: float
    time_uncertainty_ms: float
    bound: float

    @cached_property
    def knots(self) -> Array:
        """In samples."""
        pieces = round(np.ptp(self.rows) * self.interval_ms / KNOT_SPACING_MS)
        return np.linspace(self.rows[0], self.rows[-1], int(np.clip(pieces, 1, 60)) + 1)

    @cached_property
    def _hats(self) -> Array:
        return hats(self.rows, self.knots)

    @cached_property
    def _fine(self) -> Array:
        steps = np.arange(UP * len(self.seismic)) / UP
        return np.pad(np.nan_to_num(sample_at(self.seismic[None], steps[None])[0]), 1)

    @cached_property
    def _independent(self) -> float:
        """How many independent samples the window holds (Bartlett's formula)."""
        trace = np.nan_to_num(self.seismic[self.rows]).astype(float)
        lags = np.correlate(trace, trace, "full")[len(trace) - 1 :][:12]
        return float(len(trace) / (2 * np.sum((lags / max(lags[0], 1e-300)) ** 2) - 1).clip(1))

    def _at(self, steps: Array) -> Array:
        return self._fine[np.clip(steps + 1, 0, len(self._fine) - 1)]

    def search(self, synthetics: Array) -> list[Match]:
        """Dynamic time warping, with shifts linear between knots and penalties on shift and
        stretch.

        The best path of each synthetic, (candidate, row), through the lags.
        """
        step_ms, spacing = self.interval_ms / UP, (self.knots[1] - self.knots[0]) * UP
        most = int(min(4 * self.time_uncertainty_ms / step_ms, 400))
        lags = np.arange(-most, most + 1)
        steepest = int(spacing * self.bound / (1 + self.bound))
        slopes = np.arange(-steepest, steepest + 1)
        pieces = len(self.knots) - 1
        count = len(synthetics)
        # Near a fair tie, the log-likelihood grows by about this much a unit of correlation.
        scale = np.linalg.norm(synthetics, axis=1) * np.linalg.norm(self._at(self.rows * UP))
        weighted = (1.2 * self._independent * synthetics.T / (scale + 1e-300)).astype(np.float32)
        lag_cost = (lags * step_ms / self.time_uncertainty_ms) ** 2 / (2 * pieces)
        slope_cost = (slopes / spacing / USUAL_STRETCH) ** 2 / 2
        piece, along = np.divmod((self.rows - self.knots[0]) / (spacing / UP) * (1 - 1e-9), 1)

        best = np.zeros((len(lags), count))
        choices = []
        for n in range(pieces):
            own = piece == n
            back = np.rint(np.outer(slopes, 1 - along[own])).astype(int)
            gain = self._at(self.rows[own] * UP + lags[:, None] - back[:, None]) @ weighted[own]
            padded = np.pad(best, ((steepest, steepest), (0, 0)), constant_values=-np.inf)
            gain += padded[np.arange(len(lags)) - slopes[:, None] + steepest]
            gain -= slope_cost[:, None, None]
            choices.append(gain.argmax(axis=0))
            best = gain.max(axis=0) - lag_cost[:, None]
        path = [best.argmax(axis=0)]
        for choice in reversed(choices):
            path.append(path[-1] - slopes[choice[path[-1], np.arange(count)]])
        paths = np.transpose(path[::-1])
        costs = lag_cost[paths[:, 1:]].sum(axis=1) + slope_cost[np.diff(paths) + steepest].sum(
            axis=1
        )
        warped = self._at(np.rint(self.rows * UP + lags[paths] @ self._hats.T).astype(int))
        return [
            self._match(lags[path] * step_ms, synthetic, trace, cost)
            for path, synthetic, trace, cost in zip(paths, synthetics, warped, costs)
        ]

    def _match(self, shifts_ms: Array, synthetic: Array, trace: Array, cost: float) -> Match:
        r = correlation(synthetic, trace)
        likelihood = -self._independent / 2 * np.log(1.005 - max(r, 0) ** 2)
        return Match(shifts_ms, r, float(likelihood - cost))

    def best_parts(self, synthetics: Array) -> tuple[Array, Array, Array]:
        """`windows.best_parts` of each synthetic, once it is shifted and stretched; in the trace's samples."""
        shifts = np.array([match.shifts_ms for match in self.search(synthetics)]) / self.interval_ms
        traces = self._at(np.rint(UP * (self.rows + shifts @ self._hats.T)).astype(int))
        first, last, scores = windows.best_parts(synthetics, traces, self.interval_ms)
        return self.rows[first], self.rows[last], scores

    def _warped(self, shifts_ms: Array, nudge: float = 0.0) -> Array:
        positions = self.rows + self._hats @ shifts_ms / self.interval_ms + nudge
        return np.nan_to_num(sample_at(self.seismic[None], positions[None])[0]).astype(float)

    @cached_property
    def _priors(self) -> Array:
        """Covariances of the shifts, from no stretch at all to a rough and large one."""
        times = self.knots * self.interval_ms
        spacing, middles = times[1] - times[0], times[1:]
        summed = np.tri(len(times), len(middles), -1) * spacing
        summed -= summed.mean(axis=0)
        apart = np.abs(np.subtract.outer(middles, middles))
        sizes = [size for size in (0.003, 0.006, 0.012, 0.025, 0.05) if size <= self.bound]
        slopes = [np.zeros_like(apart)] + [
            s**2 * np.exp(-apart / n) for s in sizes for n in (100, 1000)
        ]
        return self.time_uncertainty_ms**2 + summed @ np.array(slopes) @ summed.T

    def refine(self, synthetic: Array, shifts_ms: Array) -> Match:
        """Gauss-Newton refinement of the knots' shifts from `shifts_ms`, within the bound.

        Each iteration takes the prior on stretch that has the highest marginal likelihood.
        """
        identity = np.eye(len(self.knots))
        steepest = (
            (self.knots[1] - self.knots[0]) * self.interval_ms * self.bound / (1 + self.bound)
        )
        for _ in range(4):
            trace = self._warped(shifts_ms)
            slope = (self._warped(shifts_ms, 0.125) - self._warped(shifts_ms, -0.125)) * 4
            fitted = synthetic * max(synthetic @ trace, 0) / max(synthetic @ synthetic, 1e-300)
            noise = np.mean((trace - fitted) ** 2) + 0.005 * np.mean(trace**2) + 1e-300
            noise *= len(self.rows) / self._independent
            # The curvature of the correlation: only the part of the trace that matches bends it.
            share = np.clip((fitted @ fitted) / max(trace @ trace, 1e-300), 0.2, 1)
            jacobian = self._hats * (slope / self.interval_ms)[:, None]
            curvature = share * jacobian.T @ jacobian / noise
            target = curvature @ shifts_ms + jacobian.T @ (fitted - share * trace) / noise
            systems = identity + curvature @ self._priors
            weights = np.linalg.solve(systems, target)
            options = np.einsum("pab,pb->pa", self._priors, weights)
            occam = np.linalg.slogdet(systems)[1] / 2
            chosen = int(np.argmax(options @ target / 2 - occam))
            steps = np.r_[0, np.cumsum(np.clip(np.diff(options[chosen]), -steepest, steepest))]
            shifts_ms = steps + np.mean(options[chosen] - steps)
        cost = weights[chosen] @ options[chosen] / 2 + occam[chosen]
        return self._match(shifts_ms, synthetic, self._warped(shifts_ms), cost)
