"""Limits on a setting, stated with its type so that the project file can hold values to them."""

from dataclasses import dataclass
from typing import Annotated


@dataclass(frozen=True)
class Between:
    """The closed range that a setting must lie in, for use in `Annotated`."""

    low: float
    high: float

    def requirement(self, value: float) -> str | None:
        """What a value must be, if it is not."""
        if self.low <= value <= self.high:
            return None
        return "above zero" if 0 < self.low < 1e-20 else f"from {self.low:g} to {self.high:g}"


Positive = Annotated[float, Between(1e-30, 1e30)]
