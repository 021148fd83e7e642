"""The array type, and the few statistics that every layer needs."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tiepoint.survey.parallel import helpers

Array = NDArray[Any]


def rms(values: Array) -> float:
    """The root mean square of the finite values; 0 if there are none."""
    finite = np.asarray(values[np.isfinite(values)], float)
    return float(np.sqrt(np.mean(finite**2))) if finite.size else 0.0


def correlation(a: Array, b: Array) -> float:
    """Pearson's correlation where both are finite; 0 if either is constant there."""
    both = np.isfinite(a) & np.isfinite(b)
    if both.sum() < 3:
        return 0.0
    a, b = a[both] - a[both].mean(dtype=float), b[both] - b[both].mean(dtype=float)
    scale = np.sqrt(float(a @ a) * float(b @ b))
    return float(a @ b / scale) if scale > 0 else 0.0


def interp_inside(x: Any, xp: Array, fp: Array) -> Array:
    """Linear interpolation that is NaN beyond the ends."""
    return np.asarray(np.interp(x, xp, fp, left=np.nan, right=np.nan))


def interp_extended(x: Any, xp: Array, fp: Array) -> Array:
    """Linear interpolation that carries the end slopes on."""
    x = np.asarray(x, float)
    first, last = (fp[1] - fp[0]) / (xp[1] - xp[0]), (fp[-1] - fp[-2]) / (xp[-1] - xp[-2])
    beyond = first * np.minimum(x - xp[0], 0) + last * np.maximum(x - xp[-1], 0)
    return np.asarray(np.interp(x, xp, fp) + beyond)


def fft_workers(values: Array) -> int:
    """One section takes one thread. In scipy's shared pool it would queue behind a running solve."""
    return helpers() if values.size > 300_000 else 1
