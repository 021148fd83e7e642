"""Sharing work between the cores.

The threads here sleep when they have nothing to do, where those of BLAS would spin and slow every
other program. So BLAS is kept to one thread, and large products are split here instead.
"""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

import numpy as np

from tiepoint.survey.progress import report

T = TypeVar("T")
MOST_THREADS = 16
CHUNK = 120_000  # samples: a few such arrays stay in a core's cache from one pass to the next
_thread = threading.local()


@cache
def cores() -> int:
    """Those that this process may use."""
    own = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(own or 1, MOST_THREADS)


def work_alone() -> None:
    """Marks this thread as one of several that are busy already, so that it shares nothing out."""
    _thread.is_alone = True


@contextmanager
def alone() -> Iterator[None]:
    """The same, for a while."""
    was, _thread.is_alone = getattr(_thread, "is_alone", False), True
    try:
        yield
    finally:
        _thread.is_alone = was


def helpers() -> int:
    """How many threads the work of this one may be shared between."""
    return 1 if getattr(_thread, "is_alone", False) else cores()


@cache
def _pool(_process: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(cores(), "tiepoint-cores", work_alone)


def in_parallel(work: Callable[[Any], T], items: Sequence[Any]) -> list[T]:
    """`work` of each item, in order. This thread takes its share, so it never waits behind another's."""
    if min(helpers(), len(items)) < 2:
        return [work(item) for item in items]
    out: list[Any] = [None] * len(items)
    waiting = deque(enumerate(items))

    def drain() -> None:
        try:
            while True:
                try:
                    n, item = waiting.popleft()
                except IndexError:
                    return
                out[n] = work(item)
        finally:
            waiting.clear()

    others = [_pool(os.getpid()).submit(drain) for _ in range(min(cores(), len(items)) - 1)]
    try:
        with alone():
            drain()
    finally:
        errors = [other.exception() for other in others if not other.cancel()]
    for error in filter(None, errors):
        raise error
    return out


def streamed(doing: str, work: Callable[[Any], T], items: Sequence[Any]) -> Iterator[T]:
    """The same as they come, with progress. Only a few are worked out ahead."""
    threads = min(helpers(), len(items), 4)
    ahead: deque[Future[T]] = deque()
    with ThreadPoolExecutor(max(threads, 1), "tiepoint-ahead", work_alone) as pool:
        try:
            for n, item in enumerate(items):
                report(doing, n / len(items))
                if threads > 1:
                    ahead += [
                        pool.submit(work, next_one)
                        for next_one in items[n + len(ahead) : n + threads + 1]
                    ]
                yield ahead.popleft().result() if threads > 1 else work(item)
        finally:
            for future in ahead:
                future.cancel()


def runs(count: int, each: int = 1, least: int = CHUNK) -> list[slice]:
    """Even runs of `count` rows, of `each` samples a row, with at least `least` samples in each run."""
    parts = int(np.clip(count * each // least, 1, max(count, 1)))
    return [slice(count * n // parts, count * (n + 1) // parts) for n in range(parts)]


def product(rows: Any, matrix: Any) -> Any:
    """rows @ matrix, for any leading axes."""
    flat = rows.reshape(-1, rows.shape[-1])
    out = np.empty((len(flat), matrix.shape[1]), np.result_type(rows, matrix))
    parts = runs(len(flat), flat.shape[1], max(2 * CHUNK, 2 * matrix.size))
    in_parallel(lambda part: np.matmul(flat[part], matrix, out=out[part]), parts)
    return out.reshape(*rows.shape[:-1], -1)


def along_axis(matrix: Any, cube: Any, axis: int) -> Any:
    """The matrix applied along one axis of (inline, crossline, time)."""
    if axis == 2:
        return product(cube, matrix.T)
    shape = [len(matrix) if n == axis else size for n, size in enumerate(cube.shape)]
    out = np.empty(shape, np.result_type(cube, matrix))
    if axis == 1 and len(cube) > 1:
        in_parallel(
            lambda part: np.matmul(matrix, cube[part], out=out[part]), runs(len(cube), cube[0].size)
        )
    else:
        source, target = cube.reshape(matrix.shape[1], -1), out.reshape(len(matrix), -1)
        parts = runs(source.shape[1], len(source), 2 * CHUNK)
        in_parallel(lambda part: np.matmul(matrix, source[:, part], out=target[:, part]), parts)
    return out


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """For calls from Python, where numpy was started by someone else."""
    with _controller().limit(limits=1, user_api="blas"):
        yield


@cache
def _controller() -> Any:
    import scipy.linalg  # noqa: F401  It has a BLAS of its own
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
