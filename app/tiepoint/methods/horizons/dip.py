"""Surfaces that follow the seismic's own dip (after Lomask and others, 2006)."""

import numpy as np
from scipy.ndimage import gaussian_filter

from tiepoint.methods.inversion.lateral import laplacian_eigenvalues, to_traces, to_wavenumbers
from tiepoint.methods.resample import sample_from
from tiepoint.survey.arrays import Array
from tiepoint.survey.progress import counted, report
from tiepoint.survey.volume import TimeAxis, Volume

SPACING = 32  # samples between surfaces
MOST_SURFACES, PASSES = 9, 7
THICKNESS = 0.75, 1.3  # dips alone are not trusted to thin or thicken an interval more than this


def follow_dip(seismic: Volume, window: TimeAxis) -> list[Array]:
    """Surfaces in two-way time, spread through the window, top first."""
    count = int(np.clip(round(window.count / SPACING), 1, MOST_SURFACES))
    spacing = window.count / count
    levels = seismic.axis.index(window.start_ms) + spacing * (np.arange(count) + 0.5)
    surfaces = [
        _follow(seismic, level, spacing) for level in counted("Following the dip", levels.tolist())
    ]
    middle = count // 2
    for n in (*range(middle + 1, count), *range(middle - 1, -1, -1)):
        step = 1 if n > middle else -1
        thickness = np.clip(
            (surfaces[n] - surfaces[n - step]) * step, *np.multiply(THICKNESS, spacing)
        )
        surfaces[n] = surfaces[n - step] + step * thickness
    return [seismic.axis.start_ms + seismic.axis.interval_ms * surface for surface in surfaces]


def _follow(seismic: Volume, level: float, spacing: float) -> Array:
    """Each pass measures the dip left between neighbours, and integrates it by least squares."""
    shape = seismic.grid.shape
    half = int(min(0.6 * spacing, 24))
    taper = np.hanning(2 * half + 3)[1:-1].astype(np.float32)
    surface = np.full(shape, level)
    eigenvalues = np.add(*laplacian_eigenvalues(shape))
    eigenvalues[0, 0] = np.inf
    for _ in range(PASSES):
        report("Following the dip")
        first = max(0, int(surface.min()) - half - 8)
        last = int(surface.max()) + half + 9
        blocks = [
            sample_from(
                seismic.traces(i, j)[:, first:last], surface[i, j] - half - first, len(taper)
            )
            for i, j in seismic.blocks()
        ]
        near = np.nan_to_num(np.vstack(blocks), copy=False).reshape(*shape, -1)
        slope = np.gradient(near, axis=2)
        divergence = np.zeros(shape)
        for axis in (axis for axis in (0, 1) if shape[axis] > 1):
            a, b = (np.delete(slope, end, axis) for end in (-1, 0))
            # A product of the two traces' slopes holds no noise power, and is zero at a dead trace.
            live = np.abs(a).any(axis=2) & np.abs(b).any(axis=2)
            mismatch = gaussian_filter(
                live * ((np.diff(near, axis=axis) * (a + b) / 2) @ taper), 1.5
            )
            strength = gaussian_filter(np.maximum((a * b) @ taper, 0), 1.5)
            lag = np.clip(-0.7 * mismatch / (strength + 0.05 * strength.mean() + 1e-30), -1, 1)
            divergence -= np.diff(lag, axis=axis, prepend=0, append=0)
        surface = surface + to_traces(to_wavenumbers(divergence) / eigenvalues)
    return surface
