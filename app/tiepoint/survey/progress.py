"""Progress and cancellation for slow work.

Slow code calls `report` between its steps. Whoever runs it listens with `listening`, and stops it
by raising `Cancelled` from the listener.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")
Listener = Callable[[str, float | None], None]
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


class Cancelled(Exception):
    """The work is no longer wanted."""


def report(text: str, fraction: float | None = None) -> None:
    """Say what is being done and how far it has got. Raises `Cancelled` if it should stop."""
    if listener := _listener.get():
        listener(text, fraction)


def counted(text: str, items: Sequence[T]) -> Iterator[T]:
    """The items, with a report before each."""
    for done, item in enumerate(items):
        report(text, done / len(items))
        yield item


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Sends each `report` made in this context to `listener(text, fraction)`."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
