"""A map that follows a slider: its traces are read once, coarsely and then finely, and held."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tiepoint.steps.interpretation.slabs import Interval, Slab, slab_depth, slabs
from tiepoint.survey.volume import Volume

FIRST_TRACES = 10_000  # for a first picture
LIVE_TRACES = 70_000  # that are measured again at each move of the slider
MOST_TRACES = 1_200_000  # more than a screen can show


@dataclass(frozen=True, eq=False)
class Level:
    """Every `stride`th inline and crossline, for each of some volumes."""

    stride: int
    shape: tuple[int, int]
    slabs: dict[str, list[Slab]]

    @property
    def is_live(self) -> bool:
        return self.shape[0] * self.shape[1] <= LIVE_TRACES


def strides(shape: tuple[int, int], bytes_a_trace: int, most_bytes: float) -> list[int]:
    """Coarse to fine. The last is 1 if every trace fits."""

    def least_for(traces: float) -> int:
        stride = 1
        while -(-shape[0] // stride) * -(-shape[1] // stride) > max(traces, 4):
            stride += 1
        return stride

    finest = least_for(min(MOST_TRACES, most_bytes / bytes_a_trace))
    return sorted(
        {max(least_for(n), finest) for n in (FIRST_TRACES, LIVE_TRACES, MOST_TRACES)}, reverse=True
    )


def levels(volumes: dict[str, Volume], interval: Interval, most_bytes: float) -> Iterator[Level]:
    """Each as soon as it is read."""
    shape = interval.top.twt_ms.shape
    size = 4 * sum(slab_depth(interval, volume.axis) + 6 for volume in volumes.values())
    for stride in strides((shape[0], shape[1]), size, most_bytes):
        i, j = np.mgrid[: shape[0] : stride, : shape[1] : stride]
        read = {
            name: list(slabs(volume, interval, i.ravel(), j.ravel()))
            for name, volume in volumes.items()
        }
        yield Level(stride, i.shape, read)
