"""Compiling loops with numba. The machine code is cached on disk after its first use.

A loop here only indexes arrays that its caller has made. Each numpy function or slice assignment
inside one would be compiled too, and would cost a new user more than the loop itself.

The cache follows the files of the solver, so a compiled loop may use nothing from elsewhere.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from tfverify._support.code_cache import keep_on_disk

_Function = TypeVar("_Function", bound=Callable[..., Any])
# Without reference counting, a slice costs nothing and a loop cannot allocate.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def compiled(function: _Function) -> _Function:
    dispatcher = numba.njit(**_OPTIONS)(function)
    keep_on_disk(dispatcher, Path(__file__).parents[1])
    return cast(_Function, dispatcher)
