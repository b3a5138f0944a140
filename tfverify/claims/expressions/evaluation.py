"""The value of a sympy expression at a point, by its definition: a rational, or else a ball.

sympy only supplies the tree. Its ``subs`` and ``evalf`` are not used, since they guess signs from
a few digits, read a reversed sum as a negative one, and pass through complex numbers.
"""

import math
import operator
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

import sympy as sp
from flint import arb, fmpq, fmpz

from tfverify._support.exact import rational, to_sympy
from tfverify._support.inputs import InputError, shown

Number = Any  # fmpq or arb
Point = Mapping[sp.Symbol, fmpq]
MAX_STEPS = 10**6


class Undecidable(InputError, ArithmeticError):
    """A comparison has no answer that can be trusted. The message names the cause."""


class NotReal(Undecidable):
    """Some step of an expression is undefined, infinite or complex."""


class NoValue(Undecidable):
    """A part, such as an integral or a special function, is not one that can be evaluated."""


_NOT_REAL = {sp.nan, sp.zoo, sp.oo, -sp.oo, sp.I}
_CONSTANTS = {
    sp.pi: arb.pi,
    sp.E: arb.const_e,
    sp.EulerGamma: arb.const_euler,
    sp.Catalan: arb.const_catalan,
    sp.GoldenRatio: lambda: (1 + arb(5).sqrt()) / 2,
}
# Outside its domain each of these gives NaN, which decides nothing.
_ANALYTIC = {
    getattr(sp, name): getattr(arb, name)
    for group in ("exp sin cos tan cot asin acos atan", "sinh cosh tanh asinh acosh atanh erf erfc")
    for name in group.split()
} | {sp.gamma: arb.gamma, sp.zeta: arb.zeta, sp.LambertW: arb.lambertw}
_RELATIONS = {
    "==": (operator.eq, operator.ne),
    "!=": (operator.ne, operator.eq),
    "<": (operator.lt, operator.ge),
    "<=": (operator.le, operator.gt),
    ">": (operator.gt, operator.le),
    ">=": (operator.ge, operator.lt),
}


def value(expression: sp.Basic, point: Point, steps: int = MAX_STEPS) -> Number:
    """Exact where all is rational, and otherwise a ball at the working precision.

    ``steps`` limits the parts that are evaluated. A power, factorial or the like that would have
    more bits than that becomes a ball too.

    >>> i = sp.Symbol("i", positive=True)
    >>> value(sp.Sum(i, (i, -2, 0)) + sp.Sum(i, (i, 5, 1)), {})
    -3
    """
    return _Evaluation(steps).of(expression, point)


def bits_of(number: fmpq) -> int:
    return int(max(number.p.bit_length(), number.q.bit_length()))


def _whole(number: Number) -> int | None:
    return int(number.p) if isinstance(number, fmpq) and number.q == 1 else None


def _power(room: int, base: Number, exponent: Number) -> Number:
    whole = _whole(exponent)
    if base == 0 and whole != 0:
        if exponent < 0:
            raise NotReal("it divides by zero")
        return fmpq(0) if exponent > 0 else arb.nan()
    if whole is not None:
        if isinstance(base, fmpq) and (bits_of(base) - 1) * abs(whole) <= room:
            return base**whole if bits_of(base) > 1 else base ** (whole and 2 - whole % 2)
        if whole.bit_length() > 64 and base != 0:  # by logarithms, not by as many squarings
            return arb(abs(base)) ** arb(whole) * (_sign(base) if whole % 2 else 1)
        return arb(base) ** fmpz(whole)
    if base < 0 and isinstance(exponent, fmpq):
        raise NotReal("it takes a root of a negative number")
    if isinstance(base, fmpq) and isinstance(exponent, fmpq) and exponent.q < 64:
        root = fmpq(base.p.root(int(exponent.q)), base.q.root(int(exponent.q)))
        if root ** int(exponent.q) == base:
            return _power(room, root, fmpq(exponent.p))
    return arb(base) ** arb(exponent)


def _log(x: Number) -> Number:
    if x <= 0:
        raise NotReal("it takes the logarithm of a number that is not positive")
    return fmpq(0) if x == 1 else arb(x).log()


def _factorial(room: int, x: Number) -> Number:
    if (whole := _whole(x)) is None or whole * whole.bit_length() > room:
        return arb(x + 1).gamma()
    if whole < 0:
        raise NotReal("it takes the factorial of a negative integer")
    return fmpq(fmpz.fac_ui(whole))


def _binomial(room: int, top: Number, bottom: Number) -> Number:
    """For an integer below, the falling factorial over the factorial, and 0 if it is negative."""
    n, k = _whole(top), _whole(bottom)
    if k is not None and n is not None and n >= 0:
        k = min(k, n - k)
    if k is None or k * (k.bit_length() + (bits_of(top) if isinstance(top, fmpq) else 64)) > room:
        return _factorial(room, top) * arb(bottom + 1).rgamma() * arb(top - bottom + 1).rgamma()
    return math.prod((top - j for j in range(k)), start=fmpq(1)) / fmpz.fac_ui(k) if k >= 0 else 0


def _harmonic(room: int, x: Number) -> Number:
    if (whole := _whole(x)) is None or 4 * whole > room:
        return arb(x + 1).digamma() + arb.const_euler()
    if whole < 0:
        raise NotReal("it takes the harmonic number of a negative integer")
    return fmpq.harmonic(whole)


