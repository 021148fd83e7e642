"""Writing files so that a crash or a full disk never leaves half of one."""

import csv
import errno
import io
import os
import platform
import re
import secrets
import shutil
import time
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from tiepoint.survey.errors import InputError
from tiepoint.survey.patience import patiently

_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


_PARTIAL = re.compile(r"\..+\.(?:(?P<host>[0-9a-f]{8})-(?P<pid>\d{1,9})-)?[0-9a-f]{8}\.partial")
_HOST = f"{zlib.crc32(platform.node().encode()):08x}"
ABANDONED_S = 600


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A new file that takes the place of `path` only once it is whole and on the disk."""
    target, is_whole = Path(os.path.realpath(path)), False
    mark = f"{_HOST}-{os.getpid()}-{secrets.token_hex(4)}"
    partial = target.with_name(f".{target.name[:50]}.{mark}.partial")
    refuse_read_only(path)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        clear_partials(target.parent)
        with partial.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):  # it is new, or the drive has no permissions
            shutil.copymode(target, partial)
        is_whole = True
        patiently(lambda: partial.replace(target))
    except OSError as error:
        cause = f"it could not be written ({error.strerror}); any earlier file is unchanged"
        raise InputError(
            path, cause, _remedy(error, is_whole and os.path.isfile(target))
        ) from error
    finally:
        with suppress(OSError):
            partial.unlink()


def _remedy(error: OSError, was_replacing: bool) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "Free some space, or choose another folder"
    if isinstance(error, PermissionError) and was_replacing:
        return "Close it in the program that has it open, such as Excel, or choose another name"
    return "Choose another name, in a folder that you may write in"


def refuse_read_only(path: Path) -> None:
    """A rename would replace a file that its owner has protected, so that is checked first."""
    with suppress(OSError):
        if path.is_file() and not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
            remedy = "Choose another name, or make it writable"
            raise InputError(path, "it is read-only, and is left as it is", remedy)


def clear_partials(folder: Path) -> None:
    """Removes what a killed Tiepoint left: at once if it ran here, or else once it has lain a while."""
    with suppress(OSError):
        for left in filter(None, (_PARTIAL.fullmatch(file.name) for file in folder.iterdir())):
            import psutil

            with suppress(OSError):
                is_old = time.time() - (folder / left[0]).stat().st_mtime > ABANDONED_S
                if not psutil.pid_exists(int(left["pid"])) if left["host"] == _HOST else is_old:
                    (folder / left[0]).unlink()


def write_text(path: Path, text: str) -> None:
    """Writes UTF-8, replacing any earlier file atomically."""
    with replacing(path) as file:
        file.write(text.encode("utf-8"))


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Missing numbers are empty cells. Text that a spreadsheet would run is quoted as text."""
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(
        [as_cell(value) for value in row] for row in (header, *rows)
    )
    write_text(path, buffer.getvalue())


def as_cell(value: Any) -> str:
    """A value as CSV text: empty if missing, and led by ' if a spreadsheet would run it."""
    if isinstance(value, str):
        return f"'{value}" if value.lstrip().startswith(tuple("=+-@")) else value
    return f"{value:.10g}" if value is not None and np.isfinite(value) else ""


def file_names(names: Iterable[str]) -> dict[str, str]:
    """For each name, one that is safe on every system and differs from the rest in any case."""
    out: dict[str, str] = {}
    for name in names:
        stem = re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", name).strip(" .")
        stem = stem.encode()[:120].decode(errors="ignore") or "unnamed"
        stem = f"_{stem}" if _RESERVED.fullmatch(stem) else stem
        taken = {used.casefold() for used in out.values()}
        unique = stem
        count = 1
        while unique.casefold() in taken:
            count += 1
            unique = f"{stem} ({count})"
        out[name] = unique
    return out
