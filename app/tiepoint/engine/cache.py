"""Results in memory, by their keys, within a limit in bytes."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from functools import partial
from types import FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from tiepoint.engine.digest import maker_of

LEAST_SPARE_BYTES = 4_000_000
ENTRY_BYTES = 2000  # charged for every entry, so that those with no arrays are evicted too


@dataclass(eq=False)
class Entry:
    """`outcome` is a result or an error. `inputs` are the keys of the results it was made from."""

    outcome: Any
    inputs: set[str]
    files: list[Any]  # its cubes on disk
    blocks: dict[Hashable, int] = field(default_factory=dict)


class Cache:
    """Holds the latest result in every slot, which is a step or a step for one well.

    Earlier results are spare. They make undo instant, and are evicted, oldest first, once they
    outweigh the latest ones or `most_spare_bytes`. A result refers to those that it was made from,
    so it is evicted with them, or nothing would be freed.
    """

    def __init__(self) -> None:
        self.most_spare_bytes = 1_000_000_000
        self._entries: OrderedDict[str, Entry] = OrderedDict()
        self._latest: dict[Hashable, str] = {}
        self._lock = threading.RLock()

    def latest(self, slot: Hashable) -> Any:
        """The last result in a slot, whatever it was made from; or None."""
        entry = self._entries.get(self._latest.get(slot, ""))
        return None if not entry or isinstance(entry.outcome, Exception) else entry.outcome

    def __contains__(self, key: str) -> bool:
        return key in self._entries

    def use(self, slot: Hashable | None, key: str) -> Entry | None:
        """Makes `key` the latest in the slot, and returns its entry if there is one.

        A result that rests on scratch files counts as absent once any of them is gone.
        """
        with self._lock:
            entry = self._entries.get(key)
            if entry and not all(cube.is_intact for cube in entry.files):
                self._evict(key)
                entry = None
            if entry:
                self._entries.move_to_end(key)
            displaced = self._latest.get(slot, key)
            if slot is not None:
                self._latest[slot] = key
            if not entry and (displaced != key or slot is None):
                self._trim()  # before its successor is computed, so that both are not held at once
            return entry

    def put(self, key: str, outcome: Any, inputs: set[str]) -> Entry:
        with self._lock:
            files = [block for block in held_by(outcome, key) if hasattr(block, "is_intact")]
            entry = self._entries[key] = Entry(outcome, inputs, files)
            return entry

    def release(self, is_over: Callable[[Any], bool]) -> None:
        """The results in those slots become spare."""
        with self._lock:
            self._latest = {slot: key for slot, key in self._latest.items() if not is_over(slot)}

    def forget_errors(self) -> None:
        """For when their cause may have gone without any input changing, as a full disk can."""
        with self._lock:
            for key, entry in list(self._entries.items()):
                if isinstance(entry.outcome, Exception):
                    del self._entries[key]

    def _evict(self, key: str) -> None:
        if self._entries.pop(key, None):
            for later in [k for k, entry in self._entries.items() if key in entry.inputs]:
                self._evict(later)

    def _trim(self) -> None:
        latest, in_use = set(self._latest.values()), dict[Hashable, int]()
        for key, entry in self._entries.items():
            # Factors are added to a result as it is used, so it is weighed again once it is spare.
            state = "in use" if key in latest else "spare"
            if state not in entry.blocks:
                entry.blocks = {state: 0, key: ENTRY_BYTES}
                entry.blocks |= {id(block): block.nbytes for block in held_by(entry.outcome, key)}
            if key in latest:
                in_use |= entry.blocks
        allowed = max(LEAST_SPARE_BYTES, min(sum(in_use.values()), self.most_spare_bytes))
        counted, total, excess = set(in_use), 0, []
        for key, entry in reversed(self._entries.items()):
            if key not in latest:
                total += sum(size for block, size in entry.blocks.items() if block not in counted)
                counted.update(entry.blocks)
                if total > allowed:
                    excess.append(key)
        for key in excess:
            self._evict(key)


def held_by(result: Any, key: str) -> Iterator[Any]:
    """Each array or cube on disk that a result holds, short of those of other steps' results."""
    seen, waiting = set(), [result]
    while waiting:
        value = waiting.pop()
        if id(value) in seen or isinstance(
            value, str | float | int | np.generic | type | ModuleType
        ):
            continue
        seen.add(id(value))
        if isinstance(value, np.ndarray) and isinstance(value.base, np.ndarray):
            waiting.append(value.base)
        elif isinstance(getattr(value, "nbytes", None), int):
            yield value
        elif isinstance(value, tuple | list | dict):
            waiting += value.values() if isinstance(value, dict) else value
        elif isinstance(value, FunctionType):
            waiting += [cell.cell_contents for cell in value.__closure__ or ()]
        elif isinstance(value, MethodType):
            waiting.append(value.__self__)
        elif isinstance(value, partial):
            waiting += [value.func, value.args, value.keywords]
        elif maker_of(value) in (None, key):
            waiting += list(getattr(value, "__dict__", {}).values())
