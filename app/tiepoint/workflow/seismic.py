"""The step that loads the seismic, and measures it over the time window."""

from dataclasses import dataclass

import numpy as np

from tiepoint.formats.segy.options import SegyFile
from tiepoint.formats.segy.reader import Segy, open_segy
from tiepoint.methods import spectra
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError
from tiepoint.survey.grid import Grid
from tiepoint.survey.progress import counted
from tiepoint.survey.volume import TimeAxis, Volume

FEWEST_SAMPLES = 8


@dataclass(frozen=True, eq=False)
class Seismic:
    segy: Segy
    volume: Volume
    notes: tuple[str, ...]

    @property
    def grid(self) -> Grid:
        return self.volume.grid

    @property
    def axis(self) -> TimeAxis:
        return self.volume.axis


def index_seismic(file: SegyFile) -> Segy:
    return open_segy(file)


def load_seismic(file: SegyFile, segy: Segy) -> Seismic:
    volume, notes = segy.volume, list(segy.notes)
    values = np.empty((*volume.grid.shape, volume.axis.count), np.float32)
    dead = blank = 0
    for i, j in counted("Reading the seismic", volume.blocks()):
        values[i, j] = traces = volume.traces(i, j)
        missing = np.isnan(traces[volume.grid.present[i, j]]).sum(axis=1)
        dead += int(np.sum(missing == volume.axis.count))
        blank += int(missing[missing < volume.axis.count].sum())
    if dead == volume.grid.present.sum():
        raise InputError(file.path, "every trace in it is dead or zero", "Export it again")
    for count, what in ((dead, "dead traces"), (blank, "blank samples")):
        notes += [f"{file.path.name}: {count:,} {what} are masked."] * bool(count)
    return Seismic(segy, Volume.of(volume.grid, volume.axis, values), tuple(notes))


@dataclass(frozen=True, eq=False)
class Window:
    """The times that are tied and inverted, and the seismic's power spectrum over them.

    `shared_power` is the part that neighbouring traces have in common.
    """

    samples: slice
    axis: TimeAxis
    power: Array
    shared_power: Array

    @property
    def span_ms(self) -> tuple[float, float]:
        return self.axis.start_ms, self.axis.end_ms


def measure_window(seismic: Seismic, top_ms: float, base_ms: float) -> Window:
    samples, path = seismic.axis.within(top_ms, base_ms), seismic.segy.layout.path
    if samples.stop - samples.start < FEWEST_SAMPLES:
        raise InputError(
            path,
            f"the window {top_ms:g} to {base_ms:g} ms holds fewer than {FEWEST_SAMPLES} of its "
            f"samples, which run from {seismic.axis.start_ms:g} to {seismic.axis.end_ms:g} ms",
            "Set window_ms, top first, within those times",
        )
    i, j = np.nonzero(seismic.grid.present)
    chosen = np.linspace(0, len(i) - 1, min(600, len(i))).astype(int)
    i, j = i[chosen], j[chosen]
    own = seismic.volume.traces(i, j)[:, samples]
    beside = seismic.volume.traces(i, np.minimum(j + 1, seismic.grid.shape[1] - 1))[:, samples]
    power = spectra.power(own)
    if not power.any():
        raise InputError(path, f"it is blank from {top_ms:g} to {base_ms:g} ms", "Change window_ms")
    unshared = spectra.power(own - beside) / 2
    return Window(
        samples, seismic.axis.part(samples), power, np.maximum(power - unshared, power / 50)
    )
