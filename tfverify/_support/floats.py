"""Noticing floating point, so that a check built on it is never called certified.

Every public function that returns rounded numbers calls ``note_floats``.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass


@dataclass
class FloatWatch:
    used: bool = False


_watches: ContextVar[tuple[FloatWatch, ...]] = ContextVar("float_watches", default=())


def note_floats() -> None:
    for watch in _watches.get():
        watch.used = True


@contextmanager
def watching_floats() -> Iterator[FloatWatch]:
    watch = FloatWatch()
    token = _watches.set((*_watches.get(), watch))
    try:
        yield watch
    finally:
        _watches.reset(token)
