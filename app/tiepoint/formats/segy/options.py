"""What the user can say about a SEG-Y file, where its headers are silent or wrong."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

from tiepoint.survey.bounds import Between, Positive

Byte = Annotated[int, Between(1, 239)]
SampleFormat = Literal["ibm", "ieee", "int32", "int16", "int8"]


@dataclass(frozen=True)
class SegyFile:
    """Bytes count from 1. `inlines`, `crosslines` and `times_ms` choose a sub-volume."""

    path: Path
    inline_byte: Byte | None = None
    crossline_byte: Byte | None = None
    number_width: Literal[2, 4] = 4
    x_byte: Byte | None = None
    y_byte: Byte | None = None
    coordinate_scalar: float | None = None
    coordinate_unit: Literal["m", "ft"] | None = None
    byte_order: Literal["big", "little"] | None = None
    sample_format: SampleFormat | None = None
    samples: Annotated[int, Between(1, 1_000_000)] | None = None
    interval_ms: Positive | None = None
    start_ms: float | None = None
    geometry: Literal["line", "cube"] | None = None
    domain: Literal["time", "depth"] | None = None
    complete_traces_only: bool = False
    inlines: tuple[int, int] | None = None
    crosslines: tuple[int, int] | None = None
    times_ms: tuple[float, float] | None = None
