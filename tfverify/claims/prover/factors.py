"""Proof by dropping the factors whose sign is known, or by taking or removing logarithms."""

import sympy as sp

from tfverify.claims.expressions.conditions import Condition
from tfverify.claims.expressions.signs import factored
from tfverify.claims.prover.algebra import logarithm
from tfverify.claims.prover.goal import Goal, Prover, Step
from tfverify.claims.prover.neighbours import in_common_terms

_MAX_POWER = 32


def without_known_factors(goal: Goal, prover: Prover) -> sp.Expr:
    """An expression that is at least 0 only where the gap is. It has no denominators."""
    gap = in_common_terms(goal.gap, goal.region, prover)
    if gap.has(sp.Sum, sp.Product):
        return gap
    left = sp.S.One
    for factor in sp.Mul.make_args(factored(gap)):
        base, power = factor.as_base_exp()
        if not power.is_Integer or factor.is_Rational:
            base, power = factor, sp.S.One
        if not prover.is_defined(factor, goal.region):
            return gap
        if power.is_odd:
            side = next((s for s in (1, -1) if prover.implies(goal.region, Condition(s * base))), 0)
            left *= side or base
    return sp.expand_mul(left, deep=False)


def by_factors(goal: Goal, prover: Prover) -> Step | None:
    if (rest := without_known_factors(goal, prover)) == goal.gap:
        return None
    return prover.all_of(
        f"{goal}, after dropping denominators and factors of known sign.", goal.about(rest)
    )


def two_sides(goal: Goal, prover: Prover) -> tuple[sp.Expr, sp.Expr] | None:
    """The gap as larger − smaller, if both are positive."""
    terms = sp.Add.make_args(goal.gap)
    smaller = -sp.Add(*(term for term in terms if term.could_extract_minus_sign()))
    sides = smaller, goal.gap + smaller
    return (
        sides if all(prover.implies(goal.region, Condition(side, ">")) for side in sides) else None
    )


def by_logarithms(goal: Goal, prover: Prover) -> Step | None:
    powers = goal.gap.atoms(sp.Pow, sp.exp)
    if not any(power.exp.free_symbols for power in powers) or not (
        sides := two_sides(goal, prover)
    ):
        return None
    if goal.gap.has(sp.Sum, sp.Product):
        return None

    def is_positive(e: sp.Expr) -> bool:
        return prover.implies(goal.region, Condition(e, ">"))

    smaller, larger = (logarithm(side, is_positive) for side in sides)
    return prover.all_of(f"{goal}, by taking logarithms.", goal.about(larger - smaller))


def by_exponentials(goal: Goal, prover: Prover) -> Step | None:
    """A gap that is a sum of logarithms compares two products."""
    terms = [term.as_coeff_Mul() for term in sp.Add.make_args(sp.expand_mul(goal.gap))]
    if len(terms) < 2 or not all(isinstance(part, sp.log) for _, part in terms):
        return None
    common = sp.ilcm(*(times.q for times, _ in terms))
    if max(abs(common * times) for times, _ in terms) > _MAX_POWER:
        return None
    larger, smaller = (
        sp.Mul(*(part.args[0] ** abs(common * times) for times, part in terms if side * times > 0))
        for side in (1, -1)
    )
    return prover.all_of(f"{goal}, by removing the logarithms.", goal.about(larger - smaller))
