"""Deciding inequalities between sums of square roots, with Arb's balls."""

from collections.abc import Callable
from typing import Any

from flint import arb, fmpq

import tfverify as tv


def ball(value: Any) -> arb:
    """An integer, a Fraction or a sympy Rational at the working precision."""
    return arb(fmpq(int(value.numerator), int(value.denominator)))


def nonnegative(enclose: Callable[[], arb]) -> bool:
    """The sign of a number, given a way to enclose it. A ball that straddles 0 decides nothing."""
    for bits in (128, 1024):
        with tv.precision(bits):
            value = enclose()
        if value >= 0 or value < 0:
            return bool(value >= 0)
    raise ArithmeticError(f"the ball {value} has no definite sign")
