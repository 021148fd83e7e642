"""Wavelets as text: two columns, time and amplitude."""

from pathlib import Path

import numpy as np

from tiepoint.formats.table import TableFile, read_table
from tiepoint.formats.writing import write_text
from tiepoint.survey.errors import InputError
from tiepoint.survey.wavelet import Wavelet

LONGEST = 255  # samples either side of time zero


def read_wavelet(path: Path, interval_ms: float) -> Wavelet:
    """Resampled to `interval_ms`. Times that all lie within ±2 are seconds."""
    table = read_table(TableFile(path))
    remedy = "Give two columns: evenly stepped time in ms, through zero, and amplitude"
    if len(table.columns) < 2 or len(table.lines) < 3:
        raise InputError(path, "it does not hold a wavelet's times and amplitudes", remedy)
    times, values = table.numbers(0), table.numbers(1)
    times = times * (1000 if np.abs(times).max() < 2 else 1)
    steps = np.diff(times)
    if not (
        steps[0] > 0 and np.allclose(steps, steps[0], rtol=0.02) and times[0] <= 0 <= times[-1]
    ):
        raise InputError(path, "its times are uneven or do not pass through zero", remedy)
    if not np.isfinite(values).all() or not values.any():
        raise InputError(path, "its amplitudes are missing or all zero", remedy)
    half = int(np.clip(round(np.abs(times).max() / interval_ms), 1, LONGEST))
    coarser = max(steps.mean(), interval_ms)
    offsets = np.subtract.outer(np.arange(-half, half + 1) * interval_ms, times)
    return Wavelet(np.sinc(offsets / coarser) @ values * steps.mean() / coarser, interval_ms)


def write_wavelet(path: Path, wavelet: Wavelet) -> None:
    """Two columns under a comment line: time in ms, and amplitude."""
    rows = (f"{time:g} {value:.9g}\n" for time, value in zip(wavelet.times_ms, wavelet.amplitude))
    write_text(path, "# time_ms amplitude\n" + "".join(rows))
