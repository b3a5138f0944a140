"""Checks that hold for all values of their symbols. A counterexample is looked for first."""

from collections.abc import Callable
from typing import Any

import sympy as sp
from flint import fmpq, fmpz

from tfverify._support.exact import rational, to_sympy
from tfverify._support.inputs import InputError, shown
from tfverify.claims.counterexamples import contrast, search
from tfverify.claims.evaluation import Undecidable
from tfverify.claims.evidence import Evidence, Verdict
from tfverify.claims.exact_order import order
from tfverify.claims.normal_form import NormalForm
from tfverify.claims.signs import is_nonnegative
from tfverify.claims.watch.values import refuse_overflow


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
    symbols = _distinct_symbols(left, right)
    found = search(left, right, fails, sign)
    if found.counterexample:
        return _refuted(found.counterexample)
    if found.vacuous:
        return Evidence(Verdict.UNDECIDED, f"Nothing is stated, since {found.vacuous}.")
    if not symbols:
        try:
            if fails(order(left, right)):
                return _refuted(contrast(left, right, sign, {}))
            return Evidence(Verdict.PROVED, proof)
        except Undecidable:
            pass  # an infinite sum or an integral may still have a closed form
    if proves(left, right):
        return Evidence(Verdict.PROVED, proof, _scope(symbols))
    summary = "Neither a proof nor a counterexample was found."
    if unreal := [str(symbol) for symbol in symbols if not symbol.is_real]:
        summary += f" Declare {', '.join(unreal)} real, positive or integer if that is meant."
    return Evidence(Verdict.UNDECIDED, summary)


def _refuted(counterexample: str) -> Evidence:
    return Evidence(Verdict.REFUTED, "Fails in exact arithmetic.", counterexample=counterexample)


def _expression(value: Any) -> sp.Expr:
    refuse_overflow(value)
    try:
        exact = to_sympy(rational(value)) if isinstance(value, fmpz | fmpq) else value
        expression = sp.sympify(exact, strict=True)
    except sp.SympifyError:
        expression = None
    if not isinstance(expression, sp.Expr) or not expression.is_commutative:
        raise InputError(f"expected a number or a sympy expression for one, got {shown(value)}")
    if expression.has(sp.Float):
        raise InputError("a symbolic check cannot hold floats: use sympy.Rational")
    return expression


def _distinct_symbols(left: sp.Expr, right: sp.Expr) -> list[sp.Symbol]:
    """The free symbols. Two that differ only in their assumptions are a slip, not two variables."""
    free = left.free_symbols | right.free_symbols
    if others := [symbol for symbol in free if not isinstance(symbol, sp.Symbol)]:
        raise InputError(f"{shown(others[0])} is not a plain symbol: write x(i) with a Function x")
    binders = [part for side in (left, right) for part in side.atoms(sp.Sum, sp.Product)]
    for group in [free, *(b.function.free_symbols | set(b.variables) for b in binders)]:
        names = [symbol.name for symbol in group if not isinstance(symbol, sp.Dummy)]
        if twice := [name for name in names if names.count(name) > 1]:
            raise InputError(f"two symbols are called {twice[0]}, with different assumptions")
    return sorted(free, key=str)


def _scope(symbols: list[sp.Symbol]) -> str:
    words = [
        ("positive", "negative", "nonnegative", "nonpositive", "nonzero"),
        ("prime", "composite", "even", "odd", "integer", "rational", "irrational", "real"),
    ]

    def described(symbol: sp.Symbol) -> str:
        known = (next((w for w in group if symbol.assumptions0.get(w)), "") for group in words)
        return " ".join(filter(None, [*known, str(symbol)]))

    return f"all {', '.join(map(described, symbols))}, where both sides are real" if symbols else ""
