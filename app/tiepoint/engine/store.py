"""Results on disk, so that a project reopens on its last one. Any of it may be deleted at any time."""

import shutil
import time
import uuid
import zipfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from tiepoint.engine.digest import program_digest
from tiepoint.engine.folders import user_folder
from tiepoint.survey.errors import InputError
from tiepoint.survey.patience import patiently

T = TypeVar("T")
MOST_BYTES = 4_000_000_000
MOST_RESULTS = 30
MOST_OF_FREE_SPACE = 0.2
ABANDONED_S = 3600  # a half-written result this old was left by a killed program
_DAMAGE = (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile, NotImplementedError)


class Store:
    """A folder for each result, named by its key. The least recently used go first.

    It only saves time, so nothing here raises: what cannot be written or read is not kept.
    """

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder or user_folder("cache") / "results"

    def _place(self, key: str) -> Path:
        return self.folder / f"{key}-{program_digest()}"

    def load(self, key: str, read: Callable[[Path], T]) -> T | None:
        """What `read` makes of the result's folder; None if it is absent or damaged."""
        place = self._place(key)
        try:
            if place.is_dir():
                result = read(place)
                place.touch()
                return result
        except _DAMAGE:
            shutil.rmtree(place, ignore_errors=True)
        return None

    def save(self, key: str, size: int, write: Callable[[Path], None]) -> None:
        """`write` fills a folder with about `size` bytes. It gets its name only when it is whole."""
        place, partial = self._place(key), self.folder / f"partial-{uuid.uuid4().hex}"
        try:
            with suppress(OSError, InputError):
                if place.is_dir():
                    place.touch()
                    return
                partial.mkdir(parents=True)
                room = min(MOST_BYTES, MOST_OF_FREE_SPACE * shutil.disk_usage(self.folder).free)
                if size <= room:
                    self._make_room(room - size)
                    write(partial)
                    patiently(lambda: partial.rename(place))
        finally:
            shutil.rmtree(partial, ignore_errors=True)

    def _make_room(self, room: float) -> None:
        count = 0
        for place in sorted(self.folder.iterdir(), key=lambda p: -p.stat().st_mtime_ns):
            if place.name.startswith("partial-"):
                outdated = time.time() - place.stat().st_mtime > ABANDONED_S
            else:
                room -= sum(file.stat().st_size for file in place.rglob("*") if file.is_file())
                count += 1
                outdated = room < 0 or count >= MOST_RESULTS
            if outdated:
                shutil.rmtree(place, ignore_errors=True)


def save_arrays(folder: Path, cube: Any, **arrays: Any) -> None:
    """A cube, in memory or on disk, and some small arrays. A zip file checks its own content."""
    if isinstance(cube, np.ndarray):
        arrays["cube"] = cube
    else:
        cube.copy_to(folder / "cube.zarr")
    np.savez(folder / "arrays.npz", **arrays)


def load_arrays(folder: Path) -> dict[str, Any]:
    """What `save_arrays` wrote, with the cube as "cube"."""
    with np.load(folder / "arrays.npz", allow_pickle=False) as file:
        arrays = dict(file)
    if "cube" not in arrays:
        from tiepoint.engine.scratch import DiskCube, ScratchLost  # Zarr is slow to import

        arrays["cube"] = DiskCube(folder / "cube.zarr")
        if not arrays["cube"].is_intact:
            raise ScratchLost(folder)
    return arrays
