"""Proof by induction on an integer: with the hypothesis, or through a difference or a ratio."""

import sympy as sp

from tfverify.claims.expressions.conditions import Condition, written
from tfverify.claims.prover.algebra import by_algebra
from tfverify.claims.prover.factors import two_sides
from tfverify.claims.prover.goal import Goal, Prover, Step
from tfverify.claims.prover.neighbours import in_common_terms

_DELAYS = (0, 1, 2, 4, 8, 16, 32)  # how many first values may be checked one by one


def by_induction(goal: Goal, prover: Prover) -> Step | None:
    for n in goal.symbols:
        # A symbol that is even or prime, say, has no next value.
        if n.is_integer and not (n.is_even or n.is_odd or n.is_prime or n.is_composite):
            for first in _starts(goal, n):
                if step := _from(first, n, goal, prover):
                    return step
    return None


def _starts(goal: Goal, n: sp.Symbol) -> list[sp.Expr]:
    bounds = [(a, c.relation == ">") for side, a, c in goal.bounds(n) if side > 0]
    numbers = [
        sp.floor(a) + 1 if strict else sp.ceiling(a) for a, strict in bounds if a.is_Rational
    ]
    others = [a + int(strict) for a, strict in bounds if a.free_symbols and a.is_integer]
    return [*others, *([max(numbers)] if numbers else [])]


def _from(first: sp.Expr, n: sp.Symbol, goal: Goal, prover: Prover) -> Step | None:
    """Every point of the region has n ≥ first, and is reached from there inside the region."""
    following = goal.replacing({n: n + 1})
    region = (*following.region, Condition(n - first))
    # The symbol's own assumptions must not cut off the first value.
    plain = sp.Dummy(integer=True)
    from_plain = (*goal.replacing({n: plain + 1}).region, Condition(plain - first))
    before = goal.replacing({n: plain}).region
    if not all(
        prover.is_defined(c.value, from_plain) and prover.implies(from_plain, c) for c in before
    ):
        return None
    for delay in _DELAYS if len(goal.symbols) == 1 else _DELAYS[:3]:
        later = Goal(following.gap, (*goal.region, *region, Condition(n - first - delay)))
        if step := _step(later, goal, n, prover):
            bases = [goal.replacing({n: first + j}) for j in range(delay + 1)]
            values = written(first) + (f"…{written(first + delay)}" if delay else "")
            if start := prover.all_of(f"It holds for {n} = {values}.", *bases):
                start = (
                    Step(f"It holds for {n} = {values}, value by value.") if delay > 1 else start
                )
                return Step(f"{goal}, by induction on {n}.", (start, step))
            return None
    return None


def _step(later: Goal, goal: Goal, n: sp.Symbol, prover: Prover) -> Step | None:
    def simplified(e: sp.Expr) -> sp.Expr:
        return in_common_terms(e, later.region, prover)

    difference = later.about(sp.expand_mul(simplified(later.gap - goal.gap)))
    if step := prover.all_of(f"From {n} to {n} + 1, the gap does not shrink.", difference):
        return step
    sides = two_sides(Goal(goal.gap, later.region), prover)
    if sides and prover.implies(later.region, Condition(sides[1].xreplace({n: n + 1}))):
        smaller, larger = (
            sp.powsimp(simplified(side.xreplace({n: n + 1}) / side)) for side in sides
        )
        text = f"From {n} to {n} + 1, the larger side grows by the larger factor."
        if step := prover.all_of(text, later.about(larger - smaller)):
            return step
    if later.region[-1].value in [c.value for c in later.region[:-1]]:  # once, without delay
        step = by_algebra(later, prover, known=goal.gap)
        return step and Step(f"The statement for {n} gives that for {n} + 1.", (step,))
    return None
