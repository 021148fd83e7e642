"""Running independent tasks through Dask: on this computer's threads, or on a cluster."""

import time
import uuid
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, TypeVar

from tiepoint.engine.machine import Machine, give_back_memory
from tiepoint.survey.errors import InputError
from tiepoint.survey.parallel import cores, streamed, work_alone
from tiepoint.survey.progress import report

T = TypeVar("T")
FEW_ITEMS = 40
PATIENCE_S = 60  # for a cluster that has no workers


def threads(machine: Machine) -> int:
    return max(1, min(cores(), 8, machine.budget // 450_000_000))


def _alone(task: Callable[[Any], T], item: Any) -> T:
    work_alone()  # a cluster's worker has a thread for each of its cores already
    return task(item)


def run_tasks(
    machine: Machine, doing: str, task: Callable[[Any], T], items: Sequence[Any]
) -> list[T]:
    """`task` of each item, in order. A task may be run twice, if its worker dies."""
    import dask

    name = uuid.uuid4().hex
    task = partial(_alone, task) if machine.scheduler else task
    shared = dask.delayed(task, name=f"task-{name}", traverse=False, pure=False)
    tasks = [shared(item, dask_key_name=f"item-{name}-{n}") for n, item in enumerate(items)]
    report(doing, 0)
    give_back_memory()
    try:
        if machine.scheduler:
            return _on_cluster(machine.scheduler, doing, tasks)

        def finished(
            _key: Any, _result: Any, _graph: Any, state: dict[str, Any], _worker: Any
        ) -> None:
            report(doing, len(state["finished"]) / (len(tasks) + 1))

        count = threads(machine)
        with ThreadPoolExecutor(
            count, "tiepoint-tasks", work_alone if min(count, len(items)) >= cores() else None
        ) as pool:
            hooks = [(None, None, None, finished, None)]
            return list(
                dask.compute(
                    *tasks, scheduler="threads", pool=pool, callbacks=hooks, optimize_graph=False
                )
            )
    except OSError as error:
        cause = f"the scratch files could not be used ({error.strerror or error})"
        raise InputError(
            machine.scratch_folder,
            cause,
            "Check its free space, and that every worker can reach it",
        ) from error


def shared_out(
    machine: Machine, doing: str, task: Callable[[Any], T], items: Sequence[Any]
) -> list[T]:
    """The same, but a few items on this computer do not wait for Dask to load."""
    if machine.scheduler or len(items) > FEW_ITEMS:
        return run_tasks(machine, doing, task, items)
    return list(streamed(doing, task, items))


def _on_cluster(address: str, doing: str, tasks: list[Any]) -> list[Any]:
    try:
        import distributed
    except ImportError:
        cause = "this copy of Tiepoint was installed without cluster support"
        raise InputError(address, cause, 'Install it with pip install ".[cluster]"') from None
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(address, "no Dask scheduler answers there", "Check the address") from error
    with client, warnings.catch_warnings(action="ignore", category=UserWarning):
        futures, staffed = client.compute(tasks, retries=2, optimize_graph=False), time.monotonic()
        while (done := sum(future.done() for future in futures)) < len(futures):
            report(doing, done / len(futures))
            time.sleep(0.1)
            staffed = time.monotonic() if client.nthreads() else staffed
            if time.monotonic() > staffed + PATIENCE_S:
                raise InputError(
                    address, "the cluster has no workers", "Start some, and run again to resume"
                )
        return list(client.gather(futures))
