"""Proof by using an equation, or by cutting the region in two."""

from collections.abc import Iterator

import sympy as sp

from tfverify.claims.expressions.conditions import Condition, solved_for, written
from tfverify.claims.expressions.domain import peeled
from tfverify.claims.prover.derivative import is_smooth_in, simple_zeros
from tfverify.claims.prover.goal import Goal, Prover, Step
from tfverify.claims.prover.neighbours import outermost


def by_substitution(goal: Goal, prover: Prover) -> Step | None:
    for equation in (c for c in goal.region if c.relation == "="):
        for symbol in () if equation.value.has(sp.Sum, sp.Product) else reversed(goal.symbols):
            if (found := solved_for(equation, symbol)) and (
                found[1].is_integer or not symbol.is_integer
            ):
                text = f"{goal}, with {written(found[1])} for {symbol}."
                return prover.all_of(text, goal.replacing({symbol: found[1]}))
    return None


def by_cases(goal: Goal, prover: Prover) -> Step | None:
    for cut in dict.fromkeys(_cuts(goal)):
        sides = (Condition(cut), Condition(-cut, ">"))
        if not prover.is_defined(cut, goal.region) or any(
            prover.implies(goal.region, s) for s in sides
        ):
            continue
        strict = Condition(cut, "≠") in goal.region
        first = Condition(cut, ">") if strict else sides[0]
        halves = [
            goal.about(goal.gap.xreplace({sp.Abs(cut, evaluate=False): side * cut}), condition)
            for side, condition in ((1, first), (-1, sides[1]))
        ]
        if step := prover.all_of(f"{goal}, for {first} and for {sides[1]}.", *halves):
            return step
    return None


def _cuts(goal: Goal) -> Iterator[sp.Expr]:
    yield from (c.value for c in goal.region if c.relation == "≠")
    yield from (part.args[0] for part in outermost(goal.gap, sp.Abs))
    for top, bottom in (part.args for part in outermost(goal.gap, sp.binomial)):
        yield from (top - bottom, bottom)
    for part in outermost(goal.gap, (sp.Sum, sp.Product)):
        yield peeled(part)[3] - peeled(part)[2]
    if len(goal.symbols) == 1:  # where the gap turns; then near, far, and a stretch between
        (x,) = goal.symbols
        turns = simple_zeros(goal.gap.diff(x), x) if is_smooth_in(goal.gap, x) else []
        yield from (x - point for point in (*turns, 0, 1, 4, 64))
