"""Tiepoint's public Python names. Nothing outside `__all__` is public."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tiepoint.methods.depth.bending import correct_to_wells
    from tiepoint.methods.inversion.invert import Inversion, invert
    from tiepoint.methods.inversion.priors import FirstDifference
    from tiepoint.outputs.python import open_project
    from tiepoint.survey.errors import InputError
    from tiepoint.survey.well import WellSamples

__all__ = [
    "FirstDifference",
    "InputError",
    "Inversion",
    "WellSamples",
    "correct_to_wells",
    "invert",
    "open_project",
]

# Imported on first use, so that the window and `--help` do not wait for scipy.
_HOMES = {
    "FirstDifference": "methods.inversion.priors",
    "InputError": "survey.errors",
    "Inversion": "methods.inversion.invert",
    "WellSamples": "survey.well",
    "correct_to_wells": "methods.depth.bending",
    "invert": "methods.inversion.invert",
    "open_project": "outputs.python",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'tiepoint' has no attribute {name!r}")
    return getattr(import_module(f"tiepoint.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
