"""The sign of an expression for all values of its symbols, from the signs of its parts.

sympy's ``is_nonnegative`` is asked about bare symbols only: for constants it reads a few digits.
"""

from collections.abc import Iterator
from functools import reduce
from typing import Any

import sympy as sp
from flint import fmpq_mpoly_ctx
from sympy.core.function import AppliedUndef

from tfverify._support.exact import rational, to_sympy
from tfverify.claims.expressions.evaluation import Undecidable
from tfverify.claims.expressions.exact_order import order_at

Signs = frozenset[int]  # the signs that can occur; 2 stands for "perhaps not real"
POSITIVE, NONNEGATIVE, REAL = frozenset({1}), frozenset({0, 1}), frozenset({-1, 0, 1})
UNKNOWN = REAL | {2}
_REAL_ON_REALS = (sp.sin, sp.cos, sp.tan, sp.floor, sp.ceiling, sp.binomial, sp.harmonic)
_KEEP_THE_SIGN = (sp.sign, sp.sinh, sp.tanh, sp.atan, sp.erf)


def signs(expression: sp.Expr) -> Signs:
    """A set that holds every sign which the expression takes where it is defined.

    >>> k = sp.Symbol("k", positive=True, integer=True)
    >>> sorted(signs(k**2 - k)), sorted(signs(2**k - 1))
    ([0, 1], [1])
    """
    found = UNKNOWN
    for form in _forms(expression):
        found &= signs_by_parts(form)
        if found <= POSITIVE:
            break
    return found


def is_nonnegative(expression: sp.Expr) -> bool:
    return signs(expression) <= NONNEGATIVE


def is_positive(expression: sp.Expr) -> bool:
    return signs(expression) <= POSITIVE


def _forms(expression: sp.Expr) -> Iterator[sp.Expr]:
    """Equal expressions, where what has a known least value is that value plus a remainder."""
    yield expression
    shifts = {
        symbol: side * (1 + sp.Dummy(nonnegative=True, integer=True))
        for symbol in sp.ordered(expression.free_symbols)
        for side, known in ((1, symbol.is_positive), (-1, symbol.is_negative))
        if symbol.is_integer and known
    }
    shifted = sp.expand_power_exp(sp.expand_log(expression).xreplace(shifts))
    growing = filter(_is_at_least_one, sp.ordered(shifted.atoms(sp.Pow, sp.Function)))
    bounded = shifted.xreplace({part: 1 + sp.Dummy(nonnegative=True) for part in growing})
    for form in dict.fromkeys([shifted, bounded]):
        yield form
        yield factored(form)


def factored(e: sp.Expr) -> sp.Expr:
    """Over a common denominator, by FLINT: sympy can take hours on long coefficients."""
    factors = []
    for part in sp.Mul.make_args(sp.together(e)):
        base, power = part.as_base_exp()
        polynomial = base.as_poly() if base.is_Add and power.is_Integer else None
        if polynomial is None or not (polynomial.domain.is_ZZ or polynomial.domain.is_QQ):
            factors.append(part)
            continue
        ring = fmpq_mpoly_ctx.get(("x", len(polynomial.gens)))
        content, primes = ring.from_dict({m: rational(c) for m, c in polynomial.terms()}).factor()
        factors.append(to_sympy(content) ** power)
        for prime, times in primes:
            terms = {tuple(map(int, m)): to_sympy(c) for m, c in prime.terms()}
            factors.append(sp.Poly(terms, *polynomial.gens).as_expr() ** (power * times))
    return sp.Mul(*factors, evaluate=False)


def _is_at_least_one(e: sp.Expr) -> bool:
    if isinstance(e, sp.Pow | sp.exp):
        grows = not e.exp.is_Integer and signs_by_parts(e.base - 1) <= NONNEGATIVE
        return bool(e.free_symbols) and grows and signs_by_parts(e.exp) <= NONNEGATIVE
    least = {sp.factorial: 0, sp.gamma: 1, sp.harmonic: 1}.get(e.func)
    if least is None or len(e.args) > 1:
        return False
    return bool(e.args[0].is_integer) and signs_by_parts(e.args[0] - least) <= NONNEGATIVE


def signs_by_parts(e: sp.Expr) -> Signs:
    """As ``signs``, but quick: the expression is not rewritten."""
    if isinstance(e, sp.Symbol | AppliedUndef):
        possible = {-1: e.is_negative, 0: e.is_zero, 1: e.is_positive}
        return frozenset(s for s in REAL if possible[s] is not False) if e.is_real else UNKNOWN
    if not e.free_symbols and not e.has(AppliedUndef):
        try:
            found = order_at(e, sp.S.Zero, {})
        except Undecidable:
            return UNKNOWN
        return REAL if found is None else frozenset({found})
    if isinstance(e, sp.Abs):
        return NONNEGATIVE & (signs_by_parts(e.args[0]) | POSITIVE)
    if isinstance(e, sp.Piecewise):
        return frozenset().union(*(signs_by_parts(branch) for branch, _ in e.args))
    parts = e.args
    if e.is_Add:  # the constant terms count as one
        constant, rest = e.as_independent(*e.free_symbols, AppliedUndef, as_Add=True)
        parts = (constant, *sp.Add.make_args(rest))
    inner = [signs_by_parts(part) if isinstance(part, sp.Expr) else UNKNOWN for part in parts]
    return _combined(e, inner) if all(found <= REAL for found in inner) else UNKNOWN


def _combined(e: Any, inner: list[Signs]) -> Signs:
    """The signs of an operation on real parts."""
    if e.is_Add:
        return reduce(_of_a_sum, inner)
    if e.is_Mul:
        return reduce(lambda xs, ys: frozenset(x * y for x in xs for y in ys), inner)
    if e.is_Pow:
        return _of_a_power(inner[0], inner[1], e.exp)
    if isinstance(e, sp.Max | sp.Min):
        pick = max if isinstance(e, sp.Max) else min
        return reduce(lambda xs, ys: frozenset(pick(x, y) for x in xs for y in ys), inner)
    if isinstance(e, sp.exp | sp.cosh | sp.erfc):
        return POSITIVE
    if isinstance(e, sp.Mod):
        return NONNEGATIVE if inner[1] <= NONNEGATIVE else REAL
    if isinstance(e, _KEEP_THE_SIGN):
        return inner[0]
    if isinstance(e, sp.log) and inner[0] <= NONNEGATIVE and len(inner) == 1:
        return signs(e.args[0] - 1)
    if isinstance(e, sp.factorial | sp.gamma):
        return POSITIVE if inner[0] <= NONNEGATIVE else REAL
    if not isinstance(e, _REAL_ON_REALS):
        return UNKNOWN
    counts = isinstance(e, sp.binomial) and all(part.is_integer for part in e.args)
    rises = isinstance(e, sp.floor | sp.ceiling | sp.harmonic) and len(inner) == 1
    return NONNEGATIVE if (counts or rises) and inner[0] <= NONNEGATIVE else REAL


def _of_a_sum(xs: Signs, ys: Signs) -> Signs:
    return REAL if {-1, 1} <= xs | ys else frozenset(x or y for x in xs for y in ys)


def _of_a_power(base: Signs, exponents: Signs, exponent: sp.Expr) -> Signs:
    if base <= NONNEGATIVE or exponent.is_even:
        found = POSITIVE | (base & {0})
    elif exponent.is_integer:
        found = base | (frozenset() if exponent.is_odd else POSITIVE)
    else:
        return UNKNOWN
    return found if 1 in exponents else found - {0} or found
