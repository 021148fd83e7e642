"""Giving the workflow's solver a full rectangle of whole traces."""

import numpy as np
from scipy.ndimage import binary_dilation, binary_opening, distance_transform_edt

from tiepoint.methods import spectra
from tiepoint.survey.arrays import Array

MEMORY = 24  # how many samples from the edge of a blank still say something about it


class Completer:
    """Fills blank samples by simple kriging in time, with the autocorrelation of `power`.

    An abrupt end would otherwise be deconvolved into a false reflector.
    """

    def __init__(self, power: Array) -> None:
        lags = np.fft.irfft(spectra.smoothed(power, 0.01) + 1e-3 * power.mean() + 1e-300)
        self._lags = np.r_[lags[: spectra.SIZE // 2], 0] / lags[0]

    def _between(self, a: Array, b: Array) -> Array:
        return self._lags[np.minimum(np.abs(np.subtract.outer(a, b)), len(self._lags) - 1)]

    def __call__(self, traces: Array) -> Array:
        """In place. Wholly dead traces stay NaN."""
        blank = np.isnan(traces)
        rows = np.flatnonzero(blank.any(axis=1) & ~blank.all(axis=1))
        packed = np.ascontiguousarray(np.packbits(blank[rows], axis=1))
        _, first, kind = np.unique(packed.view(f"V{packed.shape[1]}")[:, 0], True, True)
        for n, pattern in enumerate(blank[rows[first]]):
            alike = rows[kind == n, None]
            known = np.flatnonzero(binary_dilation(pattern, iterations=MEMORY) & ~pattern)
            near = np.flatnonzero(binary_dilation(~pattern, iterations=MEMORY) & pattern)
            weights = np.linalg.solve(self._between(known, known), self._between(known, near))
            traces[alike, np.flatnonzero(pattern)] = 0
            traces[alike, near] = traces[alike, known] @ weights.astype(np.float32)
        return traces


def mirrored(live: Array) -> tuple[Array, Array, Array]:
    """The live cell that each cell takes its seismic from, and which cells take any.

    Wide holes and the outside of a ragged outline are mirrored, as the DCT mirrors the rectangle's
    own edges. Narrow holes stay dead, for conjugate gradients to solve exactly.
    """
    wide = binary_opening(np.pad(~live, 1, "edge"), np.ones((3, 3)))[1:-1, 1:-1]
    own = np.indices(live.shape)
    nearest = distance_transform_edt(~live, return_distances=False, return_indices=True)
    image = np.clip(2 * nearest - own, 0, np.reshape(live.shape, (2, 1, 1)) - 1)
    source = np.where(wide, np.where(live[image[0], image[1]], image, nearest), own)
    return source[0], source[1], live | wide


def muted(traces: Array) -> Array:
    """Where whole traces are zero or blank before their first live sample, or after their last.

    A dead trace has no mute: it is a gap, to be filled from its neighbours.
    """
    live = np.isfinite(traces) & (traces != 0)
    begun, goes_on = (np.maximum.accumulate(v, axis=1) for v in (live, live[:, ::-1]))
    return np.asarray(~(begun & goes_on[:, ::-1]) & begun[:, -1:])
