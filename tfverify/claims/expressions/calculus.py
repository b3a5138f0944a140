"""Derivatives, integrals, limits and infinite sums in closed form, where that can be checked.

sympy's definite integrals can be wrong, even for 1/(1 + t⁸). So only an antiderivative is taken
from it, and differentiated again. Whatever cannot be checked stays as it is.
"""

from collections.abc import Iterator
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.integrals.manualintegrate import manualintegrate
from sympy.polys.polyerrors import BasePolynomialError

from tfverify.claims.expressions.effort import OutOfEffort, at_most_calls
from tfverify.claims.expressions.evaluation import Undecidable
from tfverify.claims.expressions.exact_order import order_at
from tfverify.claims.expressions.signs import is_nonnegative, is_positive, signs

SMOOTH = (
    *(sp.Add, sp.Mul, sp.Pow, sp.exp, sp.log, sp.erf, sp.erfc, sp.sinh, sp.cosh, sp.tanh),
    *(sp.sin, sp.cos, sp.atan),
)
WITH_POLES = (sp.tan, sp.cot, sp.sec, sp.csc, sp.asin, sp.acos)
RECURRENT = (sp.factorial, sp.gamma, sp.binomial, sp.harmonic)
ORDERING = (sp.Abs, sp.sign, sp.Max, sp.Min, sp.floor, sp.ceiling, sp.Mod)
_SYMPY_GIVES_UP = (
    OutOfEffort,
    NotImplementedError,
    ValueError,
    TypeError,
    BasePolynomialError,
    sp.PoleError,
)
_MAX_CALLS = 3 * 10**6


def resolved(e: sp.Basic, bound: frozenset[sp.Symbol] = frozenset()) -> Any:
    """``bound`` are the enclosing indices, whose symbols' assumptions mean nothing.

    >>> t = sp.Symbol("t")
    >>> resolved(sp.Integral(t**2, (t, 0, 1)))
    1/3
    """
    if not e.has(sp.Derivative, sp.Integral, sp.Limit, sp.oo):
        return e
    if not e.free_symbols & bound:
        for kind, solve in _SOLVERS.items():
            try:
                with at_most_calls(_MAX_CALLS):
                    if isinstance(e, kind) and (closed := solve(e)) is not None:
                        return closed
            except _SYMPY_GIVES_UP:
                return e
    if isinstance(e, sp.Sum | sp.Product):
        return e.func(resolved(e.function, bound | set(e.variables)), *e.limits)
    if e.is_Atom or isinstance(e, (*_SOLVERS, sp.Piecewise)):
        return e
    parts = [resolved(part, bound) for part in e.args]
    guessed = isinstance(e, ORDERING) and any(part.has(sp.Function) for part in parts)
    return e if guessed else e.func(*parts)


def steps_behind(e: sp.Basic) -> Iterator[sp.Expr]:
    """What has to be real for the expression to be, and may cancel when it is resolved."""
    if not e.has(sp.Derivative, sp.Integral, sp.Limit, sp.oo):
        return
    parts = sp.preorder_traversal(e)
    for part in parts:
        if isinstance(part, sp.Integral):
            yield from (resolved(end) for end in part.limits[-1][1:] if not end.is_infinite)
        elif isinstance(part, (sp.Pow, sp.log, *WITH_POLES, *RECURRENT)):
            yield part.func(*map(resolved, part.args), evaluate=False)
        if isinstance(part, (*_SOLVERS, sp.Product, sp.Piecewise)):
            parts.skip()


def may_be_guessed(e: sp.Basic) -> bool:
    """Given a value, sympy would order a number such as log(1 + 10⁻¹⁰) by a few wrong digits."""
    ordering = e.atoms(*ORDERING, sp.Rel)
    return any(part.atoms(sp.Function) - part.atoms(*ORDERING) for part in ordering)


def is_regular(e: sp.Expr) -> bool:
    """Whether it is a real formula without a pole, for all values of its symbols."""
    if not e.free_symbols:
        try:
            return not e.has(sp.Sum, sp.Product) and order_at(e, e, {}) == 0
        except Undecidable:
            return False
    if e.is_Atom:
        return True
    if not isinstance(e, (*SMOOTH, *RECURRENT, sp.Abs, sp.floor)) or not all(
        map(is_regular, e.args)
    ):
        return False
    if e.is_Pow:
        whole, rises = e.exp.is_integer, is_nonnegative(e.exp)
        if whole:
            return rises or not signs(e.base) & {0, 2}
        return is_positive(e.base) or (is_nonnegative(e.base) and is_positive(e.exp))
    if isinstance(e, (*RECURRENT, sp.log)):
        return is_positive(e.args[0] + int(not isinstance(e, sp.gamma | sp.log)))
    return True


