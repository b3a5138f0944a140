"""Arithmetic on pairs of doubles, which carry about 32 digits, for compiled loops.

DD′ has a condition number of order n^(2k). Doubles can find a solution, but not judge one.
"""

from typing import Any

import numba
from numba.extending import intrinsic

from tfverify.solver.jit import compiled

Pair = tuple[float, float]


@intrinsic
def _fused_multiply_add(context: Any, a: Any, b: Any, c: Any) -> Any:
    signature = numba.float64(numba.float64, numba.float64, numba.float64)
    return signature, lambda context, builder, signature, arguments: builder.fma(*arguments)


@compiled
def add(a: Pair, b: Pair) -> Pair:
    total = a[0] + b[0]
    part = total - a[0]
    error = ((a[0] - (total - part)) + (b[0] - part)) + (a[1] + b[1])
    high = total + error
    return high, error - (high - total)


@compiled
def accumulate(a: Pair, b: float) -> Pair:
    """A running sum that collects its rounding errors apart. It is faster than ``add``."""
    total = a[0] + b
    part = total - a[0]
    return total, a[1] + ((a[0] - (total - part)) + (b - part))


@compiled
def subtract(a: Pair, b: Pair) -> Pair:
    return add(a, (-b[0], -b[1]))


@compiled
def multiply(a: Pair, b: Pair) -> Pair:
    product = a[0] * b[0]
    error = _fused_multiply_add(a[0], b[0], -product) + (a[0] * b[1] + a[1] * b[0])  # type: ignore[call-arg]
    high = product + error
    return high, error - (high - product)


@compiled
def divide(a: Pair, b: Pair) -> Pair:
    guess = a[0] / b[0]
    return add((guess, 0.0), (subtract(a, multiply(b, (guess, 0.0)))[0] / b[0], 0.0))


@compiled
def square_root(a: Pair) -> Pair:
    guess = a[0] ** 0.5
    rest = subtract(a, multiply((guess, 0.0), (guess, 0.0)))
    return add((guess, 0.0), (rest[0] / (2 * guess), 0.0))
