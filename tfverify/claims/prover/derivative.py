"""Proof by the sign of a derivative: the gap is at least 0 at one point, and grows away from it."""

from contextlib import suppress

import sympy as sp
from sympy.core.function import AppliedUndef

from tfverify.claims.expressions.calculus import SMOOTH, is_regular
from tfverify.claims.expressions.conditions import Condition, written
from tfverify.claims.expressions.signs import factored
from tfverify.claims.prover.factors import without_known_factors
from tfverify.claims.prover.goal import Goal, Prover, Step


def by_derivative(goal: Goal, prover: Prover) -> Step | None:
    for symbol in sorted(goal.symbols, key=lambda s: bool(s.is_integer)):
        if not is_smooth_in(goal.gap, symbol):
            continue
        # Only bounds are kept of the conditions on the symbol, so that it ranges over an interval.
        x = sp.Dummy(symbol.name, real=True, **({"positive": True} if symbol.is_positive else {}))
        bounds = [
            (side, end, Condition(side * (x - end), c.relation))
            for side, end, c in goal.bounds(symbol)
            if prover.is_defined(end, ())
        ]
        others = tuple(c for c in goal.region if not c.value.has(symbol))
        relaxed = Goal(goal.gap.xreplace({symbol: x}), (*others, *(c for *_, c in bounds)))
        if not prover.is_defined(relaxed.gap, relaxed.region):
            continue
        inside = tuple(Condition(side * (x - end), ">") for side, end, _ in bounds)
        slope = relaxed.gap.diff(x)
        for anchor in _anchors(relaxed, slope, x, [end for _, end, _ in bounds]):
            ends = (Condition(side * (anchor - end)) for side, end, _ in bounds)
            if anchor.is_infinite:
                if any(side * anchor == -sp.oo for side, *_ in bounds):
                    continue
            elif not all(prover.implies(relaxed.region, end) for end in ends):
                continue
            if step := _around(anchor, x, relaxed, relaxed.about(slope, *inside), prover):
                return step
    return None


def simple_zeros(e: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """Guesses, from the factors that are easy to solve. sympy is slow on the others."""
    zeros = []
    for factor in sp.Mul.make_args(factored(sp.numer(sp.together(e)))):
        base = factor.base if factor.is_Pow and factor.exp.is_Integer else factor
        quadratic = base.is_polynomial(x) and sp.degree(base, x) in (1, 2)
        logarithms = all(isinstance(t.as_coeff_Mul()[1], sp.log) for t in sp.Add.make_args(base))
        if (quadratic or base.count(x) <= 1 + logarithms) and not base.has(sp.sin, sp.cos, sp.tan):
            with suppress(NotImplementedError, ValueError, TypeError):
                zeros += sp.solve(base, x, check=False, simplify=False, cubics=False)
    return [z for z in zeros if not z.has(sp.I, sp.LambertW, sp.CRootOf, sp.Piecewise)]


def is_smooth_in(gap: sp.Expr, symbol: sp.Symbol) -> bool:
    parts = (part for part in sp.preorder_traversal(gap) if part.args and part.has(symbol))
    return all(isinstance(part, (*SMOOTH, sp.tan)) for part in parts)


def _anchors(goal: Goal, slope: sp.Expr, x: sp.Symbol, ends: list[sp.Expr]) -> list[sp.Expr]:
    others = [symbol for symbol in goal.symbols if symbol != x]
    zeros = simple_zeros(slope, x)
    infinite = [] if others else [sp.oo, -sp.oo]
    return list(dict.fromkeys([*ends, sp.S.Zero, sp.S.One, *others, *zeros, *infinite]))


def _around(anchor: sp.Expr, x: sp.Symbol, goal: Goal, slope: Goal, prover: Prover) -> Step | None:
    """The gap is continuous where it is defined. A slope that is defined shows it smooth."""
    if anchor.is_finite is not False and not prover.is_defined(anchor, goal.region):
        return None
    halves, texts = [], []
    for side in (1, -1):
        beyond = () if anchor.is_infinite else (Condition(side * (x - anchor), ">"),)
        half = slope.about(side * slope.gap, *beyond)
        if side * anchor != sp.oo and not prover.implies(half.region, Condition(sp.S.NegativeOne)):
            if not (prover.seems_true(half) and prover.is_defined(half.gap, half.region)):
                return None
            halves.append(half.about(without_known_factors(half, prover)))
            where = f"for {beyond[0]}" if beyond else "everywhere"
            sign = "≥" if side > 0 else "≤"
            texts.append(f"The gap's derivative, {written(slope.gap)}, is {sign} 0 {where}")
    if (value := _value_at(anchor, x, goal, prover)) is None:
        return None
    text = f"{goal}, since it holds at {x.name} = {written(anchor)} and the gap grows from there."
    if (step := prover.all_of(text, goal.about(value), *halves)) is None:
        return None
    slopes = (
        Step(f"{said}. Without factors of known sign:", (proof,))
        if half.symbols
        else Step(f"{said}, by the signs of its factors.")
        for said, half, proof in zip(texts, halves, step.uses[1:], strict=True)
    )
    return Step(
        text, (Step(f"There the gap is {written(value)}.", step.uses[:1] * bool(value)), *slopes)
    )


def _value_at(anchor: sp.Expr, x: sp.Symbol, goal: Goal, prover: Prover) -> sp.Expr | None:
    goal.require_room(x, anchor)
    if not anchor.is_infinite:
        # At a symbol that is tied to the anchor, since sympy would turn 0·log(0) into anything.
        at = sp.Dummy(real=True)
        if prover.is_defined(
            goal.gap.xreplace({x: at}), (*goal.region, Condition(at - anchor, "="))
        ):
            return goal.gap.xreplace({x: anchor})
    opaque = goal.gap.has(sp.Sum, sp.Product, AppliedUndef)  # a limit would take these as not 0
    if goal.symbols != [x] or anchor.free_symbols or opaque:
        return None
    above = anchor.is_infinite or prover.implies(goal.region, Condition(x - anchor))
    if not (above or prover.implies(goal.region, Condition(anchor - x))):
        return None
    limit = sp.limit(goal.gap, x, anchor, "+" if above else "-")
    return limit if is_regular(limit) else None
