"""Proof by algebra: z3, on a few equal forms of the goal."""

from collections.abc import Callable, Iterator
from typing import Any

import sympy as sp

from tfverify.claims.expressions.conditions import Condition
from tfverify.claims.expressions.signs import NONNEGATIVE, factored, signs_by_parts
from tfverify.claims.prover.goal import Goal, Prover, Step
from tfverify.claims.prover.neighbours import in_common_terms

IsPositive = Callable[[sp.Expr], bool]


def by_algebra(goal: Goal, prover: Prover, known: sp.Expr | None = None) -> Step | None:
    """``known`` is defined and at least 0 on the region, as the hypothesis of an induction is."""
    both = sp.Tuple(goal.gap, sp.S.Zero if known is None else known)
    for gap, hypothesis in dict.fromkeys(_forms(both, goal, prover)):
        if signs_by_parts(gap) <= NONNEGATIVE:
            return Step(f"{goal}, by the signs of its parts." if gap else f"{goal}, with equality.")
        question = prover.ask((*goal.region, Condition(hypothesis), Condition(-gap, ">")))
        if question.is_impossible:
            used = ", ".join(dict.fromkeys(question.functions))
            bounds = f" and standard bounds on: {used}" if used else ""
            return Step(f"{goal}, by polynomial algebra{bounds}.")
    return None


def _forms(both: sp.Tuple, goal: Goal, prover: Prover) -> Iterator[sp.Tuple]:
    def is_positive(e: sp.Expr) -> bool:
        return bool(prover.implies(goal.region, Condition(e, ">")))

    common = in_common_terms(both, goal.region, prover)
    yield common
    yield split(common, is_positive)
    yield both


def split(e: Any, is_positive: IsPositive) -> Any:
    """Logarithms of products become sums, and powers with a sum for exponent become products."""
    if e.is_Atom or isinstance(e, sp.Sum | sp.Product):
        return e
    e = e.func(*(split(part, is_positive) for part in e.args))
    if isinstance(e, sp.log):
        return logarithm(e.args[0], is_positive)
    if not isinstance(e, sp.Pow | sp.exp) or e.exp.is_Rational or not is_positive(e.base):
        return e
    bases = sp.factorrat(e.base, limit=1000) if e.base.is_Rational else {e.base: 1}
    factors = []
    for term in sp.Add.make_args(sp.expand_mul(e.exp)):
        times, rest = term.as_coeff_Mul(rational=True)
        factors += [
            sp.Pow(sp.S(b) ** rest, times * count, evaluate=False) for b, count in bases.items()
        ]
    return sp.UnevaluatedExpr(sp.Mul(*factors, evaluate=False))


def logarithm(e: sp.Expr, is_positive: IsPositive) -> sp.Expr:
    """Of a positive expression, as a sum if each factor's sign is known."""
    parts = []
    for factor in sp.Mul.make_args(factored(e)):
        base, power = (factor, 1) if factor.is_Rational else factor.as_base_exp()
        if is_positive(base):
            parts.append(power * sp.expand_log(sp.log(base)))
        elif sp.S(power).is_integer and is_positive(-base):
            parts.append(power * sp.expand_log(sp.log(-base)))
        else:
            return sp.log(e)
    return sp.Add(*parts)
