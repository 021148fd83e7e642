"""Shared by the benchmarks: timing, the yardstick, and a window to work."""

import os
import subprocess
import sys
import time
import tracemalloc
from contextlib import contextmanager

import numpy as np
import scipy.fft

PAPER_CUBE = (134, 125, 201)
# A child's peak starts at its parent's, so a small process stands between.
PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def seconds(work, repeats=1):
    """The best of some runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def yardstick(shape=PAPER_CUBE):
    """One float32 3-D DCT and its inverse, as scipy does them by default."""
    cube = np.random.default_rng(0).standard_normal(shape, np.float32)
    return seconds(lambda: scipy.fft.idctn(scipy.fft.dctn(cube)), 7)


def peak_bytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def run_apart(*arguments):
    """Run the command in a process of its own: its seconds, and its peak resident bytes."""
    start = time.perf_counter()
    command = [sys.executable, "-c", PEAK, sys.executable, "-m", "tiepoint", *map(str, arguments)]
    peak = int(subprocess.run(command, capture_output=True, check=True).stdout.split()[-1])
    return time.perf_counter() - start, peak * (1 if sys.platform == "darwin" else 1024)


def show(what, value, unit, target=None):
    """`target` is the most that is wanted."""
    verdict = (
        "" if target is None else f"target {target:g}: {'met' if value <= target else 'MISSED'}"
    )
    print(f"  {what:64} {value:9.3g} {unit:14} {verdict}", flush=True)


@contextmanager
def at_the_window():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from PyQt5.QtWidgets import QApplication

    from driver import User
    from tiepoint.gui.shell.window import MainWindow

    at_the_window.app = QApplication.instance() or QApplication([])
    window = MainWindow()
    window.show()
    try:
        yield User(window)
    finally:
        window.session.undo.setClean()
        window.close()


@contextmanager
def heartbeat():
    """Yields the list of gaps between turns of the main thread, in seconds."""
    from PyQt5.QtCore import QTimer

    gaps, last = [], [time.perf_counter()]

    def beat():
        gaps.append(time.perf_counter() - last[0])
        last[0] = time.perf_counter()

    timer = QTimer(interval=1, timeout=beat)
    timer.start()
    yield gaps
    timer.stop()
