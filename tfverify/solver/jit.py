"""Compiling loops with numba. The machine code is cached on disk after its first use."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])


def compiled(function: _Function) -> _Function:
    return cast(_Function, numba.njit(cache=True, error_model="numpy")(function))


def reassociated(function: _Function) -> _Function:
    """Compiled with leave to reorder sums, so that they vectorise. Never for pairs of doubles."""
    liberties = {"reassoc", "contract", "nsz"}
    return cast(
        _Function, numba.njit(cache=True, error_model="numpy", fastmath=liberties)(function)
    )


@contextmanager
def interruptible() -> Iterator[None]:
    """Undo the SystemError that numba makes of a Ctrl-C while it returns an array."""
    try:
        yield
    except SystemError as error:
        cause: BaseException | None = error
        while isinstance(cause, SystemError):
            cause = cause.__cause__
        if isinstance(cause, KeyboardInterrupt):
            raise KeyboardInterrupt from None
        raise
