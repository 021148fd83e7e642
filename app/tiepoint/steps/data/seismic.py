"""The steps that open the seismic."""

from dataclasses import dataclass

import numpy as np

from tiepoint.engine.folders import user_folder
from tiepoint.engine.machine import Machine
from tiepoint.engine.step import needs, step
from tiepoint.formats.segy.options import SegyFile
from tiepoint.formats.segy.reader import Segy, open_segy
from tiepoint.methods.misties import corrected
from tiepoint.steps.inputs import required, setting, this_machine
from tiepoint.survey.errors import InputError
from tiepoint.survey.grid import Grid
from tiepoint.survey.volume import TimeAxis, Volume

MOST_READ_WHOLE = 30_000_000  # samples


@dataclass(frozen=True, eq=False)
class Seismic:
    """The survey's traces, with the file that they come from."""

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


@step
def segy(file: SegyFile = required(lambda p: p.seismic)) -> Segy:
    """The file's layout, and where each of its traces stands."""
    return open_segy(file, user_folder("cache") / "indexes")


@step
def is_read_whole(segy: Segy = needs(segy), machine: Machine = this_machine()) -> bool:
    """A small survey is read whole. A large one is read a slice at a time, as it is wanted."""
    samples = segy.recorded.size * segy.axis.count
    return samples <= MOST_READ_WHOLE and machine.holds(samples, copies=10)


@step
def seismic(
    file: SegyFile = required(lambda p: p.seismic),
    segy: Segy = needs(segy),
    whole: bool = needs(is_read_whole),
    correction: tuple[float, float, float] = setting(
        lambda p: (p.dataset.shift_ms, p.dataset.phase_deg, p.dataset.gain)
    ),
) -> Seismic:
    """The traces after any correction of misties, with notes on any that are dead or blank."""
    volume, interval = segy.volume, segy.axis.interval_ms
    if correction != (0, 0, 1):
        volume = volume.mapped(lambda traces, i, j: corrected(traces, interval, *correction))
    notes = list(segy.notes)
    if not segy.recorded.any():
        raise InputError(file.path, "every trace in it is dead or zero", "Export it again")
    for count, what in (
        (np.sum(volume.grid.present & ~segy.recorded), "dead traces"),
        (segy.blanks, "blank samples"),
    ):
        if count:
            notes.append(
                f"{file.path.name}: {count:,} {what} are masked. The result there comes from their neighbours."
            )
    if whole:
        volume = Volume.of(volume.grid, volume.axis, volume.array())
    if _positive_level(volume, segy):
        notes.append(
            f"{file.path.name}: its samples are all positive. Check that it is seismic, and not an attribute."
        )
    return Seismic(file, segy, volume, tuple(notes))


@step
def is_seismic(found: Seismic = needs(seismic)) -> bool:
    """Raises for velocities or impedance, which never change sign and follow no wavelet."""
    if (usual := _positive_level(found.volume, found.segy)) and 1200 < usual < 25_000:
        cause = f"its samples are all positive, about {usual:.0f}, so it is not seismic"
        raise InputError(found.file.path, cause, "Add it as what it is, and invert another file")
    return True


def _positive_level(volume: Volume, segy: Segy) -> float | None:
    """The median sample, if nearly all are positive and the format could have held others."""
    values = volume.sample(50)
    live = values[np.isfinite(values) & (values != 0)]
    is_positive = len(live) > 20 and np.mean(live > 0) > 0.995 and not segy.layout.is_unsigned
    return float(np.median(live)) if is_positive else None
