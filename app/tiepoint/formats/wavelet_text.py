"""Wavelets as text: time and amplitude, Petrel's, or one column under its sampling."""

import re
from pathlib import Path

import numpy as np

from tiepoint.formats.numerals import is_number, to_number
from tiepoint.formats.spreadsheet import is_spreadsheet
from tiepoint.formats.table import TextFile, read_table
from tiepoint.formats.text import read_lines
from tiepoint.formats.writing import write_text
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError
from tiepoint.survey.wavelet import Wavelet

_KEYS = r"WAVELET-TFS|(?:time of )?first sample(?: time)?|start time", r"sample.?(?:rate|interval)"
LONGEST = 255  # samples either side of time zero


def read_wavelet(path: Path, interval_ms: float) -> Wavelet:
    """Resampled to `interval_ms`. Times that all lie within ±2 are seconds."""
    remedy = "Give two columns: evenly stepped time in ms, through zero, and amplitude"
    times, values = _samples(path)
    if len(values) < 3 or len(times) != len(values):
        raise InputError(path, "it does not hold a wavelet's times and amplitudes", remedy)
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


def _samples(path: Path) -> tuple[Array, Array]:
    """Times in ms and amplitudes. A file that does not give its times has none."""
    lines = [] if is_spreadsheet(path) else [line.strip() for line in read_lines(path)[0]]
    head = "\n".join(lines[:60])
    first, step = (re.search(rf"(?:{key})\W*?(-?\d+\.?\d*)", head, re.IGNORECASE) for key in _KEYS)
    lone = np.array([to_number(line) for line in lines if is_number(line) and " " not in line])
    if len(lone) > 5 and lone[0] == len(lone) - 3 and 0 < lone[1] <= lone[0]:
        # Landmark's: the count, the sample at time zero, from 1, and the interval.
        return (np.arange(lone[0]) + 1 - lone[1]) * lone[2], lone[3:]
    if len(lone) > 5 and first and step:
        return float(first[1]) + float(step[1]) * np.arange(len(lone)), lone
    table = read_table(
        TextFile(path, header_line=lines.index("EOH") + 1 if "EOH" in lines else None)
    )
    if len(table.columns) < 2:
        return np.zeros(0), np.zeros(0)
    times, values = table.numbers(0), table.numbers(1)
    times = times * (1000 if np.abs(times).max() < 2 else 1)
    return (times - times[0] + float(first[1]) if first else times), values


def write_wavelet(path: Path, wavelet: Wavelet) -> None:
    """Two columns under a comment line: time in ms, and amplitude."""
    rows = (f"{time:g} {value:.9g}\n" for time, value in zip(wavelet.times_ms, wavelet.amplitude))
    write_text(path, "# time_ms amplitude\n" + "".join(rows))
