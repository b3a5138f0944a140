"""Deciding inequalities between sums of square roots, with Arb's balls."""

import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

import sympy as sp
from flint import arb, ctx, fmpq


def ball(value: Any) -> arb:
    """An integer, a Fraction or a sympy Rational at the working precision."""
    return arb(fmpq(int(value.numerator), int(value.denominator)))


def nonnegative(enclose: Callable[[], arb]) -> bool:
    """The sign of a number, given a way to enclose it. A ball that straddles 0 decides nothing."""
    for bits in (128, 1024):
        with ctx.workprec(bits):
            value = enclose()
        if value >= 0 or value < 0:
            return bool(value >= 0)
    raise ArithmeticError(f"the ball {value} has no definite sign")


def algebraic(value: sp.Expr) -> arb:
    """A sympy number made of rationals and square roots, at the working precision."""
    if value.is_Rational:
        return ball(value)
    if value.is_Pow:
        return algebraic(value.base) ** ball(value.exp)
    if not (value.is_Add or value.is_Mul):
        raise ArithmeticError(f"cannot enclose {value}")
    return reduce(operator.add if value.is_Add else operator.mul, map(algebraic, value.args))


def surd_nonnegative(value: Any) -> bool:
    """sympy collects equal square roots, so a tie is an exact zero."""
    expanded = sp.expand(value)
    return nonnegative(lambda: algebraic(expanded))
