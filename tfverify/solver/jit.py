"""Compiling loops with numba. The machine code is cached on disk after its first use.

The cache follows the files of this directory, so a compiled loop may use nothing from the others.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba

from tfverify._support.code_cache import keep_on_disk

_Function = TypeVar("_Function", bound=Callable[..., Any])


def compiled(function: _Function) -> _Function:
    return _jitted(function)


def reassociated(function: _Function) -> _Function:
    """Compiled with leave to reorder sums, so that they vectorise. Never for pairs of doubles."""
    return _jitted(function, fastmath={"reassoc", "contract", "nsz"})


def _jitted(function: _Function, **options: Any) -> _Function:
    dispatcher = numba.njit(error_model="numpy", **options)(function)
    keep_on_disk(dispatcher)
    return cast(_Function, dispatcher)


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
