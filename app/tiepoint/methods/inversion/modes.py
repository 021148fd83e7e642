"""The vertical basis, in which one trace's prior and its seismic are both diagonal."""

from dataclasses import dataclass

import numpy as np

from tiepoint.methods import spectra
from tiepoint.survey.arrays import Array


@dataclass(frozen=True, eq=False)
class Modes:
    """A trace of reflectivity is `loading @ u`, plus a part that no seismic can see.

    Each mode of u has unit prior variance, and a live trace measures it with precision `strength`.
    `seismic @ analysis` is the right-hand side of the normal equations. `unseen` is the vertical
    covariance of the remaining part, which only wells inform; None if there is no such part.
    """

    strength: Array
    loading: Array
    analysis: Array
    unseen: Array | None = None

    @property
    def count(self) -> int:
        return len(self.strength)


def convolution_matrix(wavelet: Array, samples: int) -> Array:
    """H for one trace: convolution with a centred wavelet, zero beyond the trace's ends."""
    lag = np.subtract.outer(np.arange(samples), np.arange(samples)) + len(wavelet) // 2
    inside = (lag >= 0) & (lag < len(wavelet))
    return np.where(inside, wavelet[np.clip(lag, 0, len(wavelet) - 1)], 0.0)


def white_modes(wavelet: Array, seen: Array, variance: float, noise: float) -> Modes:
    """Modes for white reflectivity under white noise, with seismic at the samples `seen`."""
    operator = convolution_matrix(wavelet, len(seen)) * seen[:, None]
    strength, vectors = np.linalg.eigh(operator.T @ operator * (variance / noise))
    loading = vectors * np.sqrt(variance)
    return Modes(np.maximum(strength, 0), loading, operator @ loading / noise)


@dataclass(frozen=True, eq=False)
class Spectra:
    """A stationary model of one trace, on the axis of `methods.spectra`.

    The seismic is `wavelet` × reflectivity, plus `coherent` noise, which runs from trace to trace
    as the beds do, plus `random` noise, which does not.
    """

    reflectivity: Array
    wavelet: Array
    coherent: Array
    random: Array

    @property
    def continuous(self) -> Array:
        """The laterally continuous power: |wavelet|² × reflectivity + coherent noise."""
        return np.abs(self.wavelet) ** 2 * self.reflectivity + self.coherent


def stationary_modes(model: Spectra, count: int) -> Modes:
    """Modes for a piece cut from an endless trace, so that its ends do not ring.

    Signal and coherent noise share a lateral covariance, so their sum is still one Kronecker
    term. The modes diagonalise it against the random noise: a generalised eigenproblem.
    """
    prior = spectra.covariance(model.reflectivity, count)
    whiten = np.linalg.inv(np.linalg.cholesky(spectra.covariance(model.random, count)))
    strength, vectors = np.linalg.eigh(
        whiten @ spectra.covariance(model.continuous, count) @ whiten.T
    )
    kept = strength > 1e-10 * strength.max()
    strength, directions = strength[kept], whiten.T @ vectors[:, kept]
    cross = spectra.covariance(model.reflectivity * model.wavelet.conj(), count)
    loading = cross @ directions / np.sqrt(strength)
    return Modes(strength, loading, directions * np.sqrt(strength), prior - loading @ loading.T)
