"""Random fields by bi-conjugate gradients (Kane, Rodi and Toksöz)."""

import numpy as np
from scipy.ndimage import correlate1d, gaussian_filter1d
from scipy.sparse.linalg import LinearOperator, bicg

from tiepoint.methods.inversion.lateral import laplacian_eigenvalues, to_traces, to_wavenumbers
from tiepoint.methods.synthetic.layers import Earth
from tiepoint.survey.arrays import Array
from tiepoint.survey.progress import report
from tiepoint.survey.volume import TimeAxis

FOURTH = np.array([1.0, -4, 6, -4, 1])


def roughener(shape: tuple[int, ...], weight: float = 1.0) -> LinearOperator:
    """L: a first difference in time, plus `weight` times a fourth difference along each line."""

    def apply(flat: Array, vertical: list[float]) -> Array:
        field = flat.reshape(shape)
        lateral = sum(correlate1d(field, FOURTH, axis, mode="reflect") for axis in (0, 1))
        return np.ravel(correlate1d(field, vertical, 2, mode="constant") + weight * lateral)

    size = int(np.prod(shape))
    return LinearOperator(
        (size, size), lambda x: apply(x, [-1, 1, 0]), lambda x: apply(x, [0, 1, -1]), dtype=float
    )


def random_field(rng: np.random.Generator, shape: tuple[int, ...], weight: float = 1.0) -> Array:
    """The field that L turns into white noise of unit variance."""
    operator = roughener(shape, weight)
    noise = rng.standard_normal(operator.shape[0])
    # Preconditioned by the same recursion under G², which the DCT solves; alone, it wanders.
    sums = LinearOperator(
        operator.shape,
        lambda x: _summed(x.reshape(shape), weight).ravel(),
        lambda x: _summed(x.reshape(shape)[..., ::-1], weight)[..., ::-1].ravel(),
        dtype=float,
    )
    field, failed = bicg(
        operator,
        noise,
        M=sums,
        rtol=1e-4,
        maxiter=200,
        callback=lambda _: report("Drawing a random field"),
    )
    if failed:
        raise ArithmeticError("bi-conjugate gradients did not converge")
    return field.reshape(shape)


def _summed(field: Array, weight: float) -> Array:
    across, along = laplacian_eigenvalues((field.shape[0], field.shape[1]))
    spectrum = to_wavenumbers(field)
    diagonal = 1 + weight * (across + along) ** 2
    for k in range(field.shape[2]):
        spectrum[..., k] = (spectrum[..., k] + (spectrum[..., k - 1] if k else 0)) / diagonal
    return to_traces(spectrum)


def random_earth(rng: np.random.Generator, shape: tuple[int, int], axis: TimeAxis) -> Earth:
    """Flat beds one sample thick, whose log impedance is a high-passed `random_field`."""
    wider = axis.part(slice(-30, axis.count + 30))
    field = random_field(rng, (*shape, wider.count), weight=3000)
    hardness = field - gaussian_filter1d(field, 12)
    hardness *= 0.1 / hardness.std()
    bases = np.broadcast_to(wider.times_ms, field.shape)
    markers = {"Top Reservoir": 30 + axis.count // 3}
    return Earth(
        bases,
        2800 * np.exp(0.7 * hardness),
        2.3 * np.exp(0.3 * hardness),
        80 - 200 * hardness.clip(-0.3, 0.3),
        markers,
    )
