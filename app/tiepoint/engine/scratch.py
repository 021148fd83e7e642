"""Cubes on disk, as Zarr arrays that a later run can take up again.

Zarr reads an absent chunk as zeros, which for us would be a wrong answer that looks like a right
one. So every chunk is written, each carries a checksum, and reading one that is absent or damaged
raises `ScratchLost`.
"""

import asyncio
import os
import shutil
import threading
import time
import weakref
from collections import OrderedDict
from contextlib import suppress
from functools import partial
from itertools import count, product
from pathlib import Path
from typing import Any

import numpy as np
import zarr
from zarr.codecs import Crc32cCodec
from zarr.storage import LocalStore

from tiepoint.engine.machine import no_room
from tiepoint.survey.arrays import Array
from tiepoint.survey.errors import InputError
from tiepoint.survey.patience import PAUSES_S
from tiepoint.survey.progress import counted

TILE = 64  # traces a side
ABANDONED_S = 3 * 24 * 3600
Tile = tuple[slice, slice]
_claimed: weakref.WeakValueDictionary[Path, "Scratch"] = weakref.WeakValueDictionary()


class ScratchLost(InputError):
    """Part of a cube on disk is missing or damaged."""

    def __init__(self, folder: Path) -> None:
        super().__init__(
            folder,
            "scratch files are missing or damaged: they were deleted, or written by a Dask worker "
            "that does not share this folder",
            "Run again, with a scratch folder that is left alone and that every worker can reach",
        )

    def __reduce__(self) -> Any:
        return ScratchLost, (self.source,)


class _StrictStore(LocalStore):
    async def get(self, key: str, prototype: Any = None, byte_range: Any = None) -> Any:
        found = await super().get(key, prototype, byte_range)
        if found is None and key.startswith("c/"):
            raise FileNotFoundError(key)
        return found


class _PatientStore(LocalStore):
    """Zarr renames each chunk into place, which Windows refuses while a virus scanner reads it."""

    async def set(self, key: str, value: Any) -> None:
        for pause in PAUSES_S:
            with suppress(PermissionError):
                return await super().set(key, value)
            await asyncio.sleep(pause)
        return await super().set(key, value)


