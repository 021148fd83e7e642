"""What makes many wells quick: a cheap product with their covariance K, and a cheap inverse of nearly K."""

from collections.abc import Callable

import numpy as np

from tiepoint.methods.inversion.lateral import Cells, basis, greens, skeleton
from tiepoint.survey.arrays import Array
from tiepoint.survey.parallel import in_parallel

BAND_RATIO = 30.0  # of the strongest mode in a band to the weakest
LEVELS = 5  # times, at which the distances between the wells are taken


def responder(
    strength: Array, precision: Array, to: Cells, of: Cells, tolerance: float
) -> Callable[[Array], Array]:
    """From (cell, mode) sources on some cells to (strength + Q)⁻¹ of them on others.

    Modes of like strength are mixes of only a few Green's functions, so they are taken a band at a time.
    """
    band_of = np.floor(np.log1p(strength / precision.min()) / np.log(BAND_RATIO))
    bands = [np.flatnonzero(band_of == band) for band in np.unique(band_of)]

    dtype: type = np.float32 if tolerance >= 1e-6 else float

    def prepare(modes: Array) -> list[tuple[Array, Array]]:
        few, mix = skeleton(strength[modes], precision, tolerance / 3)
        return list(zip(np.moveaxis(greens(precision, few, to, of, dtype), 2, 0), mix))

    terms = in_parallel(prepare, bands)

    def respond(sources: Array) -> Array:
        out = np.empty((len(to[0]), len(strength)))

        def one(n: int) -> None:
            own: Array = sources[:, bands[n]].astype(dtype)
            out[:, bands[n]] = sum(green @ own * share for green, share in terms[n])

        in_parallel(one, range(len(bands)))
        return out

    return respond


def as_if_vertical(
    hole: Array,
    k: Array,
    cells: Cells,
    variance: Array,
    count: int,
    covariance: Callable[[Cells, Array], Array],
) -> Callable[[Array], Array]:
    """Nearly K⁻¹. Were the wells vertical and whole, each frequency would be a small system of its own.

    Each sample has its `hole`, its `k`, its cell and its `variance`. `covariance` gives K less the noise
    between some cells, for each column of a vertical basis: (column, cell, cell).
    """
    holes, waves = int(hole.max()) + 1, basis(count, np.arange(count))
    matrices = np.zeros((count, holes, holes))
    for level in np.linspace(k.min(), k.max(), 2 * LEVELS + 1)[1::2]:
        order = np.lexsort((np.abs(k - level), hole))
        nearest = order[np.searchsorted(hole[order], np.arange(holes))]
        matrices += covariance((cells[0][nearest], cells[1][nearest]), waves) / LEVELS
    own = np.einsum("fhh->fh", matrices)
    own += np.bincount(hole, variance) / np.bincount(hole) + 1e-6 * own
    inverses = np.linalg.inv(matrices)

    def precondition(misfit: Array) -> Array:
        whole = np.zeros((count, holes))
        whole[k, hole] = misfit
        return np.asarray((waves @ (inverses @ (waves.T @ whole)[..., None])[..., 0])[k, hole])

    return precondition