def _floor(x: Number) -> Number:
    found = x.floor() if isinstance(x, fmpq) else x.floor().unique_fmpz()
    return arb.nan() if found is None else found


def _largest(*numbers: Number) -> Number:
    if all(isinstance(number, fmpq) for number in numbers):
        return max(numbers)
    return reduce(arb.max, map(arb, numbers))


def _sign(x: Number) -> Number:
    return 1 if x > 0 else -1 if x < 0 else 0 if x == 0 else arb.nan()


_GROWING: dict[Any, Callable[..., Number]] = {
    sp.Pow: _power,
    sp.factorial: _factorial,
    sp.binomial: _binomial,
    sp.harmonic: _harmonic,
}
_FUNCTIONS: dict[Any, Any] = {
    sp.log: _log,
    sp.floor: _floor,
    sp.ceiling: lambda x: -_floor(-x),
    sp.Max: _largest,
    sp.Min: lambda *numbers: -_largest(*(-number for number in numbers)),
    sp.polygamma: lambda order, x: arb(x).digamma() if order == 0 else arb.nan(),
    sp.Abs: abs,
    sp.sign: _sign,
    sp.Add: lambda *terms: sum(terms),
    sp.Mul: lambda *factors: math.prod(factors),
}
_ONE_ARGUMENT = {sp.log, sp.harmonic, *_ANALYTIC}


class _Evaluation:
    def __init__(self, steps: int) -> None:
        self.steps = self.room = steps

    def of(self, e: sp.Basic, point: Point) -> Number:
        self.steps -= 1
        if self.steps < 0:
            raise Undecidable("it has too many terms to evaluate")
        found = self._unconverted(e, point)
        return found if isinstance(found, fmpq | arb) else fmpq(found)

    def _unconverted(self, e: sp.Basic, point: Point) -> Number:
        if e.is_Rational:
            return fmpq(e.p, e.q)
        if e in point:
            return point[e]
        if e in _CONSTANTS:
            return _CONSTANTS[e]()
        if e in _NOT_REAL:
            raise NotReal(f"it holds {e}")
        if isinstance(e, sp.Sum | sp.Product):
            return self._accumulated(e, e.limits, point)
        if isinstance(e, sp.Piecewise):
            for branch, condition in e.args:
                if self._holds(condition, point):
                    return self.of(branch, point)
            raise NotReal("none of its pieces applies")
        if not (e.func in _FUNCTIONS or isinstance(e, sp.Pow | sp.Function)):
            raise NoValue(f"{shown(e)} cannot be evaluated")
        arguments = [self.of(argument, point) for argument in e.args]
        # An undefined step must not be forgotten, as it would be in 0·NaN or NaN⁰.
        if any(isinstance(a, arb) and not a.is_finite() for a in arguments):
            return arb.nan()
        plain = len(arguments) == 1 or e.func not in _ONE_ARGUMENT
        if plain and e.func in _GROWING:
            return _GROWING[e.func](self.room, *arguments)
        if plain and e.func in _FUNCTIONS:
            return _FUNCTIONS[e.func](*arguments)
        # sympy's other functions, such as Mod and fibonacci, count where they stay in rationals.
        if all(isinstance(a, fmpq) and abs(a) <= 1000 for a in arguments):
            try:
                if (found := e.func(*map(to_sympy, arguments))).is_Rational:
                    return rational(found)
            except (ValueError, TypeError, ZeroDivisionError) as error:
                raise NotReal(f"{e.func} is undefined there: {error}") from None
        if plain and e.func in _ANALYTIC:
            return _ANALYTIC[e.func](arb(arguments[0]))
        raise NoValue(f"{shown(e)} cannot be evaluated")

    def _accumulated(self, e: sp.Sum | sp.Product, limits: Any, point: Point) -> Number:
        if not limits:
            return self.of(e.function, point)
        index, *ends = limits[-1]
        if any(end.is_infinite for end in ends):
            raise NoValue("an infinite sum cannot be evaluated")
        low, high = (self.of(end, point) for end in ends)
        high = _floor(high)  # such as n/2
        first, last = (_whole(end if isinstance(end, arb) else fmpq(end)) for end in (low, high))
        if first is None or last is None:
            raise NotReal("a limit of a sum is not an integer")
        if last - first > self.steps:
            raise Undecidable("it has too many terms to evaluate")
        self.steps -= 1
        terms = (
            self._accumulated(e, limits[:-1], {**point, index: fmpq(j)})
            for j in range(first, last + 1)
        )
        return sum(terms) if isinstance(e, sp.Sum) else math.prod(terms)

    def _holds(self, condition: sp.Basic, point: Point) -> bool:
        if condition in (sp.true, sp.false):
            return bool(condition)
        if isinstance(condition, sp.And | sp.Or):
            combine = all if isinstance(condition, sp.And) else any
            return combine(self._holds(part, point) for part in condition.args)
        if condition.is_Relational:
            sides = [self.of(side, point) for side in condition.args]
            true, false = (test(*sides) for test in _RELATIONS[condition.rel_op])
            if true != false and all(isinstance(s, fmpq) or s.is_finite() for s in sides):
                return bool(true)
        raise Undecidable(f"the condition {shown(condition)} cannot be decided")