def has_regular_integrand(e: sp.Integral) -> bool:
    """On its whole range, with any unknown function taken to be regular."""
    inside = {
        variable: sp.Dummy(positive=True)
        if ends and all(map(is_positive, ends))
        else sp.Dummy(real=True)
        for variable, *ends in e.limits
    }
    known = {call: sp.Dummy(real=True) for call in e.function.atoms(AppliedUndef, sp.Derivative)}
    return is_regular(e.function.xreplace(known | inside))


def _derivative(e: sp.Derivative) -> sp.Expr | None:
    formula = resolved(e.expr)
    parts = (part for part in sp.preorder_traversal(formula) if not part.is_Atom)
    known = all(isinstance(part, (*SMOOTH, *WITH_POLES, AppliedUndef)) for part in parts)
    by_symbols = all(
        variable.is_Symbol and count.is_Integer for variable, count in e.variable_count
    )
    if not (known and by_symbols):
        return None
    # sympy writes the slope of x^n as n·x^n/x, which has a pole.
    return sp.powsimp(formula.diff(*e.variable_count), deep=True, combine="exp")


def _integral(e: sp.Integral) -> sp.Expr | None:
    if len(e.limits[-1]) < 3:
        return None
    variable, *ends = e.limits[-1]
    positive = all(end is sp.oo or is_nonnegative(end) for end in ends)
    inside = sp.Dummy(positive=True) if positive else sp.Dummy(real=True)
    inner = sp.Integral(e.function, *e.limits[:-1]) if e.limits[:-1] else e.function
    inner = inner.xreplace({variable: inside})
    integrand = resolved(inner)
    if not all(map(is_regular, [integrand, *steps_behind(inner)])) or integrand.has(
        sp.Abs, sp.floor, *RECURRENT
    ):
        return None
    denominator = sp.denom(sp.together(integrand))
    if denominator.is_polynomial(inside) and denominator.as_poly(inside).sqf_part().degree() > 3:
        return None
    primitive = manualintegrate(integrand, inside)
    if not is_regular(primitive) or sp.simplify(primitive.diff(inside) - integrand) != 0:
        return None
    open_ends = [end.is_infinite or (positive and end == 0) for end in ends]
    if (
        any(open_ends)
        and not primitive.is_polynomial(inside)
        and _can_degenerate(primitive, inside)
    ):
        return None
    values = [
        sp.limit(primitive, inside, end) if is_open else primitive.subs(inside, end)
        for end, is_open in zip(ends, open_ends, strict=True)
    ]
    return values[1] - values[0] if all(map(is_regular, values)) else None


def _can_degenerate(e: sp.Expr, variable: sp.Symbol) -> bool:
    """sympy's limit is that of generic parameters, so no coefficient may be able to vanish."""
    if not e.has(variable):
        return bool(e.free_symbols and signs(e) & {0, 2})
    parts = e.as_independent(variable) if e.is_Add or e.is_Mul else ()
    inner = (parts[0], *e.func.make_args(parts[1])) if parts else e.args
    return any(_can_degenerate(part, variable) for part in inner)


def _series(e: sp.Sum) -> sp.Expr | None:
    """sympy's value of an infinite sum, if it converges and a numerical sum agrees."""
    index, first, last = e.limits[-1]
    if len(e.limits) > 1 or last is not sp.oo or not first.is_Integer:
        return None
    j = sp.Dummy(integer=True, nonnegative=True)
    series = sp.Sum(term := e.function.xreplace({index: first + j}), (j, 0, sp.oo))
    if not is_regular(term) or not is_regular(closed := series.doit()):
        return None
    point = {s: 3 if s.is_integer else sp.Rational(7, 5) for s in series.free_symbols}
    if not all(sp.check_assumptions(number, symbol) for symbol, number in point.items()):
        return None
    if not point and series.is_convergent() is not sp.true:
        return None
    numerical, exact = (complex(side.subs(point).evalf(12)) for side in (series, closed))
    return closed if abs(numerical - exact) <= 1e-8 * abs(exact) else None


def _limit(e: sp.Limit) -> sp.Expr | None:
    """With a parameter, sympy's limit is that of a generic value."""
    plain = not (e.free_symbols or e.has(sp.Sum, sp.Product, sp.Integral))
    return closed if plain and is_regular(closed := e.doit()) else None


_SOLVERS = {sp.Derivative: _derivative, sp.Integral: _integral, sp.Sum: _series, sp.Limit: _limit}
