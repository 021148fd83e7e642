"""Whole-survey arrays that do not fit in memory: making them, and working through them."""

import shutil
import uuid
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

import numpy as np

from tiepoint.engine.digest import program_digest
from tiepoint.engine.machine import OVERHEAD_BYTES, Machine, no_room
from tiepoint.engine.scratch import DiskCube, Scratch, ScratchLost
from tiepoint.engine.tasks import run_tasks, threads
from tiepoint.survey.arrays import Array

T = TypeVar("T")
MOST_MODES = 32  # in a layer


@dataclass(frozen=True)
class DiskWorkspace:
    """For cubes over a grid of `shape` traces. With a `name`, an interrupted cube is resumed."""

    machine: Machine
    shape: tuple[int, int]
    name: str | None = None

    @property
    def _depth(self) -> int:
        """How many modes each task takes at once. It holds about three copies of them."""
        spare = max(self.machine.budget - OVERHEAD_BYTES, 40_000_000) / 2 / threads(self.machine)
        return int(np.clip(spare / (12 * np.prod(self.shape)), 1, MOST_MODES))

    def _scratch(self, count: int, name: str | None, dtype: str = "f4") -> Scratch:
        label = f"{name}-{program_digest()}-{self._depth}" if name else uuid.uuid4().hex
        cube = Scratch(self.machine.scratch_folder, label, (*self.shape, count), self._depth, dtype)
        if not name:
            cube.finished()
        return cube

    def blank(self, count: int) -> DiskCube:
        """A cube of `count` modes in double precision, with nothing written yet."""
        return self._scratch(count, None, "f8")

    def map(self, doing: str, task: Callable[[slice], T], layers: Sequence[slice]) -> list[T]:
        return run_tasks(self.machine, doing, task, layers)

    def by_layers(self, doing: str, count: int, values: Callable[[slice], Array]) -> DiskCube:
        """A new cube, from the `values` of each layer of modes."""
        cube = self._scratch(count, self.name)
        regions = [(slice(None), slice(None), layer) for layer in cube.layers]
        self._fill(doing, cube, regions, lambda region: values(region[2]))
        cube.finished()
        return cube

    def by_tiles(
        self,
        doing: str,
        count: int,
        size: tuple[int, int],
        values: Callable[[tuple[slice, slice]], Array],
    ) -> DiskCube:
        """A new cube, from the `values` of each tile of `size` traces."""
        label = f"{self.name}-{program_digest()}"
        cube = Scratch(self.machine.scratch_folder, label, (*self.shape, count), count, tile=size)
        self._fill_tiles(doing, cube, values, more=0)
        cube.finished()
        return cube

    def by_traces(
        self, doing: str, count: int, traces: Callable[[Array, Array], Array], more: int
    ) -> Scratch:
        """A new cube, from its `traces` at given cells, if there is room for `more` of its size too.

        It is kept for a later run to resume from, until it is marked `finished`.
        """
        cube = self._scratch(count, self.name)
        self._fill_tiles(doing, cube, partial(_tile_of, traces), more)
        return cube

    def _fill_tiles(
        self, doing: str, cube: Scratch, values: Callable[[Any], Array], more: int
    ) -> None:
        left = np.mean([not cube.has(*tile) for tile in cube.tiles])
        needed = cube.nbytes * (more + left)
        if (free := shutil.disk_usage(cube.folder).free) < needed:
            cube.remove()
            raise no_room(self.machine.scratch_folder, needed, free)
        self._fill(doing if left == 1 else f"{doing}, resumed", cube, cube.tiles, values)

    def _fill(
        self, doing: str, cube: Scratch, regions: Sequence[Any], values: Callable[[Any], Array]
    ) -> None:
        waiting = [region for region in regions if not cube.has(*region)]
        run_tasks(self.machine, doing, partial(_write, cube, values), waiting)
        if not cube.has():  # a worker wrote them to a disk of its own
            raise ScratchLost(cube.folder)


def _write(cube: DiskCube, values: Callable[[Any], Array], region: Any) -> None:
    cube[region] = values(region)


def _tile_of(traces: Callable[[Array, Array], Array], tile: tuple[slice, slice]) -> Array:
    i, j = np.mgrid[tile]
    parts = [traces(*cells) for cells in zip(*(np.array_split(v.ravel(), 4) for v in (i, j)))]
    return np.vstack(parts).reshape(*i.shape, -1)
