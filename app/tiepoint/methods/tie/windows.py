"""The part of a well over which its synthetic and the seismic agree best."""

import numpy as np

from tiepoint.survey.arrays import Array

SHORTEST_MS, STEP_MS = (
    400.0,
    40.0,
)  # a shorter window holds too few events to tell a tie from chance
LENGTH_POWER = 0.7  # under 1, since a poor stretch of log is worse than no evidence


def strength(correlation: Array | float, length_ms: Array | float) -> Array:
    """−ln(1 − r²) · length^0.7: the log-likelihood of a match, with long windows favoured a little less."""
    return np.asarray(
        -np.log(1.005 - np.maximum(correlation, 0) ** 2) * np.power(length_ms, LENGTH_POWER)
    )


def correlation_of(strengths: Array, length_ms: float) -> Array:
    """The correlation that is as strong over this length."""
    return np.asarray(np.sqrt(np.clip(1.005 - np.exp(-strengths / length_ms**LENGTH_POWER), 0, 1)))


def best_parts(synthetics: Array, traces: Array, interval_ms: float) -> tuple[Array, Array, Array]:
    """For each pair of rows: the first and last samples of its strongest run, and that's `strength`."""
    count = synthetics.shape[1]
    edges = np.unique(np.r_[0 : count : max(round(STEP_MS / interval_ms), 1), count])
    starts, stops = np.nonzero(edges - edges[:, None] >= min(SHORTEST_MS / interval_ms, count))
    starts, stops = edges[starts], edges[stops]

    def sums(values: Array) -> Array:
        running = np.pad(np.cumsum(values, axis=1, dtype=float), ((0, 0), (1, 0)))
        return running[:, stops] - running[:, starts]

    alike = sums(synthetics * traces) / np.sqrt(sums(synthetics**2) * sums(traces**2) + 1e-300)
    scores = strength(alike, (stops - starts) * interval_ms)
    best = scores.argmax(axis=1)
    return starts[best], stops[best] - 1, scores.max(axis=1)
