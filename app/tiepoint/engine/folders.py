"""Where Tiepoint keeps its own files."""

import os
from pathlib import Path
from typing import Literal

import platformdirs


def user_folder(kind: Literal["config", "data", "cache", "log"]) -> Path:
    """The system's usual place, or a folder under TIEPOINT_HOME if that is set."""
    if home := os.environ.get("TIEPOINT_HOME"):
        return Path(home) / kind
    return Path(getattr(platformdirs, f"user_{kind}_dir")("tiepoint", appauthor=False))
