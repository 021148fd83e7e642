"""The log of unexpected errors."""

import platform
import traceback
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from tiepoint.engine.folders import user_folder


def log_crash(error: BaseException) -> Path:
    """Returns the log's path. It must not fail, even on a full disk."""
    path = user_folder("log") / "tiepoint.log"
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("a", encoding="utf-8", errors="replace") as file:
            file.write(f"\n{datetime.now():%Y-%m-%d %H:%M:%S} {platform.platform()}\n")
            traceback.print_exception(error, file=file)
    return path
