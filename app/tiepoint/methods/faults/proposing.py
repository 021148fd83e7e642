"""A stick through a point of a section, along the least coherent path (after Hale, 2013)."""

import numpy as np
from scipy.ndimage import gaussian_filter, gaussian_filter1d, map_coordinates

from tiepoint.survey.arrays import Array

REACH = 4  # traces either side of the point, within which the fault is sought
LEANS = np.linspace(-1, 1, 41)  # traces a sample
NEAR_SAMPLES, PIECE = (
    22,
    10,
)  # either side of the point, for the first lean; and from one node to the next
TURN = 0.12  # traces a sample, from one piece to the next
# Of the incoherence along a fault, over that round it. Noise alone can pass the second, but seldom the first.
CLEAR_CONTRAST, LEAST_CONTRAST = 2.4, 1.5
FADE = 0.3  # of its contrast at the point, below which it has ended


def stick(
    incoherence: Array, trace: float, sample: float, steepest: float = 1.0
) -> tuple[Array, float] | None:
    """Rows of trace and sample, top first, and the fault's contrast. None if nothing stands out there.

    The best straight line near the point is grown up and down a piece at a time, turning only a little.
    `incoherence` is (trace, time), and `steepest` is the most that it may lean.
    """
    field = gaussian_filter(np.nan_to_num(incoherence), (0.6, 1))
    usual = gaussian_filter(field, (12, 8)) + 0.1 * field.mean() + 1e-9
    field, leans = field / usual, LEANS * steepest

    def mean_along(x: Array, k: float, lean: Array, steps: Array) -> Array:
        at = np.broadcast_arrays((x[..., None] + lean[..., None] * steps), k + steps)
        return np.asarray(map_coordinates(field, at, order=1, cval=1.0).mean(axis=-1))

    starts = trace + np.arange(-REACH, REACH + 0.1, 0.5)
    scores = mean_along(
        starts[:, None], sample, leans[None], np.arange(-NEAR_SAMPLES, NEAR_SAMPLES + 1)
    )
    a, b = np.unravel_index(scores.argmax(), scores.shape)
    if (contrast := float(scores[a, b])) < LEAST_CONTRAST:
        return None
    nodes = {0: float(starts[a])}
    for way in (-1, 1):
        x, lean, n, misses = nodes[0], float(leans[b]), 0, 0
        while (
            misses < 2 and 0 <= sample + (n + way) * PIECE < field.shape[1] and 0 <= x < len(field)
        ):
            options = np.clip(lean + TURN * steepest * np.linspace(-1, 1, 9), -steepest, steepest)
            ahead = mean_along(np.array(x), sample + n * PIECE, options, way * np.arange(2 * PIECE))
            lean, n = float(options[ahead.argmax()]), n + way
            x, misses = (
                x + way * lean * PIECE,
                misses + 1 if ahead.max() < 1 + FADE * (contrast - 1) else 0,
            )
            nodes[n] = x
        for extra in range(misses):
            del nodes[n - way * extra]
    if len(nodes) < 3:
        nodes = {n: nodes[0] + n * PIECE * float(leans[b]) for n in (-2, 0, 2)}
    order = np.array(sorted(nodes))
    traces = np.array([nodes[n] for n in order])
    trend = np.polyval(np.polyfit(order, traces, 1), order)
    return np.column_stack(
        [trend + gaussian_filter1d(traces - trend, 1, mode="nearest"), sample + order * PIECE]
    ), contrast
