"""Rewrite constraints.txt from pyproject.toml, for every system. It needs uv on the PATH."""

import subprocess
from pathlib import Path

HERE = Path(__file__).resolve().parent
FLAGS = ["--universal", "--all-extras", "--no-header", "--no-annotate", "--python-version", "3.11"]

if __name__ == "__main__":
    command = [
        "uv",
        "pip",
        "compile",
        "-q",
        "pyproject.toml",
        *FLAGS,
        "-o",
        HERE / "constraints.txt",
    ]
    subprocess.run(command, cwd=HERE.parent, check=True)
