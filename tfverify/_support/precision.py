"""FLINT's working precision, which all threads share: the only place that sets it."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx

_LOCK = threading.RLock()


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Compute with balls at this many bits, while other threads wait their turn.

    Whatever rounds belongs inside: arithmetic, ``abs``, unary minus, ``upper()``, ``lower()``,
    and making a ball of a rational or comparing it with one. Do not yield from inside, and read
    cached properties before entering: Python 3.11 locks them, and two locks can deadlock.
    """
    with _LOCK, ctx.workprec(bits):
        yield
