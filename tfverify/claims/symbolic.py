"""Checks that hold for all values of their symbols, by sympy."""

from collections.abc import Iterator
from itertools import islice, product
from typing import Any

import sympy as sp

from tfverify._support.exact import text
from tfverify._support.inputs import InputError, shown
from tfverify.claims.evidence import Evidence, Verdict

_TRIAL_VALUES = [sp.Rational(value) for value in ("1", "2", "3", "5", "1/2", "0", "-1", "-2")]
_MAX_TRIALS = 300


def identity(left: Any, right: Any) -> Evidence:
    """Prove left = right for all values that the symbols' assumptions allow.

    >>> k = sp.Symbol("k", positive=True)
    >>> identity((k + 1) ** 2, k**2 + 2 * k + 1).verdict
    <Verdict.PROVED: 'proved'>
    >>> identity(k**2, k).counterexample
    'k = 2: 4 ≠ 2'
    """
    left, right = _exact(left), _exact(right)
    if sp.simplify(left - right) == 0:
        return Evidence(Verdict.PROVED, "The two sides agree symbolically.", _scope(left, right))
    return _search(left, right, "≠", lambda gap: gap.is_zero is False)


def inequality(smaller: Any, larger: Any) -> Evidence:
    """Prove smaller ≤ larger for all values that the symbols' assumptions allow.

    >>> k = sp.Symbol("k", positive=True, integer=True)
    >>> inequality(1 / (2 * k - 1), 1).verdict
    <Verdict.PROVED: 'proved'>
    """
    smaller, larger = _exact(smaller), _exact(larger)
    gap = larger - smaller
    # Writing a positive integer as 1 + m lets the signs of coefficients decide.
    shift = {
        symbol: 1 + sp.Dummy(nonnegative=True, integer=True)
        for symbol in gap.free_symbols
        if symbol.is_integer and symbol.is_positive
    }
    if sp.factor(gap.subs(shift)).is_nonnegative:
        summary = "The difference is non-negative symbolically."
        return Evidence(Verdict.PROVED, summary, _scope(smaller, larger))
    return _search(smaller, larger, ">", lambda excess: excess.is_positive)


def _exact(value: Any) -> sp.Expr:
    try:
        expression = sp.sympify(value, strict=True)
    except sp.SympifyError:
        raise InputError(f"expected a sympy expression, got {shown(value)}") from None
    if expression.has(sp.Float):
        raise InputError("a symbolic check cannot hold floats: use sympy.Rational")
    return expression


def _symbols(*expressions: sp.Expr) -> list[sp.Symbol]:
    return sorted(set().union(*(e.free_symbols for e in expressions)), key=str)


def _scope(*expressions: sp.Expr) -> str:
    def described(symbol: sp.Symbol) -> str:
        sign = next(
            (w for w in ("positive", "nonnegative", "negative") if symbol.assumptions0.get(w)), ""
        )
        kind = next((w for w in ("integer", "rational", "real") if symbol.assumptions0.get(w)), "")
        return " ".join(filter(None, [sign, kind, str(symbol)]))

    symbols = ", ".join(map(described, _symbols(*expressions)))
    return f"all {symbols}, where both sides are defined" if symbols else ""


def _trials(symbols: list[sp.Symbol]) -> Iterator[dict[sp.Symbol, sp.Rational]]:
    allowed = [
        [value for value in _TRIAL_VALUES if sp.check_assumptions(value, symbol)]
        for symbol in symbols
    ]
    for values in islice(product(*allowed), _MAX_TRIALS):
        yield dict(zip(symbols, values, strict=True))


def _search(left: sp.Expr, right: sp.Expr, sign: str, violates: Any) -> Evidence:
    for point in _trials(_symbols(left, right)):
        a, b = left.subs(point).doit(), right.subs(point).doit()
        if a.is_finite and b.is_finite and violates(sp.simplify(a - b)):
            where = ", ".join(f"{symbol} = {value}" for symbol, value in point.items())
            found = f"{where}{': ' if where else ''}{text(a)} {sign} {text(b)}"
            return Evidence(Verdict.REFUTED, "Fails in exact arithmetic.", counterexample=found)
    return Evidence(Verdict.UNDECIDED, "sympy found neither a proof nor a counterexample.")
