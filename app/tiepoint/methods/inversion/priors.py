"""What is believed about reflectivity from trace to trace, before any data.

Each prior is a function of the graph Laplacian, so `precision` can give its eigenvalues in the
DCT basis. They are for a unit `variance`, which the vertical covariance carries.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from tiepoint.methods.inversion.lateral import Shape, laplacian_eigenvalues
from tiepoint.survey.arrays import Array


class Prior(Protocol):
    def precision(self, shape: Shape) -> Array: ...


def require_positive(**values: float) -> None:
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
        axes = max(1, sum(size > 1 for size in shape))
        return axes / (2 * self.range_traces) + self.link * np.add(*laplacian_eigenvalues(shape))


@dataclass(frozen=True)
class Independent:
    """No trace says anything about its neighbour: damped trace-by-trace deconvolution."""

    def precision(self, shape: Shape) -> Array:
        return np.ones(shape)
