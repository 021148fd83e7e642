"""Carrying the logs along the beds: simple kriging, level by level, of their departures from a trend.

    m₀ = trend + Σ C(x, well) α(level),   α = (C + noise)⁻¹ d

The low frequencies and the detail are kriged apart, each with the correlation that the wells show
between themselves. So detail is carried only as far as it is seen to hold.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations, product

import numpy as np
from scipy.ndimage import distance_transform_edt, gaussian_filter1d

from tiepoint.methods.resample import sample_at
from tiepoint.survey.arrays import Array

SPLIT_MS = 24.0  # the standard deviation of the Gaussian that parts the two bands, near 8 Hz
FINE = 12  # nodes from one level to the next
END_MS = 60.0  # a log's low frequencies are trusted less within this of either end
OUTLIER = 2.0  # robust standard deviations from the other wells, past which a log is trusted less
LOW_NOISE = 0.02  # of the band's variance
SITE_TRACES = 5.0  # a deviated well is a new site each time it has moved this far
MOST_SITES = 20  # that a left-out well is predicted from
ABSENT = 1e6  # the noise of a sample that has no log


@dataclass(frozen=True, eq=False)
class Log:
    """One well, sample by sample: its departure from the trend (NaN where it has no log), its
    level, its place in metres along the two axes, and its unit. `noise` is a share of its detail."""

    values: Array
    levels: Array
    places_m: Array
    units: Array
    noise: float


@dataclass(frozen=True)
class Continuity:
    """C = c + (1 − c)(1 + h)e⁻ʰ: a `common` share c, and a Matérn part that falls to 1/e at the ranges."""

    common: float
    range_m: float
    across: float = 1.0  # the range along the first axis, over that along the second

    def at(self, offsets_m: Array) -> Array:
        h = 2.146 / self.range_m * np.hypot(offsets_m[..., 0] / self.across, offsets_m[..., 1])
        return np.asarray(self.common + (1 - self.common) * (1 + h) * np.exp(-h))


def low_part(values: Array, width: float) -> Array:
    """Smoothed by a Gaussian of `width` samples, over the samples that are known; NaN on the rest."""
    known = np.isfinite(values)
    total = gaussian_filter1d(np.where(known, values, 0), width, mode="constant")
    weight = gaussian_filter1d(known.astype(float), width, mode="constant")
    return np.where(known, total / np.maximum(weight, 1e-9), np.nan)


@dataclass(frozen=True, eq=False)
class Band:
    """One band of every log on the fine levels, as (site, node). A site is a well, or part of one.

    `noise` is relative to the band's variance.
    """

    values: Array
    noise: Array
    units: Array
    places_m: Array
    well_of: Array

    def without(self, well: int) -> "Band":
        """Of the other wells' sites, only the nearest, since those screen the rest."""
        own = self.well_of == well
        apart = np.linalg.norm(self.places_m - self.places_m[own].mean(axis=0), axis=1)
        kept = ~own & (apart <= np.sort(np.r_[apart[~own], [np.inf] * MOST_SITES])[MOST_SITES - 1])
        return Band(*(values[kept] for values in vars(self).values()))


def bands_of(
    logs: Sequence[Log], levels: int, interval_ms: float, bin_m: float
) -> tuple[Band, Band]:
    """The low frequencies and the detail."""
    nodes = np.arange((levels - 1) * FINE + 1) / FINE
    low, detail = list[tuple[object, ...]](), list[tuple[object, ...]]()
    for n, log in enumerate(logs):
        known, samples = np.isfinite(log.values), np.arange(len(log.values))
        smooth = low_part(log.values, SPLIT_MS / interval_ms)
        inside = distance_transform_edt(np.pad(known, 1))[1:-1]
        trust = np.minimum(inside * interval_ms / END_MS, 1)
        at = np.interp(nodes, np.maximum.accumulate(log.levels), samples, np.nan, np.nan)
        nearest = np.rint(np.nan_to_num(at)).astype(int)
        present = np.isfinite(at) & known[nearest]
        fine = sample_at((log.values - smooth)[None], np.nan_to_num(at)[None])[0]
        coarse = np.interp(np.nan_to_num(at), samples[known], smooth[known])
        fade = 1 / np.maximum(np.interp(np.nan_to_num(at), samples, trust), 0.02) ** 2 - 1
        moved = np.r_[0, np.cumsum(np.linalg.norm(np.diff(log.places_m, axis=0), axis=1))]
        sites = (moved / (SITE_TRACES * bin_m)).astype(int)
        for site in np.unique(sites[known]):
            own = present & (sites[nearest] == site)
            place = log.places_m[known & (sites == site)].mean(axis=0)
            for band, values, noise in ((low, coarse, LOW_NOISE + fade), (detail, fine, log.noise)):
                row = np.where(own, values, 0), np.where(own, noise, ABSENT)
                band.append((*row, log.units[nearest], place, n))
    return Band(*map(np.array, zip(*low))), Band(*map(np.array, zip(*detail)))


