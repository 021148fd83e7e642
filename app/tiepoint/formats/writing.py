"""Writing files so that a crash or a full disk never leaves half of one."""

import csv
import glob
import io
import os
import re
import secrets
import shutil
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from tiepoint.survey.errors import InputError

_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A new file that takes the place of `path` only once it is whole and on the disk."""
    target = path.resolve()
    partial = target.with_name(f".{target.name[:80]}.{secrets.token_hex(4)}.partial")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        for left in target.parent.glob(
            f".{glob.escape(target.name[:80])}.*.partial"
        ):  # by a killed writer
            with suppress(OSError):
                if time.time() - left.stat().st_mtime > 600:
                    left.unlink()
        with partial.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, partial)
        partial.replace(target)
    except OSError as error:
        cause = f"it could not be written ({error.strerror}); any earlier file is unchanged"
        raise InputError(path, cause, "Free some space, or choose another folder") from error
    finally:
        with suppress(OSError):
            partial.unlink()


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
