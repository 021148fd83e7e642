"""Results, kept by the inputs that made them."""

from collections import OrderedDict, defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from tiepoint.survey.errors import InputError
from tiepoint.survey.progress import counted
from tiepoint.workflow.schema import paths_in

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Each(Generic[T]):
    """A result for each well or horizon, by name, and the reason for any that has none."""

    good: dict[str, T]
    faults: dict[str, InputError]

    @classmethod
    def of(cls, doing: str, items: dict[str, Any], step: Callable[[Any], T]) -> "Each[T]":
        out = cls({}, {})
        for name in counted(doing, list(items)):
            try:
                out.good[name] = step(items[name])
            except InputError as fault:
                out.faults[name] = fault
        return out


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


class _Itself:
    """Makes an array a key, by its identity."""

    def __init__(self, value: object) -> None:
        self._value = value

    def __hash__(self) -> int:
        return id(self._value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Itself) and other._value is self._value


class Cache:
    """Settings are keys by value and results by identity. For one thread at a time."""

    def __init__(self) -> None:
        self._kept: dict[Any, OrderedDict[Any, Any]] = defaultdict(OrderedDict)

    def get(self, step: Callable[..., T], *inputs: Any, keep: int = 1, **aside: Any) -> T:
        """`step(*inputs)`, remembering its last `keep` results. What is passed `aside` is no key."""
        kept, key = (
            self._kept[step],
            (tuple(v if isinstance(v, Hashable) else _Itself(v) for v in inputs), stamps(inputs)),
        )
        if key not in kept:
            while len(kept) >= keep:
                kept.popitem(last=False)
            try:
                kept[key] = step(*inputs, **aside)
            except InputError as fault:  # or every step that depends on it would try it again
                kept[key] = fault.with_traceback(None)
        kept.move_to_end(key)
        if isinstance(kept[key], InputError):
            raise kept[key].with_traceback(None)
        result: T = kept[key]
        return result

    def latest(self, step: Callable[..., T]) -> T | None:
        """Its last result, whatever that was made from."""
        return next(
            (v for v in reversed(self._kept[step].values()) if not isinstance(v, InputError)), None
        )

    def forget_faults(self) -> None:
        """For when their cause may have gone without any input changing, as a full disk can."""
        for kept in self._kept.values():
            for key in [key for key, value in kept.items() if isinstance(value, InputError)]:
                del kept[key]
