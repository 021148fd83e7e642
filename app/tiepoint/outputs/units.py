"""The unit that depths are exported in."""

from dataclasses import dataclass

from tiepoint.formats.units import FOOT_M
from tiepoint.project.model import Project


@dataclass(frozen=True)
class DepthUnit:
    name: str

    @property
    def word(self) -> str:
        return "feet" if self.name == "ft" else "metres"

    @property
    def per_metre(self) -> float:
        return 1 / FOOT_M if self.name == "ft" else 1.0


def depth_unit(project: Project) -> DepthUnit:
    """As the project says, or else metres."""
    return DepthUnit(project.survey.depth_unit or "m")
