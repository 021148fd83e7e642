"""Results, kept by the inputs that made them."""

from collections import OrderedDict, defaultdict
from collections.abc import Callable
from typing import Any, TypeVar

from tiepoint.workflow.schema import paths_in

T = TypeVar("T")


def stamps(value: Any) -> tuple[tuple[int, int] | None, ...]:
    """The size and time of each file that `value` refers to, so that a changed file is a new input."""
    out: list[tuple[int, int] | None] = []
    for path in paths_in(value):
        try:
            status = path.stat()
            out.append((status.st_size, status.st_mtime_ns))
        except OSError:
            out.append(None)
    return tuple(out)


class Cache:
    """Settings are keys by value and results by identity. For one thread at a time."""

    def __init__(self) -> None:
        self._kept: dict[Any, OrderedDict[Any, Any]] = defaultdict(OrderedDict)

    def get(self, step: Callable[..., T], *inputs: Any, keep: int = 1) -> T:
        """`step(*inputs)`, remembering its last `keep` results."""
        kept, key = self._kept[step], (inputs, stamps(inputs))
        if key not in kept:
            while len(kept) >= keep:
                kept.popitem(last=False)
            kept[key] = step(*inputs)
        kept.move_to_end(key)
        result: T = kept[key]
        return result