class DiskCube:
    """An (inline, crossline, mode) array in a folder, in tiles of traces and layers of modes.

    Like an array, it is read as `cube[:, :, layer]`, or by cells as `cube[i, j]`, for which the
    last two rows of tiles are kept. It can be sent to a Dask worker.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._reader = zarr.open_array(_StrictStore(path, read_only=True), mode="r", zarr_format=3)
        self._writer = zarr.open_array(_PatientStore(path), mode="r+").with_config(
            {"write_empty_chunks": True}
        )
        self.shape, self.dtype = self._reader.shape, self._reader.dtype
        self.nbytes = int(self._reader.nbytes)
        self._damaged, self._lock = False, threading.Lock()
        self._tiles: OrderedDict[tuple[int, int], Array] = OrderedDict()

    def __getstate__(self) -> dict[str, Any]:
        local = ("_lock", "_tiles", "_release")
        return {name: value for name, value in vars(self).items() if name not in local}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _lock=threading.Lock(), _tiles=OrderedDict())

    def _runs(self, axis: int) -> list[slice]:
        size, step = self.shape[axis], self._reader.chunks[axis]
        return [slice(start, min(start + step, size)) for start in range(0, size, step)]

    @property
    def tiles(self) -> list[Tile]:
        return list(product(self._runs(0), self._runs(1)))

    @property
    def layers(self) -> list[slice]:
        return self._runs(2)

    def _files(self, region: tuple[slice, ...]) -> list[Path]:
        numbers = [
            range(part.indices(size)[0] // step, -(-part.indices(size)[1] // step))
            for part, size, step in zip(
                (*region, *[slice(None)] * 3), self.shape, self._reader.chunks
            )
        ]
        return [self.path / "c" / str(a) / str(b) / str(m) for a, b, m in product(*numbers)]

    def has(self, *region: slice) -> bool:
        """Whether every chunk of a region, or with none of the whole cube, is on the disk."""
        return all(map(os.path.exists, self._files(region)))

    @property
    def is_intact(self) -> bool:
        return not self._damaged and self.has()

    def __setitem__(self, region: tuple[slice, ...], values: Array) -> None:
        try:
            self._writer[region] = values
        except OSError as error:
            cause = f"scratch files cannot be written there ({error.strerror})"
            raise InputError(self.path.parent, cause, "Choose another scratch folder") from error
        self._tiles.clear()

    def __getitem__(self, where: Any) -> Array:
        return self._read(where) if isinstance(where[0], slice) else self._at_cells(*where)

    def _read(self, region: tuple[slice, ...]) -> Array:
        try:
            return np.asarray(self._reader[region])
        except (OSError, ValueError) as error:
            self._damaged = True
            for file in self._files(region):  # so that a resumed run writes them again
                with suppress(OSError):
                    file.unlink()
            raise ScratchLost(self.path.parent) from error

    def _tile(self, a: int, b: int) -> Array:
        rows, columns = self._runs(0), self._runs(1)
        with self._lock:
            if (a, b) not in self._tiles:
                if len(self._tiles) > 2 * max(len(rows), len(columns)):
                    self._tiles.popitem(last=False)
                self._tiles[a, b] = self._read((rows[a], columns[b]))
            self._tiles.move_to_end((a, b))
            return self._tiles[a, b]

    def _at_cells(self, i: Array, j: Array) -> Array:
        (a, i), (b, j) = (np.divmod(n, step) for n, step in zip((i, j), self._reader.chunks))
        out, tiles = np.empty((len(i), self.shape[2]), self.dtype), a * 1_000_000 + b
        wanted = [divmod(int(tile), 1_000_000) for tile in np.unique(tiles)]
        for row, column in sorted(wanted, key=lambda tile: tile not in self._tiles):
            own = tiles == row * 1_000_000 + column
            out[own] = self._tile(row, column)[i[own], j[own]]
        return out

    def copy_to(self, path: Path) -> None:
        """By hard links where the disk allows, which take no time and no space."""
        for file in counted("Keeping the result", [self.path / "zarr.json", *self._files(())]):
            target = path / file.relative_to(self.path)
            target.parent.mkdir(parents=True, exist_ok=True)
            try:
                target.hardlink_to(file)
            except OSError:
                shutil.copyfile(file, target)


class Scratch(DiskCube):
    """A cube in the scratch folder `home`, named by all that it depends on. `depth` modes make a layer.

    Its folder is removed once nothing refers to it, if it has been marked `finished`. An
    interrupted one stays, and is taken up by the next with the same name.
    """

    def __init__(
        self,
        home: Path,
        name: str,
        shape: tuple[int, int, int],
        depth: int,
        dtype: str = "f4",
        tile: tuple[int, int] | None = None,
    ) -> None:
        try:
            self.folder = _claim(home, name)
            _claimed[self.folder] = self
            written = sum(p.stat().st_size for p in self.folder.rglob("*") if p.is_file())
            needed = np.dtype(dtype).itemsize * int(np.prod(shape)) - written
            if (free := shutil.disk_usage(home).free) < 1.05 * needed:
                shutil.rmtree(self.folder)
                raise no_room(home, needed, free)
            path, tall = self.folder / "cube.zarr", min(TILE, shape[0])
            if not (path / "zarr.json").exists():
                chunks = *(tile or (tall, min(TILE**2 // tall, shape[1]))), min(depth, shape[2])
                zarr.create_array(
                    _PatientStore(path),
                    shape=shape,
                    chunks=chunks,
                    dtype=dtype,
                    compressors=Crc32cCodec(),
                    overwrite=True,
                )
            super().__init__(path)
        except OSError as error:
            cause = f"scratch files cannot be written there ({error.strerror})"
            raise InputError(home, cause, "Choose another scratch folder") from error
        self._release = weakref.finalize(self, (self.folder / "owner").unlink, missing_ok=True)

    def finished(self) -> None:
        """From now on it is removed, and not kept to be resumed, once nothing refers to it."""
        self._release.detach()
        self._release = weakref.finalize(
            self, partial(shutil.rmtree, self.folder, ignore_errors=True)
        )

    def remove(self) -> None:
        self.finished()
        self._release()


def _claim(home: Path, name: str) -> Path:
    """A folder that no living process owns. Long-abandoned ones are cleared out on the way."""
    import psutil

    def owned(folder: Path) -> bool:
        owner = folder / "owner"
        return owner.exists() and psutil.pid_exists(int(owner.read_text() or 0))

    for old in home.glob("cube-*"):
        if not owned(old) and time.time() - old.stat().st_mtime > ABANDONED_S:
            shutil.rmtree(old, ignore_errors=True)
    # One that lost its folder may yet be collected, and must not take its successor's with it.
    folder = next(
        f for n in count() if not owned(f := home / f"cube-{name}-{n}") and f not in _claimed
    )
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "owner").write_text(str(os.getpid()))
    return folder
