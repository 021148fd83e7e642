"""Two inversions that interpreters know, to compare with. Each takes one trace at a time."""

import numpy as np

from tiepoint.methods import spectra
from tiepoint.survey.arrays import Array

SPIKE_ITERATIONS = 60
FLANK = 0.01  # of the peak power: where the coloured operator rolls off


def coloured_operator(seismic_power: Array, reflectivity_power: Array, phase_deg: float) -> Array:
    """Coloured inversion (Lancaster and Whitcombe, 2000), as a filter from seismic to relative ln Z.

        O(f) = |Z(f)| / |S(f)| · exp(−i (90° + φ))

    It gives the seismic the logs' impedance spectrum |Z| = 2√R/ω within its band, and turns a
    reflection into a step. φ is the wavelet's phase.
    """
    omega = np.maximum(np.linspace(0, np.pi, spectra.COUNT), 0.01)
    power = spectra.smoothed(seismic_power, 0.015)
    inverse = np.sqrt(power) / (power + FLANK * power.max())
    low_flank = (
        np.minimum(np.arange(spectra.COUNT) / 12, 1) ** 2
    )  # 1/ω would lift what is only leakage
    amplitude = 2 * np.sqrt(reflectivity_power) / omega * inverse * low_flank
    return np.asarray(amplitude * np.exp(-1j * np.radians(90 + phase_deg)))


class SparseSpike:
    """The fewest and smallest reflections that explain a trace (after Oldenburg and others, 1983).

        minimise ½‖F u − s‖²ɴ + a‖∂u/∂t‖₁ + ½ ε‖u‖²,   u = ln Z less the background

    It is solved by ADMM. `noise` is a covariance, and `step` the typical size of ∂u/∂t.
    """

    def __init__(self, forward: Array, noise: Array, step: float, a: float, epsilon: float) -> None:
        count, self._rho = len(forward), a / step
        weighed = np.linalg.solve(noise, forward)
        difference = np.diff(np.eye(count), axis=0)
        normal = (
            forward.T @ weighed + self._rho * difference.T @ difference + epsilon * np.eye(count)
        )
        self._from_seismic = np.linalg.solve(normal, weighed.T).T.astype(np.float32)
        self._from_spikes = np.linalg.solve(normal, self._rho * difference.T).T.astype(np.float32)
        self._limit = np.float32(step)

    def __call__(self, traces: Array) -> Array:
        """u for each trace of seismic, from which the background's own has been taken."""
        u = start = np.nan_to_num(traces).astype(np.float32) @ self._from_seismic
        dual = np.zeros_like(u[:, 1:])
        for _ in range(SPIKE_ITERATIONS):
            total = np.diff(u) + dual
            dual = np.clip(total, -self._limit, self._limit)
            u = start + (total - 2 * dual) @ self._from_spikes
        return u
