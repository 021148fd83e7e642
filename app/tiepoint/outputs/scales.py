"""Colour scales and contours, the same in the window and in the report."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from tiepoint.resources import lookup
from tiepoint.survey.arrays import Array

CLIP_PERCENT = 0.5


def amplitude_maps() -> list[str]:
    """The names of the colour maps for signed amplitudes, which centre on zero."""
    return list(lookup("colour-maps")["amplitude"])


@cache
def colour_table(name: str) -> Array:
    """256 rows of red, green and blue."""
    maps = lookup("colour-maps")
    stops = np.array(
        [list(bytes.fromhex(c[1:])) for c in (maps["amplitude"] | maps["other"])[name]]
    )
    steps = np.linspace(0, len(stops) - 1, 256)
    return np.column_stack([np.interp(steps, np.arange(len(stops)), c) for c in stops.T]).astype(
        np.uint8
    )


def clipped(values: Array, symmetric: bool) -> tuple[float, float]:
    """The ends of a colour scale that leaves out the extremes. They always differ."""
    known = values[np.isfinite(values)] if np.isfinite(values).any() else np.zeros(1)
    if symmetric:
        high = float(np.percentile(np.abs(known), 100 - CLIP_PERCENT)) or 1.0
        return -high, high
    low, high = map(float, np.percentile(known, [CLIP_PERCENT, 100 - CLIP_PERCENT]))
    return low, max(high, low + 1e-6 * abs(low) + 1e-12)


def round_values(low: float, high: float, most: int) -> Array:
    """Multiples of 1, 2 or 5 times a power of ten, between the two."""
    rough = max(high - low, 1e-30) / most
    step = next(
        s for s in 10 ** np.floor(np.log10(rough)) * np.array([1, 2, 5, 10, 20]) if s >= rough
    )
    return np.arange(np.ceil(low / step), np.floor(high / step) + 1) * step + 0.0  # turns −0 into 0


def contours(values: Array, x: Array, y: Array, levels: Array) -> Iterator[tuple[float, Array]]:
    """Each level that the map reaches, with its (x, y) points. NaNs part its lines."""
    import contourpy

    kept = tuple(slice(None, None, size // 200 + 1) for size in values.shape)
    if min(values.shape) > 1:
        lines = contourpy.contour_generator(
            x[kept], y[kept], values[kept], line_type="ChunkCombinedNan"
        )
        for level in levels:
            if (points := lines.lines(level)[0][0]) is not None:
                yield float(level), np.asarray(points)
