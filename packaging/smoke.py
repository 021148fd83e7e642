#!/usr/bin/env python3
"""Run the demo with an installed Tiepoint, headless and in a window: smoke.py PROGRAM"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def headless(program: list[str], folder: Path, root: Path = Path("/")) -> None:
    """`folder` is as the program sees it, from inside `root`."""
    subprocess.run([*program, "--version"], check=True)
    subprocess.run([*program, "demo", folder / "demo"], check=True)
    # The second limit is so low that the run goes through Dask and Zarr.
    for out, limit in (("out", "4GB"), ("streamed", "400MB")):
        arguments = (
            folder / "demo" / "demo.tiepoint",
            "--out",
            folder / out,
            "--memory-limit",
            limit,
        )
        subprocess.run([*program, "run", *arguments], check=True)
        written = folder / out if root == Path("/") else root / folder.relative_to("/") / out
        assert json.loads((written / "report.json").read_bytes())["inversion"]["converged"]
        assert "<svg" in (written / "report.html").read_text(encoding="utf-8")


def in_a_window(program: list[str], home: Path, while_open=lambda: None) -> None:
    """It must make the demo, stay up and log no crash. `home` is its TIEPOINT_HOME."""
    window = subprocess.Popen([*program, "--demo"])
    try:
        deadline = time.monotonic() + 120
        while not any(home.rglob("demo.tiepoint")):
            assert window.poll() is None and time.monotonic() < deadline, "the demo did not open"
            time.sleep(0.5)
        time.sleep(12)
        while_open()
        assert window.poll() is None, "the window closed"
        assert not list((home / "log").glob("*")), f"there is a crash log in {home}"
    finally:
        window.kill()
        window.wait()


def smoke(program: str) -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        os.environ["TIEPOINT_HOME"] = str(Path(name) / "home")
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen" if sys.platform == "linux" else "")
        headless([program], Path(name))
        windowed = Path(program).with_name("tiepoint-window.exe")  # which the Start entry opens
        in_a_window([str(windowed) if sys.platform == "win32" else program], Path(name) / "home")


if __name__ == "__main__":
    smoke(sys.argv[1])
