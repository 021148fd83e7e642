"""What the posterior variance of a full, perfectly timed cube leaves out."""

import numpy as np
from scipy.ndimage import distance_transform_edt

from tiepoint.methods.inversion.system import System
from tiepoint.methods.spectra import frequencies_hz
from tiepoint.survey.arrays import Array

# The ties and the wavelet's phase share an error of about this much, which no well can reveal.
TIMING_MS = 0.25


def lost_in_gaps(system: System, recorded: Array) -> Array:
    """For each trace, the share of the seismic's worth that it lacks: 1 − ρ².

    ρ is the prior's correlation with the nearest trace that is `recorded`.
    """
    gap = distance_transform_edt(~recorded)
    kept = system.correlation_at(np.ceil(gap).astype(int)) ** 2
    return np.where(gap > 0, 1 - kept, 0).astype(np.float32)


def with_gaps(variances: Array, lost: Array) -> Array:
    """The variances before any data (v₀), after the seismic (v₁) and after the wells too (v₂).

        v₁ ← v₁ + Δ,   v₂ ← v₂ + Δ v₂/v₁,   Δ = lost · (v₀ − v₁)

    so the wells remove the same share of what a gap gives back as they do of the rest.
    """
    before, seismic, both = variances
    returned = lost * (before - seismic)
    return np.array([before, seismic + returned, both + returned * np.minimum(both / seismic, 1)])


def mistimed_share(reflectivity_power: Array, interval_ms: float) -> float:
    """The share of its variance that a trace changes by when shifted by τ: ⟨(2πfτ)²⟩."""
    turn = 2e-3 * np.pi * TIMING_MS * frequencies_hz(interval_ms)
    return float(np.average(turn**2, weights=reflectivity_power))


def with_timing_error(before: Array, after: Array, mistimed: float) -> Array:
    """The variance once the part that the data explain is also slightly mistimed."""
    return after + mistimed * (before - after)
