"""Slow work on a worker thread, with progress, Stop, and newer requests replacing older ones."""

import os
import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from time import monotonic
from typing import Any

from PyQt5.QtCore import QObject, Qt, pyqtSignal

from tiepoint.survey.progress import Cancelled, listening

# A job that has been replaced may still finish within this long of its start. Without that, no
# answer would ever arrive while a slider keeps moving.
GRACE_S = 0.6


@dataclass
class Job:
    name: str
    work: Callable[[], Any]
    done: Callable[[Any], None] | None
    failed: Callable[[Exception], None]
    deadline: float = float("inf")
    started: float = 0.0


class JobRunner(QObject):
    """Runs jobs one at a time, in order. Callbacks and signals arrive on the main thread."""

    progressed = pyqtSignal(str, object)
    busy_changed = pyqtSignal()
    _posted = pyqtSignal(object)

    def __init__(
        self, failed: Callable[[Exception], None], parent: QObject, urgent: bool = False
    ) -> None:
        super().__init__(parent)
        self._failed, self._closed, self._open = failed, False, 0
        self._urgent = urgent  # whether the user is waiting on each job, as for a slice
        self._waiting: dict[str, Job] = {}
        self._running: Job | None = None
        self._wake = threading.Condition()
        self._posted.connect(self._deliver, Qt.QueuedConnection)
        self._thread = threading.Thread(target=self._serve, name="tiepoint-jobs", daemon=True)
        # Qt gives up the GIL at every call, and would wait 5 ms to have it back from a busy worker.
        sys.setswitchinterval(2e-4)
        self._thread.start()

    @property
    def busy(self) -> bool:
        return self._open > 0

    def submit(
        self,
        name: str,
        work: Callable[[], Any],
        done: Callable[[Any], None] | None = None,
        failed: Callable[[Exception], None] | None = None,
    ) -> None:
        """Replaces any waiting job of the same name, and cuts short a running one."""
        with self._wake:
            self._open += name not in self._waiting
            self._waiting[name] = Job(name, work, done, failed or self._failed)
            if self._running and self._running.name == name:
                self._running.deadline = min(
                    self._running.deadline, self._running.started + GRACE_S
                )
            self._wake.notify()
        self.busy_changed.emit()

    def cancel(self, name: str) -> None:
        with self._wake:
            self._open -= self._waiting.pop(name, None) is not None
            if self._running and self._running.name == name:
                self._running.deadline = 0

    def post(self, call: Callable[..., Any], *arguments: Any) -> None:
        """From a job: have the main thread make this call."""
        self._posted.emit(partial(call, *arguments))

    def stop(self) -> None:
        with self._wake:
            self._open -= len(self._waiting)
            self._waiting.clear()
            if self._running:
                self._running.deadline = 0
        self.busy_changed.emit()

    def close(self) -> None:
        """Stops, and waits for the thread. Nothing is delivered afterwards."""
        with self._wake:
            self._closed = True
            self._wake.notify()
        self.stop()
        self._thread.join()

    def _deliver(self, call: Callable[[], None]) -> None:
        if not self._closed:
            call()

    def _finish(self, callback: Callable[[Any], None] | None, outcome: Any) -> None:
        try:
            if callback:
                callback(outcome)
        finally:
            self._open -= 1
            self.busy_changed.emit()

    def _serve(self) -> None:
        # On Linux niceness is a thread's own, so the window can be let go first.
        if sys.platform == "linux" and not self._urgent:
            os.nice(5)
        while True:
            with self._wake:
                self._running = None
                self._wake.wait_for(lambda: self._waiting or self._closed)
                if self._closed:
                    return
                self._running = self._waiting.pop(next(iter(self._waiting)))
                self._running.started = monotonic()
            self._run(self._running)

    def _run(self, job: Job) -> None:
        told = job.started

        def listen(text: str, fraction: float | None) -> None:
            nonlocal told
            if monotonic() > job.deadline:
                raise Cancelled
            if monotonic() > told + 0.05:
                told = monotonic()
                self.post(self.progressed.emit, text, fraction)

        try:
            with listening(listen):
                self.post(self._finish, job.done, job.work())
        except Cancelled:
            self.post(self._finish, None, None)
        except Exception as error:
            self.post(self._finish, job.failed, error)
