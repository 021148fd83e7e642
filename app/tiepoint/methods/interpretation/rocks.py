"""Rock properties and classes from impedance, as the logs relate them. Throughout, m = ln Z."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.ndimage import gaussian_filter1d, map_coordinates
from scipy.stats import rankdata

from tiepoint.survey.arrays import Array

POWERS = (0, 1, -1)  # of impedance, where 0 stands for its logarithm
HUBER = 1.345  # standard deviations, beyond which a sample counts less (Huber, 1964)
NODES, SPREADS, WIDEST = 256, 41, 0.5  # of the table of probabilities, in m and in its error


def _basis(m: Array, centre: float, power: int) -> Array:
    return np.expm1(power * (m - centre)) / power if power else m - centre


@dataclass(frozen=True)
class Fit:
    """y = a + b ((Z/Z₀)^λ − 1)/λ, held within `limits`, with a `scatter` about it in the logs."""

    centre: float
    power: int
    intercept: float
    slope: float
    scatter: float
    limits: tuple[float, float]

    def __call__(self, m: Array) -> Array:
        return np.clip(
            self.intercept + self.slope * _basis(m, self.centre, self.power), *self.limits
        )


def fit(m: Array, y: Array, limits: tuple[float, float], weights: Array | None = None) -> Fit:
    """Robust least squares, straight in ln Z, Z or 1/Z, whichever fits best.

    All three are monotonic, so none turns back beyond the rocks that the wells met.
    """
    centre, given = float(np.mean(m)), np.ones(len(m)) if weights is None else weights
    best = None
    for power in POWERS:
        design, robust = np.column_stack([np.ones(len(m)), _basis(m, centre, power)]), given
        for _ in range(5):
            root = np.sqrt(robust)
            solved = np.linalg.lstsq(design * root[:, None], y * root, rcond=1e-6)[0]
            missed = np.abs(y - design @ solved)
            usual = HUBER * 1.4826 * np.median(missed[given >= 0.5 * given.max()]) + 1e-30
            robust = given * np.minimum(1, usual / np.maximum(missed, 1e-30))
        scatter = float(np.sqrt(np.average(missed**2, weights=given)))
        cost = np.average(missed, weights=given)
        if best is None or cost < 0.98 * best[0]:
            best = cost, Fit(centre, power, float(solved[0]), float(solved[1]), scatter, limits)
    assert best
    return best[1]


@dataclass(frozen=True, eq=False)
class Classifier:
    """Bayes' rule, averaged over the inversion's error σ.

        P(c | m)     = P(c) p(m | c) / Σₖ P(k) p(m | k)
        P(c | m̂, σ) = ∫ P(c | m) N(m; m̂, σ²) dm

    `inside` and `outside` are P(c) p(m | c) for the class and for the rest, at the `nodes` of m.
    """

    nodes: Array
    inside: Array
    outside: Array
    logged: tuple[float, float]

    @classmethod
    def from_logs(cls, m: Array, share: Array) -> "Classifier":
        """By Gaussian kernels of Silverman's width. `share` is how much of each sample is in the class."""
        low, high = map(float, np.quantile(m, [0.002, 0.998]))
        nodes = np.linspace(low - 2 * WIDEST, high + 2 * WIDEST, 2 * NODES)
        step, parts = nodes[1] - nodes[0], (share + 1e-9, 1 - share + 1e-9)
        within = sum(np.sum(w * (m - np.average(m, weights=w)) ** 2) for w in parts) / len(m)
        width = max(0.9 * np.sqrt(within) * len(m) ** -0.2 / step, 1.0)
        cell = np.clip(np.rint((m - nodes[0]) / step), 0, len(nodes) - 1).astype(int)
        inside, outside = (
            gaussian_filter1d(np.bincount(cell, w, len(nodes)), width, truncate=12)
            / (step * len(m))
            for w in parts
        )
        return cls(nodes, inside, outside, (low, high))

    @property
    def prior(self) -> float:
        """P(c): the class's share of the logs."""
        return float(self.inside.sum() / (self.inside + self.outside).sum())

    @cached_property
    def exact(self) -> Array:
        """P(c | m) at the nodes. Where the logs have no such impedance, the nearest that they have serves."""
        whole = self.inside + self.outside
        met = (whole > 1e-4 * whole.max()) & (self.nodes >= self.logged[0] - 0.01)
        met &= self.nodes <= self.logged[1] + 0.01
        return np.interp(self.nodes, self.nodes[met], self.inside[met] / whole[met])

    @cached_property
    def _table(self) -> Array:
        widths = np.linspace(0, np.sqrt(WIDEST), SPREADS) ** 2 / (self.nodes[1] - self.nodes[0])
        return np.array([gaussian_filter1d(self.exact, w + 1e-3, mode="nearest") for w in widths])

    def __call__(self, m: Array, error: Array | float | None = None) -> Array:
        """The probability of the class; with no `error`, where impedance is known exactly."""
        if error is None:
            return np.interp(m, self.nodes, self.exact).astype(np.float32)
        rows = np.sqrt(np.broadcast_to(error, m.shape) / WIDEST) * (SPREADS - 1)
        columns = (m - self.nodes[0]) / (self.nodes[1] - self.nodes[0])
        at = np.nan_to_num([rows, columns])
        found = map_coordinates(self._table, at, np.float32, order=1, mode="nearest")
        return np.where(np.isnan(rows + columns), np.nan, found)


def separation(probability: Array, is_inside: Array) -> float:
    """The area under the ROC curve: how often a sample of the class is ranked above one that is
    not. A coin scores 0.5. NaN unless there are both."""
    inside, outside = int(is_inside.sum()), int((~is_inside).sum())
    if not (inside and outside):
        return np.nan
    return float((rankdata(probability)[is_inside].mean() - (inside + 1) / 2) / outside)


def in_polygon(x: Array, y: Array, corners: Array) -> Array:
    """By the even-odd rule."""
    inside = np.zeros(np.shape(x), bool)
    for (x0, y0), (x1, y1) in zip(corners, np.roll(corners, -1, axis=0)):
        if y0 != y1:
            inside ^= ((y0 > y) != (y1 > y)) & (x < x0 + (y - y0) * (x1 - x0) / (y1 - y0))
    return inside
