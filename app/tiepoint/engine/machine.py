"""What a study may use. It belongs to the computer, and so is never saved in a project."""

import os
import re
import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from tiepoint.engine.folders import user_folder
from tiepoint.survey.errors import InputError

LEAST_BYTES = 400_000_000
OVERHEAD_BYTES = 450_000_000  # the program, and the working arrays that do not grow with a survey
MOST_IN_MEMORY = 120_000_000  # samples; beyond this, streaming is as quick


@dataclass(frozen=True)
class Machine:
    """`scheduler` is a dask.distributed address, whose workers must see the same files."""

    memory_bytes: int | None = None
    scheduler: str | None = None
    scratch: Path | None = None

    @property
    def budget(self) -> int:
        """The limit, or else half of the memory that the system allows."""
        return self.memory_bytes or min(_installed_bytes(), *_caps()) // 2

    @property
    def scratch_folder(self) -> Path:
        return (
            self.scratch.absolute() if self.scratch else user_folder("cache")
        ) / "tiepoint-scratch"

    def holds(self, samples: int, copies: int) -> bool:
        """Whether so many float32 copies of a cube may be kept in memory."""
        fits = 4 * samples * copies <= max(self.budget - OVERHEAD_BYTES, 20_000_000)
        return fits and samples <= MOST_IN_MEMORY and not self.scheduler

    def check_memory(self) -> None:
        """Raises if the process has outgrown the limit in spite of the plan."""
        if not self.memory_bytes:
            return
        import psutil

        try:
            if (held := psutil.Process().memory_info().rss) > 0.8 * self.memory_bytes:
                give_back_memory()
                held = psutil.Process().memory_info().rss
        except (psutil.Error, OSError):  # there is no /proc, as in some containers
            return
        if held > self.memory_bytes:
            cause = f"this survey cannot be worked on within {self.budget / 1e6:,.0f} MB"
            raise InputError("The memory limit", cause, "Raise it, or choose a sub-volume")


def give_back_memory() -> None:
    """The GNU C library keeps what each thread has freed, which after a stage can be half the limit."""
    if sys.platform == "linux":
        import ctypes

        with suppress(AttributeError):  # another C library
            ctypes.CDLL(None).malloc_trim(0)


def no_room(folder: Path, needed: float, free: float) -> InputError:
    """The error for a disk that is too full. The sizes are in bytes."""
    cause = f"it has {free / 1e9:.1f} GB free, and this needs {needed / 1e9:.1f} GB"
    return InputError(folder, cause, "Free some space, or choose another folder")


def no_memory(remedy: str) -> InputError:
    """The error for a `MemoryError`."""
    return InputError(
        "This computer",
        "it ran out of memory",
        f"{remedy}, close other programs, or choose a sub-volume or a shorter window",
    )


def _caps() -> list[int]:
    """What a container, or a limit on the address space, leaves this process."""
    out = [sys.maxsize]
    if sys.platform == "linux":
        import resource

        out += [limit for limit in resource.getrlimit(resource.RLIMIT_AS) if limit > 0]
        with suppress(OSError, ValueError):
            out.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return out


def _installed_bytes() -> int:
    if sys.platform != "win32":  # unlike psutil, this needs no /proc
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    import psutil

    return int(psutil.virtual_memory().total)


def parse_size(text: str) -> int:
    """ "2GB", "1.5 GiB" and "800M" in bytes."""
    found = re.fullmatch(r"\s*(\d+\.?\d*)\s*([kmgt]?)(i?)b?\s*", text.lower())
    if not found:
        raise InputError(
            "The memory limit", f"{text!r} is not a size", "Write it like 2GB or 800MB"
        )
    size = float(found[1]) * (1024 if found[3] else 1000) ** (
        "kmgt".find(found[2]) + 1 if found[2] else 0
    )
    if size < LEAST_BYTES:
        raise InputError(
            "The memory limit",
            f"{text} is too little to run in",
            f"Give at least {LEAST_BYTES // 10**6}MB",
        )
    return int(size)
