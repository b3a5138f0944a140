"""The one place where two exact numbers are compared.

Rationals compare exactly. Other constants are enclosed in balls at rising precision until the
balls part. Only if they never do is sympy asked whether the two are equal, so it cannot make a
wrong verdict unless they also agree to hundreds of digits. All else raises ``Undecidable``.
"""

import numbers
from contextlib import suppress
from typing import Any

import sympy as sp
from flint import arb, fmpq, fmpz

from tfverify._support.exact import rational, to_sympy
from tfverify._support.inputs import InputError, shown
from tfverify._support.precision import precision
from tfverify.claims.expressions.evaluation import MAX_STEPS, Point, Undecidable, bits_of, value

_RATIONALS = (numbers.Rational, fmpz, fmpq)
_LEAST_BITS, _TIE_BITS, _MOST_BITS = 64, 2**11, 2**18


def order(left: Any, right: Any) -> int:
    """−1, 0 or 1, as left is below, equal to or above right.

    >>> order(sp.log(1 + sp.Rational(1, 10**10)), 0), order(sp.log(4), 2 * sp.log(2))
    (1, 0)
    """
    if isinstance(left, _RATIONALS) and isinstance(right, _RATIONALS):
        return _known_order(rational(left), rational(right)) or 0
    if isinstance(left, arb) or isinstance(right, arb):
        if (found := _known_order(_ball(left), _ball(right))) is None:
            raise Undecidable(f"the balls {_ball(left)} and {_ball(right)} overlap")
        return found
    left, right = _constant(left), _constant(right)
    if (found := order_at(left, right, {})) is not None:
        return found
    gap = left - right
    # An error inside sympy leaves the tie open.
    with suppress(ArithmeticError, RecursionError, NotImplementedError, TypeError, ValueError):
        if gap == 0 or sp.expand(gap) == 0 or sp.simplify(sp.sqrtdenest(gap.doit())) == 0:
            return 0
    raise Undecidable(f"{shown(left)} and {shown(right)} are neither told apart nor shown equal")


def is_at_most(left: Any, right: Any) -> bool:
    """As ``order``, except that balls which only touch are in order too."""
    if (isinstance(left, arb) or isinstance(right, arb)) and _ball(left) <= _ball(right):
        return True
    return order(left, right) <= 0


def order_at(left: sp.Expr, right: sp.Expr, point: Point, steps: int = MAX_STEPS) -> int | None:
    """The order of two expressions at a point, or None for a tie of balls."""
    inputs = [*map(rational, left.atoms(sp.Rational) | right.atoms(sp.Rational)), *point.values()]
    # Long numbers make close calls, such as log(1 + t) against t.
    most = min(_TIE_BITS + 8 * max(map(bits_of, inputs), default=0), _MOST_BITS)
    bits = _LEAST_BITS
    while True:
        with precision(bits):
            a, b = value(left, point, steps), value(right, point, steps)
            if finite := _is_finite(a) and _is_finite(b):
                found = _known_order(a, b)
                if found is not None or left == right:
                    return found or 0
        if bits >= most:
            break
        bits *= 8
    # Balls that stay wide show no agreement either.
    if not finite or not all(_is_narrow(side) for side in (a, b)):
        raise Undecidable(f"{shown(left)} or {shown(right)} is undefined, or cannot be enclosed")
    return None


def _known_order(a: Any, b: Any) -> int | None:
    """A comparison of balls is true only if it holds for all their points. False shows nothing."""
    return -1 if a < b else 1 if a > b else 0 if a == b else None


def _is_finite(number: Any) -> bool:
    return isinstance(number, fmpq) or bool(number.is_finite())


def _is_narrow(number: Any) -> bool:
    return isinstance(number, fmpq) or number.rel_one_accuracy_bits() > _TIE_BITS // 2


def _constant(side: Any) -> sp.Expr:
    if isinstance(side, _RATIONALS):
        return to_sympy(rational(side))
    if not isinstance(side, sp.Expr):
        raise InputError(f"expected a real number, got {shown(side)}")
    if side.free_symbols:
        raise InputError(f"{shown(side)} has symbols: use identity or inequality for it")
    return side


def _ball(side: Any) -> arb:
    with precision(_TIE_BITS):
        ball = side if isinstance(side, arb) else arb(value(_constant(side), {}))
    if not ball.is_finite():
        raise Undecidable(f"{shown(side)} is not a finite number")
    return ball
