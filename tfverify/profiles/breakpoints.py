"""Where the pieces of ω and w meet (Appendix C.4)."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from flint import fmpq

from tfverify._support.exact import rational
from tfverify._support.inputs import InputError, shown

MAX_ORDER = 1000
KINDS = ("omega", "w")
HALF = fmpq(1, 2)


def interval_count(k: int, kind: str) -> int:
    """N_ω = k, and N_w = k + 1 or k + 2, whichever is even."""
    return k if kind == "omega" else k + 2 - k % 2


def knots_for(k: int, kind: str, breakpoints: Iterable[Any] | None) -> tuple[fmpq, ...]:
    """0 = x₀ < … < x_N = 1. A user may leave out 0 and 1, and for w all from ½ on."""
    count = interval_count(k, kind)
    if breakpoints is None:
        return tuple(fmpq(i, count) for i in range(count + 1))
    if isinstance(breakpoints, str) or not isinstance(breakpoints, Iterable):
        raise InputError(f"breakpoints must be a list of rationals, got {shown(breakpoints)}")
    given = [rational(point, "a breakpoint") for point in breakpoints]
    if any(not 0 <= point <= 1 for point in given):
        raise InputError("breakpoints must lie in [0, 1]")
    if any(a >= b for a, b in pairwise(given)):
        raise InputError("breakpoints must be strictly increasing")
    inner = [point for point in given if 0 < point < 1]
    if kind == "w":
        left = [point for point in inner if point < HALF]
        right = [1 - point for point in reversed(left)]
        if [point for point in inner if point > HALF] not in ([], right):
            raise InputError("the breakpoints of w must be symmetric about 1/2")
        if len(left) != count // 2 - 1:
            raise InputError(
                f"w of order {k} needs {count // 2 - 1} breakpoints inside (0, 1/2), "
                f"got {len(left)}"
            )
        inner = [*left, HALF, *right]
    elif len(inner) != count - 1:
        raise InputError(
            f"omega of order {k} needs {count - 1} breakpoints inside (0, 1), got {len(inner)}"
        )
    return (fmpq(0), *inner, fmpq(1))
