"""The step that reads the project's fault sticks."""

from tiepoint.engine.step import step
from tiepoint.formats.faults import FaultFile, Sticks, read_sticks
from tiepoint.steps.inputs import setting


@step
def faults(files: tuple[FaultFile, ...] = setting(lambda p: p.faults)) -> Sticks:
    """Those of every file, by fault."""
    read = [read_sticks(file) for file in files]
    named = {name: sticks for one in read for name, sticks in one.faults.items()}
    return Sticks(named, tuple(note for one in read for note in one.notes))
