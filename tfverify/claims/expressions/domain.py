"""Where an expression is defined. There it is also continuous, but for steps such as floor."""

from collections.abc import Iterator
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from tfverify.claims.expressions.calculus import RECURRENT, SMOOTH, may_be_guessed
from tfverify.claims.expressions.conditions import Condition, Region

_EVERYWHERE = (*SMOOTH, sp.Abs, sp.sign, sp.Max, sp.Min, sp.floor, sp.ceiling)


def peeled(e: sp.Sum | sp.Product) -> tuple[sp.Expr, sp.Symbol, sp.Expr, sp.Expr]:
    """The term, the index and the limits of the outermost sum."""
    *inner, (index, first, last) = e.limits
    return (e.func(e.function, *inner) if inner else e.function), index, first, last


def requirements(e: Any, within: Region = ()) -> Iterator[tuple[Region, list[Region]]]:
    """From the inside out: where a part is used, and alternatives of which one has to hold there.

    A part that is not understood has no alternative.
    """
    if e.is_Atom:
        if not e.is_real:
            yield within, []
    elif isinstance(e, sp.Sum | sp.Product):
        term, index, first, last = peeled(e)
        yield from (
            requirements(first + last, within)
            if first.is_integer and last.is_integer and not may_be_guessed(e)
            else [(within, [])]
        )
        yield from requirements(term, (*within, Condition(index - first), Condition(last - index)))
    else:
        for part in e.args if isinstance(e, sp.Expr) and not isinstance(e, sp.Piecewise) else ():
            yield from requirements(part, within)
        if hides_a_sum(e):
            yield within, []
        elif (options := _options(e)) != [()]:
            yield within, options


def hides_a_sum(e: Any) -> bool:
    """sympy simplifies a function by its argument's sign, and reads a reversed sum as negative."""
    arithmetic = e.is_Add or e.is_Mul or (e.is_Pow and e.exp.is_Integer)
    plain = arithmetic or isinstance(e, sp.Sum | sp.Product | sp.Tuple)
    return not plain and e.has(sp.Sum, sp.Product)


def _options(e: Any) -> list[Region]:
    if e.is_Pow:
        base, power = e.args
        if power.is_Rational:
            return (
                [(Condition(base, "≠"),) if power < 0 else ()]
                if power.is_Integer
                else [(Condition(base, "≥" if power > 0 else ">"),)]
            )
        whole = [(Condition(power),), (Condition(base, "≠"),)] if power.is_integer else []
        return [(Condition(base, ">"),), (Condition(base), Condition(power, ">")), *whole]
    if isinstance(e, sp.log | sp.gamma) and len(e.args) == 1:
        return [(Condition(e.args[0], ">"),)]
    if isinstance(e, sp.factorial | sp.harmonic):
        return [(Condition(e.args[0]),)] if all(part.is_Integer for part in e.args[1:]) else []
    if isinstance(e, sp.binomial):
        return [()] if e.args[1].is_integer else []
    if isinstance(e, sp.tan):
        return [(Condition(sp.cos(e.args[0]), "≠"),)]
    return [()] if isinstance(e, _EVERYWHERE) or (isinstance(e, AppliedUndef) and e.is_real) else []


def necessary_conditions(e: sp.Expr) -> Region:
    """Conditions that hold wherever every step of the expression is real."""
    found: list[Condition] = []
    parts = sp.preorder_traversal(e)
    for part in parts:
        if not isinstance(part, (sp.Tuple, *_EVERYWHERE, *RECURRENT, sp.tan)):
            parts.skip()  # the parts of a sum or a Piecewise are used at some points only
            continue
        counts = isinstance(part, sp.factorial | sp.gamma | sp.harmonic) and part.args[0].is_integer
        if counts or isinstance(part, sp.log | sp.tan) or (part.is_Pow and part.exp.is_Rational):
            found += [condition for option in _options(part) for condition in option]
    return tuple(c for c in dict.fromkeys(found) if c.value.free_symbols)
