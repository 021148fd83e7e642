"""What is believed about reflectivity from trace to trace, before any data.

Each prior is a function of the graph Laplacian, so `precision` can give its eigenvalues in the
DCT basis. They are for a unit `variance`, which the vertical covariance carries.
"""

from dataclasses import dataclass

import numpy as np

from tiepoint.methods import spectra
from tiepoint.methods.inversion.lateral import Shape, laplacian_eigenvalues
from tiepoint.survey.arrays import Array


def require_positive(**values: float) -> None:
    """Raises `ValueError`, naming the keyword, unless each value is finite and above zero."""
    for name, value in values.items():
        if not (np.isfinite(value) and value > 0):
            raise ValueError(f"{name} must be a finite number above zero, not {value}")


@dataclass(frozen=True)
class FirstDifference:
    """The prior of Kane, Al-Moqbel, Rodi and Toksöz, with free edges.

    Q = (n/(2a)·I + (1+a)/2·G) / variance, where a is `range_traces`, G links side-by-side traces
    inside the outline, and n counts the lateral axes longer than one trace (1 for a lone trace).
    Along a line this is the exponential covariance. In a cube it is not, and `variance` is then
    far above the variance of the field.
    """

    range_traces: float
    variance: float

    def __post_init__(self) -> None:
        require_positive(range_traces=self.range_traces, variance=self.variance)

    @property
    def link(self) -> float:
        """The weight of G."""
        return (1 + self.range_traces) / 2

    def precision(self, shape: Shape) -> Array:
        """The eigenvalues of Q for unit `variance`: n/(2a) + (1 + a)/2 · λ, for each λ of G."""
        axes = max(1, sum(size > 1 for size in shape))
        return axes / (2 * self.range_traces) + self.link * np.add(*laplacian_eigenvalues(shape))


@dataclass(frozen=True)
class Independent:
    """Uncorrelated traces, Q = I, which gives damped trace-by-trace deconvolution."""

    def precision(self, shape: Shape) -> Array:
        return np.ones(shape)


Ranges = tuple[float, float]  # in traces, along the first axis and the second


def _spread(shape: Shape, lengths: Ranges) -> Array:
    across, along = laplacian_eigenvalues(shape)
    return lengths[0] ** 2 * across + lengths[1] ** 2 * along


@dataclass(frozen=True)
class Matern:
    """Correlation falls to 1/e at `ranges`. `smoothness` is ν: ½ is the exponential covariance.

    A `local_share` of the variance has ranges that are only `local_scale` as long, as faults,
    channels and imperfect flattening do. The variance, averaged over the traces, is 1.
    """

    ranges: Ranges
    smoothness: float = 1.0
    local_share: float = 0.0
    local_scale: float = 1.0

    def spectrum(self, spread: Array, axes: int, weights: Array | None = None) -> Array:
        """The Matérn spectrum (1 + a²λ/c²)^−(ν + axes/2), mixed over both scales, with mean 1.

        The constant c puts a correlation of 1/e at the range a.

        From a²G at each wavenumber. `weights` counts the wavenumbers that each stands for.
        """
        to_range = np.interp(self.smoothness, [0.5, 1, 1.5], [1, 1.658, 2.146])
        out = np.zeros(spread.shape)
        for share, scale in ((1 - self.local_share, 1), (self.local_share, self.local_scale)):
            part = (1 + spread * (scale / to_range) ** 2) ** -(self.smoothness + axes / 2)
            out += share * part / np.average(part, weights=weights)
        return out

    def precision(self, shape: Shape) -> Array:
        """The eigenvalues of Q: the reciprocal of `spectrum` at each DCT wavenumber."""
        return 1 / self.spectrum(_spread(shape, self.ranges), sum(size > 1 for size in shape))


@dataclass(frozen=True)
class FourthDifference:
    """The lateral half of the first Kane paper's prior: Q = I + (a²G)⁴.

    The paper has no I, which leaves L singular and conjugate gradients adrift.
    """

    ranges: Ranges

    def precision(self, shape: Shape) -> Array:
        """The eigenvalues of Q, capped at high wavenumbers and scaled to unit variance."""
        lengths = self.ranges[0] / 2.6, self.ranges[1] / 2.6  # so that 1/e falls at the range
        return unit_variance(1 + np.minimum(_spread(shape, lengths), 1e3) ** 4)


def first_difference_colour() -> Array:
    """The vertical half of that prior, as a spectrum of unit variance: 1 / (DᵀD + ε)."""
    red = 1 / (4 * np.sin(np.linspace(0, np.pi / 2, spectra.COUNT)) ** 2 + 0.01)
    return red / red.mean()


def unit_variance(precision: Array) -> Array:
    """Scaled so that the variance, averaged over the traces, is 1."""
    return precision * np.mean(1 / precision)
