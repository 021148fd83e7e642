"""Trying again. Windows refuses to rename a file while a virus scanner reads it, which is soon over."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

T = TypeVar("T")
PAUSES_S = 0.02, 0.05, 0.1, 0.2, 0.4, 0.8, 1.0


def patiently(action: Callable[[], T]) -> T:
    """The last refusal is raised."""
    for pause in PAUSES_S:
        with suppress(PermissionError):
            return action()
        time.sleep(pause)
    return action()
