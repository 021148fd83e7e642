"""The ways in which a step names a part of the project as its input.

Select only what the step uses. It is computed again whenever the selected value changes.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from tiepoint.engine.machine import Machine
from tiepoint.engine.step import given
from tiepoint.project.model import HorizonEntry, Project, WellEntry
from tiepoint.survey.errors import NoInput

T = TypeVar("T")


def setting(select: Callable[[Project], T]) -> T:
    """A part of the project."""
    return given(lambda study, _: select(study.project))


def required(select: Callable[[Project], T | None]) -> T:
    """A part of the project without which the step has nothing to work on."""
    return given(lambda study, _: _present(select(study.project)))


def of_well(select: Callable[[WellEntry], T]) -> T:
    """A part of one well's entry. A step with such an input has a result for each well."""
    return given(lambda study, name: select(study.project.well(name)), per_item=True)


def of_horizon(select: Callable[[HorizonEntry], T]) -> T:
    """A part of one horizon's entry. A step with such an input has a result for each horizon."""
    return given(lambda study, name: select(study.project.horizon(name)), per_item=True)


def of_entry(table: str, select: Callable[[Any], T]) -> T:
    """A part of one map, property or case. A step with such an input has a result for each."""
    return given(lambda study, name: select(study.project.entry(table, name)), per_item=True)


def only_if(applies: Callable[[Project], object]) -> bool:
    """Ends the step, before its later inputs are read, in a project that it does not apply to."""
    return setting(lambda project: _check(applies(project)))


def for_wells(applies: Callable[[WellEntry], object]) -> bool:
    """Ends the step, before its later inputs are read, for a well that it does not apply to."""
    return of_well(lambda entry: _check(applies(entry)))


def for_horizons(applies: Callable[[HorizonEntry], object]) -> bool:
    """Ends the step, before its later inputs are read, for a horizon that it does not apply to."""
    return of_horizon(lambda entry: _check(applies(entry)))


def chosen_seed() -> int:
    """The number of the realisation that is asked for."""
    return cast(int, given(lambda _, seed: seed, per_item=True))


def this_machine() -> Machine:
    """For the steps that decide what fits in memory. No other result depends on the machine."""
    return cast(Machine, given(lambda study, _: study.machine))


def _present(value: T | None) -> T:
    if value is None:
        raise NoInput
    return value


def _check(applies: object) -> bool:
    if not applies:
        raise NoInput
    return True
