"""The step that loads the seismic, and measures it over the time window."""

from dataclasses import dataclass

import numpy as np

from tiepoint.formats.segy.options import SegyFile
from tiepoint.formats.segy.reader import Segy, open_segy
from tiepoint.methods import spectra
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError
from tiepoint.survey.grid import Grid
from tiepoint.survey.volume import TimeAxis, Volume
from tiepoint.workflow.folders import user_folder
from tiepoint.workflow.machine import Machine

FEWEST_SAMPLES = 8
MOST_READ_WHOLE = 30_000_000  # samples


@dataclass(frozen=True, eq=False)
class Seismic:
    file: SegyFile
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
    return open_segy(file, user_folder("cache") / "indexes")


def load_seismic(file: SegyFile, segy: Segy, machine: Machine) -> Seismic:
    """A small survey is read whole. A large one is read a slice at a time, as it is wanted."""
    volume, notes = segy.volume, list(segy.notes)
    if not segy.recorded.any():
        raise InputError(file.path, "every trace in it is dead or zero", "Export it again")
    for count, what in (
        (np.sum(volume.grid.present & ~segy.recorded), "dead traces"),
        (segy.blanks, "blank samples"),
    ):
        notes += [
            f"{file.path.name}: {count:,} {what} are masked. The result there comes from their neighbours."
        ] * bool(count)
    samples = volume.grid.present.size * volume.axis.count
    if samples <= MOST_READ_WHOLE and machine.holds(samples, copies=10):
        volume = Volume.of(volume.grid, volume.axis, volume.array())
    return Seismic(file, segy, volume, tuple(notes))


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
