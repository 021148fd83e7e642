"""Bending a map through wells with the smoothest correction (Stanford Exploration Project)."""

from itertools import combinations

import numpy as np

from tiepoint.methods.horizons.filling import Roughener, fill
from tiepoint.methods.inversion.lateral import (
    Correlation,
    laplacian_eigenvalues,
    to_traces,
    to_wavenumbers,
)
from tiepoint.survey.arrays import Array
from tiepoint.survey.horizon import Cuts

_POWERS = {"gradient": 1, "laplacian": 2}
RATIO_TOLERANCE = 0.08  # how near, as a fraction, wells / map must be to a unit error's factor


def correct_to_wells(
    surface: Array, i: Array, j: Array, values: Array, roughener: Roughener = "laplacian"
) -> Array:
    """The surface with its gaps filled, bent to pass through the wells.

    Args:
        surface: a 2-D array, NaN in its gaps. It is not changed.
        i, j: the whole-number indices of each well's node.
        values: what the surface must be at each well.
        roughener: what is kept small in the fill and in the correction. The Laplacian gives a
            smooth bend that may overshoot; the gradient never overshoots, but peaks at each well.
    """
    surface = np.asarray(surface, float)
    values = np.atleast_1d(np.asarray(values, float))
    nodes = [np.atleast_1d(np.asarray(index, float)) for index in (i, j)]
    if surface.ndim != 2:
        raise ValueError(f"surface must be a 2-D array, not {surface.shape}")
    if roughener not in _POWERS:
        raise ValueError(f'roughener must be "laplacian" or "gradient", not {roughener!r}')
    if (
        any(index.shape != (values.size,) for index in (*nodes, values))
        or not np.isfinite(values).all()
    ):
        raise ValueError("i, j and values must be 1-D arrays of equal length, with no NaN")
    for name, index, size in zip("ij", nodes, surface.shape):
        if not np.all((index >= 0) & (index < size) & (index == np.rint(index))):
            raise ValueError(
                f"a well lies off the surface: {name} must be a whole number from 0 to {size - 1}"
            )
    i, j = (index.astype(int) for index in nodes)
    _, first, same = np.unique(i * surface.shape[1] + j, return_index=True, return_inverse=True)
    if len(clash := np.flatnonzero(~np.isclose(values, values[first][same], rtol=1e-12))):
        raise ValueError(
            f"two wells give different values at the node ({i[clash[0]]}, {j[clash[0]]})"
        )
    filled = fill(surface, roughener)
    i, j = i[first], j[first]
    return filled + smoothest(
        (filled.shape[0], filled.shape[1]), i, j, values[first] - filled[i, j], roughener
    )


def smoothest(
    shape: tuple[int, int], i: Array, j: Array, misties: Array, roughener: Roughener
) -> Array:
    """Minimum-roughness interpolation of the misties at distinct nodes, with free edges.

    Minimises cᵀGᵖc subject to c[i, j] = misties, where G is the graph Laplacian and p is 1 for the
    gradient and 2 for the Laplacian. The DCT gives the Green's function of Gᵖ exactly, which leaves
    one equation for each well and one for a constant, which has no roughness.
    """
    out = np.zeros(shape)
    if not len(misties):
        return out
    roughness = np.add(*laplacian_eigenvalues(shape)) ** _POWERS[roughener]
    roughness[0, 0] = np.inf
    green = Correlation(roughness).covariance((i, j), (i, j))
    ones = np.ones((len(i), 1))
    system = np.block([[green, ones], [ones.T, np.zeros((1, 1))]])
    for _ in range(2):  # the second pass mends the rounding of the first
        *loads, level = np.linalg.solve(system, np.r_[misties - out[i, j], 0])
        sources = np.zeros(shape)
        sources[i, j] = loads
        out += to_traces(to_wavenumbers(sources) / roughness) + level
    return out


def through_wells(
    shape: tuple[int, ...],
    i: Array,
    j: Array,
    misties: Array,
    roughener: Roughener,
    cuts: Cuts | None,
) -> Array:
    """The same, with the wells of one node averaged, and with nothing carried across `cuts`."""
    nodes, node_of = np.unique(i * shape[1] + j, return_inverse=True)
    shared, (i, j) = (
        np.bincount(node_of, misties) / np.bincount(node_of),
        np.divmod(nodes, shape[1]),
    )
    if not cuts:
        return smoothest((shape[0], shape[1]), i, j, shared, roughener)
    known = np.full(shape, np.nan)
    known[i, j] = shared
    return fill(known, roughener, cuts)


def suspicions(on_map: Array, at_wells: Array, unit: str) -> list[str]:
    """A warning if the misties suggest a wrong unit, one-way time or a datum shift; else empty."""
    misties = at_wells - on_map
    ratio = float(np.median(at_wells / np.where(on_map == 0, np.nan, on_map)))
    blunders = {2.0: "the map may be in one-way time", 0.5: "the wells may be in one-way time"}
    if unit != "ms":
        blunders = {
            1 / 0.3048: "the wells may be in feet",
            0.3048: "the map may be in feet",
            2.0: "the map may come from one-way times taken as two-way",
            0.5: "the map may come from two-way times taken as one-way",
        }
    for factor, why in blunders.items():
        if abs(ratio / factor - 1) < RATIO_TOLERANCE:
            return [f"The wells are {ratio:.2f} times the map: {why}."]
    if len(misties) > 1 and abs(misties.mean()) > max(3 * misties.std(ddof=1), 5):
        return [
            f"Every well is off by about {misties.mean():+.0f} {unit}, which looks like a difference of datum."
        ]
    return []


def overshoot(correction: Array, misties: Array) -> float:
    """How far the correction goes beyond the misties' range, if that is worth a warning; else 0."""
    beyond = max(np.nanmax(correction) - misties.max(), misties.min() - np.nanmin(correction))
    return float(beyond) if beyond > max(0.25 * np.ptp(misties), 0.5) else 0.0


def disagreeing(x_m: Array, y_m: Array, misties: Array) -> list[tuple[int, int]]:
    """Pairs of near neighbours whose misties differ by more than 1 in 20 of their distance."""
    return [
        (a, b)
        for a, b in combinations(range(len(misties)), 2)
        if abs(misties[a] - misties[b]) > max(2, 0.05 * np.hypot(x_m[a] - x_m[b], y_m[a] - y_m[b]))
    ]
