"""The step that gives each fault its surface."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from tiepoint.engine.step import given, needs, step
from tiepoint.formats.faults import FaultFile, Sticks, read_sticks
from tiepoint.methods.faults.surface import FaultSurface
from tiepoint.project.tables import FaultEntry
from tiepoint.steps.data.seismic import segy
from tiepoint.steps.inputs import setting
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError, NoInput


@dataclass(frozen=True, eq=False)
class Faults:
    """Every fault's sticks, as rows of X, Y and time; and the surfaces of those that have enough."""

    sticks: dict[str, list[Array]]
    surfaces: tuple[FaultSurface, ...]
    notes: tuple[str, ...]
    in_files: frozenset[str]


def _file_of(entry: FaultEntry) -> FaultFile:
    return FaultFile(**{key: getattr(entry, key) for key in FaultFile.__dataclass_fields__})


@step
def fault_files(
    files: tuple[FaultFile, ...] = setting(
        lambda p: tuple(_file_of(f) for f in p.faults if f.path)
    ),
) -> Sticks:
    """Those of every file, by fault."""
    read = [read_sticks(file) for file in files]
    named = {name: sticks for one in read for name, sticks in one.faults.items()}
    return Sticks(named, tuple(note for one in read for note in one.notes))


def _first_unit(study: Any, _: object) -> float:
    with suppress(InputError, NoInput):  # it is told by the seismic's own step
        return float(next(iter(study.datasets().values()), study)[segy].placed.grid.unit_m)
    return 1.0


@step
def map_unit(unit_m: float = given(_first_unit)) -> float:
    """Its length in metres: that of the first data set."""
    return unit_m


@step
def faults(
    read: Sticks = needs(fault_files),
    picked: tuple[FaultEntry, ...] = setting(lambda p: tuple(f for f in p.faults if not f.path)),
    unit_m: float = needs(map_unit),
) -> Faults:
    """The user's sticks take the place of a file's fault of the same name. With none, they hide it."""
    own = {entry.name: [np.array(stick) for stick in entry.sticks if stick] for entry in picked}
    sticks = {
        name: found
        for name, found in (read.faults | own).items()
        if found or name not in read.faults
    }
    surfaces = (FaultSurface.through(name, found, unit_m) for name, found in sticks.items())
    return Faults(sticks, tuple(filter(None, surfaces)), read.notes, frozenset(read.faults))


@step
def fault_surfaces(found: Faults = needs(faults)) -> tuple[FaultSurface, ...]:
    """Those alone."""
    return found.surfaces