def fit_continuity(
    band: Band, per_datum: float, expected: Continuity, shortest_m: float
) -> Continuity:
    """The one under which pairs of wells are likeliest to agree as they do, held loosely to `expected`.

    `per_datum` is the number of nodes to an independent value.
    """
    pairs = []
    for a, b in combinations(range(len(band.values)), 2):
        both = (band.noise[a] < 10) & (band.noise[b] < 10) & (band.units[a] == band.units[b])
        if band.well_of[a] != band.well_of[b] and both.sum() > 2 * per_datum:
            x, y = band.values[a, both], band.values[b, both]
            signal = 1 / np.sqrt((1 + band.noise[a, both].min()) * (1 + band.noise[b, both].min()))
            alike = 2 * (x @ y) / (x @ x + y @ y + 1e-30)
            pairs.append(
                (*(band.places_m[a] - band.places_m[b]), alike, signal, both.sum() / per_datum)
            )
    if not pairs:
        return replace(expected, range_m=float(f"{expected.range_m:.2g}"))
    table = np.array(pairs)
    found, signal, counts = table[:, 2:].T
    counts = counts / max(
        1, len(pairs) / len(np.unique(band.well_of))
    )  # a well is in several pairs

    def cost(option: Continuity) -> float:
        modelled = signal * option.at(table[:, :2])
        spare = 1 - modelled**2
        prior = (
            np.log(option.range_m / expected.range_m) ** 2
            + 8 * (option.common - expected.common) ** 2
        )
        return float(counts @ (np.log(spare) / 2 + (1 - modelled * found) / spare) + prior / 2)

    ranges = [
        float(f"{max(r, shortest_m):.2g}") for r in expected.range_m * np.geomspace(0.1, 30, 16)
    ]
    shares = 0, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.95
    return min(
        (replace(expected, common=c, range_m=r) for c, r in product(shares, ranges)), key=cost
    )


def with_outliers_doubted(band: Band, continuity: Continuity, suspicion: Array) -> Band:
    """More noise for an interval that the other wells contradict, so that it makes no body.

    Its misfit is measured in kriging standard deviations. Of two wells that disagree, the one further
    from the trend takes the blame, as a washout or a cased interval would. `suspicion` is from 0 to
    1 for each site: a log that ties well is believed.
    """
    known, excess = band.noise < ABSENT, np.zeros(band.values.shape)
    scale = 1.48 * np.median(np.abs(band.values[known])) + 1e-9 if known.any() else 1.0
    for well in np.unique(band.well_of):
        others = Kriged(band.without(well), continuity)
        for site in np.flatnonzero(band.well_of == well):
            own, place = band.values[site], band.places_m[[site]]
            predicted = others.on_nodes(place, band.units[site])[0]
            has_others = (others.band.noise < 1).any(axis=0)
            spread = scale * np.sqrt(np.where(has_others, others.unexplained(place), 1) + LOW_NOISE)
            blame = (own**2 / (own**2 + predicted**2 + (scale / 2) ** 2)) ** 2
            excess[site] = np.maximum(np.abs(own - predicted) / (OUTLIER * spread) - 1, 0) * blame
    excess = gaussian_filter1d(excess * known, 2 * FINE) * suspicion[:, None]
    return replace(band, noise=band.noise + (3 * excess) ** 2)


class Kriged:
    """One band at any place. A unit, between two unconformities, sees only its own part of each log."""

    def __init__(self, band: Band, continuity: Continuity) -> None:
        self.band, self.continuity = band, continuity
        self._weights: dict[int, Array] = {}
        self._between = continuity.at(band.places_m[:, None] - band.places_m)

    def without(self, well: int) -> "Kriged":
        return Kriged(self.band.without(well), self.continuity)

    def _alpha(self, unit: int) -> Array:
        if unit not in self._weights:
            band = self.band
            noise = np.where(band.units == unit, band.noise, ABSENT)
            alpha = np.zeros(band.values.shape, np.float32)
            used = np.flatnonzero((noise < ABSENT).any(axis=0))
            for part in np.array_split(used, len(used) * len(noise) ** 2 // 2_000_000 + 1):
                matrices = self._between + noise.T[part, None] * np.eye(len(noise))
                alpha[:, part] = np.linalg.solve(matrices, band.values.T[part, :, None])[..., 0].T
            self._weights[unit] = alpha
        return self._weights[unit]

    def _towards(self, places_m: Array) -> Array:
        return self.continuity.at(places_m[:, None] - self.band.places_m).astype(np.float32)

    def on_nodes(self, places_m: Array, units: Array) -> Array:
        """(place, node), where `units` gives the unit at each node."""
        towards = self._towards(places_m)
        return np.asarray(
            sum((towards @ self._alpha(int(u))) * (units == u) for u in np.unique(units))
        )

    def at(self, places_m: Array, levels: Array, units: Array) -> Array:
        """(place, time), at the fractional `levels` of each place."""
        towards, out = self._towards(places_m), np.zeros(levels.shape, np.float32)
        nodes, share = self.band.values.shape[1], levels.astype(np.float32) * FINE
        low = np.minimum(share.astype(np.int32), nodes - 2)
        share -= low
        at = low + nodes * np.arange(len(levels))[:, None]
        first, last = int(units.min()), int(units.max())
        for unit in range(first, last + 1):
            flat = (towards @ self._alpha(unit)).ravel()
            above = flat.take(at)
            np.copyto(
                out,
                above + share * (flat[1:].take(at) - above),
                where=first == last or units == unit,
            )
        return out

    def unexplained(self, places_m: Array) -> Array:
        """The kriging variance over the band's, as if every log were whole."""
        if not len(self._between):
            return np.ones(len(places_m))
        towards, noise = self._towards(places_m), np.diag(self.band.noise.min(axis=1))
        explained = np.sum(towards * np.linalg.solve(self._between + noise, towards.T).T, axis=1)
        return np.asarray(np.clip(1 - explained, 0, 1))
