"""Cubes on disk, as Zarr arrays in folders that a later run can take up again."""

import os
import shutil
import threading
import time
import weakref
from collections import OrderedDict
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError

TILE = 64  # traces a side
ABANDONED_S = 3 * 24 * 3600


class Scratch:
    """A (inline, crossline, mode) array, named by all that it depends on.

    Its folder is removed once nothing refers to it, if it has been marked `finished`. An
    interrupted one stays, and is taken up by the next with the same name.
    """

    def __init__(self, home: Path, name: str, shape: tuple[int, int, int], depth: int) -> None:
        import zarr

        self.shape = shape
        try:
            self.folder = _claim(home, name)
            needed = 4 * int(np.prod(shape)) - sum(
                p.stat().st_size for p in self.folder.rglob("*") if p.is_file()
            )
            if (free := shutil.disk_usage(home).free) < 1.05 * needed:
                shutil.rmtree(self.folder)
                raise no_room(home, needed, free)
            path, chunks = (
                self.folder / "cube.zarr",
                (min(TILE, shape[0]), min(TILE**2 // min(TILE, shape[0]), shape[1]), depth),
            )
            if not (path / "zarr.json").exists():
                zarr.create_array(
                    path,
                    shape=shape,
                    chunks=chunks,
                    dtype="f4",
                    compressors=None,
                    config={"write_empty_chunks": True},
                )
            self.array = zarr.open_array(path)
        except OSError as error:
            raise InputError(
                home,
                f"scratch files cannot be written there ({error.strerror})",
                "Choose another scratch folder",
            ) from error
        self._release = weakref.finalize(self, (self.folder / "owner").unlink, missing_ok=True)

    def finished(self) -> None:
        self._release.detach()
        self._release = weakref.finalize(
            self, partial(shutil.rmtree, self.folder, ignore_errors=True)
        )

    def remove(self) -> None:
        self.finished()
        self._release()

    @property
    def tiles(self) -> list[tuple[slice, slice]]:
        tall, wide, _ = self.array.chunks
        rows, columns, _ = self.shape
        return [
            (slice(a, min(a + tall, rows)), slice(b, min(b + wide, columns)))
            for a in range(0, rows, tall)
            for b in range(0, columns, wide)
        ]

    @property
    def layers(self) -> list[slice]:
        depth = self.array.chunks[2]
        return [slice(m, min(m + depth, self.shape[2])) for m in range(0, self.shape[2], depth)]


def no_room(folder: Path, needed: float, free: float) -> InputError:
    cause = f"it has {free / 1e9:.1f} GB free, and this needs {needed / 1e9:.1f} GB"
    return InputError(folder, cause, "Free some space, or choose another folder")


def _claim(home: Path, name: str) -> Path:
    """A folder that no living process owns. Long-abandoned ones are cleared out on the way."""
    import psutil

    def owned(folder: Path) -> bool:
        owner = folder / "owner"
        return owner.exists() and psutil.pid_exists(int(owner.read_text() or 0))

    for old in home.glob("cube-*"):
        if not owned(old) and time.time() - old.stat().st_mtime > ABANDONED_S:
            shutil.rmtree(old, ignore_errors=True)
    folder = next(f for n in count() if not owned(f := home / f"cube-{name}-{n}"))
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "owner").write_text(str(os.getpid()))
    return folder


class TileReader:
    """Indexes a scratch cube by cells as an array would be, keeping the last row of tiles."""

    def __init__(self, scratch: Scratch) -> None:
        self.scratch, self._lock = scratch, threading.Lock()
        self._kept: OrderedDict[tuple[int, int], Array] = OrderedDict()
        self._tall, self._wide, _ = scratch.array.chunks
        self._most = max(scratch.shape[0] // self._tall, scratch.shape[1] // self._wide) + 2

    def _tile(self, a: int, b: int) -> Array:
        with self._lock:
            if (a, b) not in self._kept:
                if len(self._kept) >= self._most:
                    self._kept.popitem(last=False)
                self._kept[a, b] = np.asarray(self.scratch.array.blocks[a, b])
            self._kept.move_to_end((a, b))
            return self._kept[a, b]

    def __getitem__(self, cells: Any) -> Array:
        (a, i), (b, j) = np.divmod(cells[0], self._tall), np.divmod(cells[1], self._wide)
        out, tiles = np.empty((len(i), self.scratch.shape[2]), np.float32), a * 100_000 + b
        wanted = [divmod(int(tile), 100_000) for tile in np.unique(tiles)]
        for row, column in sorted(wanted, key=lambda tile: tile not in self._kept):
            own = tiles == row * 100_000 + column
            out[own] = self._tile(row, column)[i[own], j[own]]
        return out
