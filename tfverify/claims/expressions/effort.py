"""A limit on sympy's work, which has none of its own. Calls are counted, and not seconds."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import FrameType
from typing import Any

import sympy as sp

_SYMPY = str(Path(sp.__file__).parent)


class OutOfEffort(BaseException):
    """Not an Exception, since sympy catches those and carries on."""


@contextmanager
def at_most_calls(limit: int) -> Iterator[None]:
    """Raise OutOfEffort at the next entry into sympy, once this thread has made that many calls."""
    outer, left = sys.gettrace(), limit
    counting = outer if getattr(outer, "__name__", "") == "_count" else None

    def _count(frame: FrameType, event: Any, argument: Any) -> None:
        nonlocal left
        left -= 1
        if counting:
            counting(frame, event, argument)
        # Only inside sympy: elsewhere a call may be the one that releases a lock.
        code = frame.f_code
        if left < 0 and code.co_filename.startswith(_SYMPY) and code.co_name[0] not in "_<":
            raise OutOfEffort

    sys.settrace(_count)
    try:
        yield
    finally:
        sys.settrace(outer)
