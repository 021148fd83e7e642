"""The one accessor for the files that ship with Tiepoint."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any


def resource(name: str) -> Path:
    return Path(__file__).parent / name


@cache
def lookup(name: str) -> dict[str, Any]:
    """The contents of the shipped table `name`.toml."""
    return tomllib.loads(resource(f"{name}.toml").read_text(encoding="utf-8"))
