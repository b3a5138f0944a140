"""Checks that hold for all values of their symbols. A counterexample is looked for first."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
import sympy as sp
from flint import fmpq, fmpz
from sympy.core.function import AppliedUndef

from tfverify._support.exact import rational, to_sympy
from tfverify._support.inputs import InputError, shown
from tfverify.claims.calculus import resolved
from tfverify.claims.counterexamples import contrast, search
from tfverify.claims.effort import OutOfEffort, at_most_calls
from tfverify.claims.evaluation import Undecidable
from tfverify.claims.evidence import Evidence, Verdict
from tfverify.claims.exact_order import order
from tfverify.claims.normal_form import NormalForm
from tfverify.claims.signs import is_nonnegative
from tfverify.claims.watch.values import OVERFLOW, was_a_float

_MAX_CALLS = 10**7


def identity(left: Any, right: Any) -> Evidence:
    """Prove left = right wherever the symbols' assumptions hold and both sides are real.

    >>> k = sp.Symbol("k", positive=True)
    >>> identity((k + 1) ** 2, k**2 + 2 * k + 1).verdict
    <Verdict.PROVED: 'proved'>
    >>> identity(k**2, k).counterexample
    'k = 2: 4 ≠ 2'
    """
    proof = "The two sides agree symbolically."
    return _decide(left, right, "≠", lambda found: found != 0, _vanishes, proof)


def inequality(smaller: Any, larger: Any) -> Evidence:
    """Prove smaller ≤ larger wherever the symbols' assumptions hold and both sides are real.

    >>> k = sp.Symbol("k", positive=True, integer=True)
    >>> inequality(1 / (2 * k - 1), 1).verdict
    <Verdict.PROVED: 'proved'>
    """
    proof = "The difference is non-negative symbolically."
    return _decide(smaller, larger, ">", lambda found: found > 0, _is_nonnegative, proof)


def _vanishes(left: sp.Expr, right: sp.Expr) -> bool:
    form = NormalForm(solve_sums=True)
    gap = form.elementary(form.without_sums(right) - form.without_sums(left))
    return bool(sp.simplify(gap) == 0)


def _is_nonnegative(smaller: sp.Expr, larger: sp.Expr) -> bool:
    for form in (NormalForm(solve_sums=False), NormalForm(solve_sums=True)):
        gap = form.without_sums(larger) - form.without_sums(smaller)
        if is_nonnegative(gap) or is_nonnegative(form.elementary(gap)):
            return True
    return False


def _decide(
    left: Any,
    right: Any,
    sign: str,
    fails: Callable[[int], bool],
    proves: Callable[[sp.Expr, sp.Expr], bool],
    proof: str,
) -> Evidence:
    left, right = _expression(left), _expression(right)
    _distinct_symbols(left, right)
    left, right = _with_integer_limits(sp.Tuple(left, right))
    symbols = sorted(left.free_symbols | right.free_symbols, key=str)
    if doubles := list(filter(was_a_float, left.atoms(sp.Rational) | right.atoms(sp.Rational))):
        summary = f"{doubles[0]} is a rounded float: write Rational(1, 3), not Rational(1 / 3)."
        return Evidence(Verdict.UNDECIDED, summary)
    tried_left, tried_right = (resolved(_with_some_function(side)) for side in (left, right))
    differentiated = [d.expr for d in sp.Tuple(left, right).atoms(sp.Derivative)]
    behind = [resolved(_with_some_function(e)) for e in differentiated]
    found = search(tried_left, tried_right, fails, sign, behind)
    if found.counterexample and (left.has(AppliedUndef) or right.has(AppliedUndef)):
        summary = "It fails for some function, which may not be one that is meant."
        return Evidence(Verdict.UNDECIDED, summary, counterexample=found.counterexample)
    if found.counterexample:
        return _refuted(found.counterexample)
    left, right = resolved(left), resolved(right)
    if found.vacuous:
        return Evidence(Verdict.UNDECIDED, f"Nothing is stated, since {found.vacuous}.")
    if not left.free_symbols | right.free_symbols:
        try:
            if fails(order(left, right)):
                return _refuted(contrast(left, right, sign, {}))
            return Evidence(Verdict.PROVED, proof, _scope(symbols))
        except Undecidable:
            pass  # a function without a value may still cancel
    if obstacle := _obstacle(left) or _obstacle(right):
        return Evidence(Verdict.UNDECIDED, obstacle)
    with suppress(OutOfEffort, ArithmeticError, RecursionError), at_most_calls(_MAX_CALLS):
        if proves(left, right):
            return Evidence(Verdict.PROVED, proof, _scope(symbols))
    summary = "Neither a proof nor a counterexample was found."
    if unreal := [str(symbol) for symbol in symbols if not symbol.is_real]:
        summary += f" Declare {', '.join(unreal)} real, positive or integer if that is meant."
    return Evidence(Verdict.UNDECIDED, summary)


def _obstacle(e: sp.Expr) -> str | None:
    """Why the expression may not be the number that its writer has in mind."""
    for part in e.atoms(sp.Sum, sp.Product, sp.Integral):
        for index, *ends in part.limits:
            if any(end.is_infinite for end in ends):
                return f"{shown(part)} was not shown to converge."
            if ends and index.is_nonnegative and not is_nonnegative(ends[0]):
                return (
                    f"{index} may run through negative numbers, but sympy has simplified its terms "
                    "as if it did not. Use an index that is only declared an integer."
                )
    return None


def _with_integer_limits(sides: sp.Tuple) -> sp.Tuple:
    """A symbol in the limit of a sum is meant to be an integer, even if it was not declared one."""
    binders = sides.atoms(sp.Sum, sp.Product)
    ends = (end for part in binders for _, *both in part.limits for end in both)
    loose = {
        s for end in ends if not end.is_integer for s in end.free_symbols if s.is_integer is None
    }
    return sides.xreplace({s: sp.Symbol(s.name, **s.assumptions0, integer=True) for s in loose})


def _with_some_function(e: sp.Expr) -> sp.Expr:
    """An unknown function has no values to try, so a polynomial of its sign stands in for it."""

    def stand_in(call: Any) -> sp.Expr:
        size = 1 + sum(place * argument**2 for place, argument in enumerate(call.args, 1))
        return -size if call.is_nonpositive else size

    if any(not v.is_Symbol for d in e.atoms(sp.Derivative) for v in d.variables) or e.has(sp.Subs):
        return e
    return e.replace(lambda part: isinstance(part, AppliedUndef), stand_in)


def _refuted(counterexample: str) -> Evidence:
    return Evidence(Verdict.REFUTED, "Fails in exact arithmetic.", counterexample=counterexample)


def _expression(value: Any) -> sp.Expr:
    if isinstance(value, np.integer):
        raise Undecidable(f"{OVERFLOW}: {shown(value)}")
    try:
        value = value.as_expr() if isinstance(value, sp.Poly) else value
        exact = to_sympy(rational(value)) if isinstance(value, fmpz | fmpq) else value
        expression = sp.sympify(exact, strict=True)
    except sp.SympifyError:
        expression = None
    number = isinstance(expression, sp.Expr) and not isinstance(expression, sp.Lambda)
    if not number or expression.is_commutative is False:
        raise InputError(f"expected a number or a sympy expression for one, got {shown(value)}")
    if expression.has(sp.Float):
        raise InputError("a symbolic check cannot hold floats: use sympy.Rational")
    return expression.replace(sp.Indexed, _as_function)


def _as_function(base: sp.IndexedBase, *indices: sp.Expr) -> sp.Expr:
    return sp.Function(base.name, **base.assumptions0)(*indices)


def _distinct_symbols(left: sp.Expr, right: sp.Expr) -> None:
    """Two symbols that differ only in their assumptions are a slip, not two variables."""
    free = left.free_symbols | right.free_symbols
    if others := [symbol for symbol in free if not isinstance(symbol, sp.Symbol)]:
        raise InputError(f"{shown(others[0])} is not a symbol for a number")
    binders = [part for side in (left, right) for part in side.atoms(sp.Sum, sp.Product)]
    for group in [free, *(b.function.free_symbols | set(b.variables) for b in binders)]:
        names = [symbol.name for symbol in group if not isinstance(symbol, sp.Dummy)]
        if twice := [name for name in names if names.count(name) > 1]:
            raise InputError(f"two symbols are called {twice[0]}, with different assumptions")


def _scope(symbols: list[sp.Symbol]) -> str:
    words = [
        ("positive", "negative", "nonnegative", "nonpositive", "nonzero"),
        ("prime", "composite", "even", "odd", "integer", "rational", "irrational", "real"),
    ]

    def described(symbol: sp.Symbol) -> str:
        known = (next((w for w in group if symbol.assumptions0.get(w)), "") for group in words)
        return " ".join(filter(None, [*known, str(symbol)]))

    return f"all {', '.join(map(described, symbols))}, where both sides are real" if symbols else ""
