"""Deciding conditions with z3, as polynomial inequalities over the reals.

Whatever is no polynomial becomes an unknown of its own, with the facts of ``facts.py``. Integers
are relaxed to reals. Both only add solutions, so "no solution" is a proof, and a solution a hint.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import reduce
from itertools import combinations, permutations
from typing import Any

import sympy as sp
import z3
from flint import arb, fmpq
from sympy.core.function import AppliedUndef

from tfverify._support.precision import precision
from tfverify.claims.expressions.conditions import Condition, Region, own_conditions
from tfverify.claims.expressions.evaluation import Point, Undecidable, value
from tfverify.claims.expressions.signs import NONNEGATIVE, signs_by_parts
from tfverify.claims.prover import facts

_WORK = 300_000  # in z3's own units, which repeat from run to run
_LAST_RESORT_MILLISECONDS = 2000
_MAX_DEGREE, _MAX_UNKNOWNS = 64, 24
_GRID = 2**30  # constants are enclosed between its fractions
_NEGATED = {"≥": (-1, ">"), ">": (-1, "≥"), "=": (1, "≠"), "≠": (1, "=")}


def negated(condition: Condition) -> Condition:
    side, relation = _NEGATED[condition.relation]
    return Condition(side * condition.value, relation)


def _is_whole(e: sp.Expr) -> bool:
    """Part by part. Asked about a sum, sympy may go and find the roots of a polynomial."""
    if e.is_Add or e.is_Mul:
        return all(map(_is_whole, e.args))
    if e.is_Pow:
        return _is_whole(e.base) and _is_whole(e.exp) and signs_by_parts(e.exp) <= NONNEGATIVE
    return bool(e.is_integer)


class Question:
    """Can all these conditions hold? ``work`` counts what the answer has cost."""

    def __init__(self, conditions: Region, context: Any = None) -> None:
        self._context = context or z3.Context()
        self._unknowns: dict[sp.Expr, Any] = {}
        self._calls: dict[Any, list[Any]] = defaultdict(list)
        self._solver = z3.Tactic("qfnra-nlsat", self._context).solver()
        self._solver.set(rlimit=_WORK, timeout=_LAST_RESORT_MILLISECONDS)
        self._solver.add(*map(self._condition, conditions))
        self._solver.add(*self._facts())
        self._answer = self._solver.check() if len(self._unknowns) <= _MAX_UNKNOWNS else z3.unknown
        self.work = 1 if self._answer != z3.unknown else 12

    @property
    def is_impossible(self) -> bool:
        return bool(self._answer == z3.unsat)

    def hints(self) -> Iterator[Point]:
        """Rational points near z3's solution, if it has one."""
        if self._answer != z3.sat:
            return
        model, point = self._solver.model(), {}
        for symbol in sorted((s for s in self._unknowns if s.is_Symbol), key=str):
            number = model.eval(self._unknowns[symbol], model_completion=True)
            near = number.approx(40) if z3.is_algebraic_value(number) else number
            point[symbol] = fmpq(near.as_string())
        for rounded in (fmpq.floor, fmpq.ceil):
            yield {s: fmpq(rounded(v)) if s.is_integer else v for s, v in point.items()}

    @property
    def functions(self) -> list[str]:
        """The names of those whose facts were at hand."""
        return [
            kind.__name__.lower().replace("pow", "power")
            for kind in self._calls
            if self._calls[kind]
        ]

    def _condition(self, condition: Condition) -> Any:
        left = self._term(condition.value)
        step = _is_whole(condition.value)
        if condition.relation == "≠":
            return z3.Or(left >= 1, left <= -1) if step else left != 0
        return {"≥": left >= 0, "=": left == 0, ">": left >= 1 if step else left > 0}[
            condition.relation
        ]

    def _number(self, number: Any) -> Any:
        return z3.RealVal(str(fmpq(int(number.p), int(number.q))), self._context)

    def _term(self, e: Any) -> Any:
        if e.is_Rational:
            return self._number(e)
        if isinstance(e, sp.UnevaluatedExpr):
            return self._term(e.args[0])
        if e.is_Add or e.is_Mul:
            return (z3.Sum if e.is_Add else z3.Product)([self._term(part) for part in e.args])
        if e.is_Pow and e.exp.is_Rational and max(abs(e.exp.p), e.exp.q) <= _MAX_DEGREE:
            return self._rational_power(*e.args)
        if isinstance(e, sp.Max | sp.Min | sp.Abs):
            parts = [self._term(part) for part in e.args]
            side, parts = (
                (-1, parts)
                if isinstance(e, sp.Min)
                else (1, parts + [-parts[0]] * isinstance(e, sp.Abs))
            )
            return reduce(lambda a, b: z3.If(side * a >= side * b, a, b), parts)
        if isinstance(e, sp.sinh | sp.cosh | sp.tanh):
            up = sp.exp(e.args[0])
            odd, even = (up - 1 / up) / 2, (up + 1 / up) / 2
            return self._term({sp.sinh: odd, sp.cosh: even, sp.tanh: odd / even}[e.func])
        if isinstance(e, sp.tan | sp.erfc):
            u = e.args[0]
            return self._term(sp.sin(u) / sp.cos(u) if isinstance(e, sp.tan) else 1 - sp.erf(u))
        if e not in self._unknowns:
            self._unknowns[e] = z3.Real(f"x{len(self._unknowns)}", self._context)
            self._describe(e, self._unknowns[e])
        return self._unknowns[e]

    def _rational_power(self, base: sp.Expr, power: sp.Rational) -> Any:
        key = sp.Tuple(base, sp.Rational(1 if power > 0 else -1, power.q))
        if key[1] == 1:
            return z3.Product([self._term(base)] * power.p)
        if key not in self._unknowns:
            root = self._unknowns[key] = z3.Real(f"x{len(self._unknowns)}", self._context)
            if power < 0:
                below = self._term(base) if power.q == 1 else self._rational_power(base, -key[1])
                self._solver.add(z3.Implies(below != 0, root * below == 1))
            else:
                inside = self._term(base)
                self._solver.add(
                    root >= 0, z3.Implies(inside >= 0, z3.Product([root] * power.q) == inside)
                )
        return z3.Product([self._unknowns[key]] * abs(power.p))

    def _describe(self, e: Any, unknown: Any) -> None:
        add = self._solver.add
        if isinstance(e, sp.Symbol | AppliedUndef):
            add(*map(self._condition, own_conditions(e)))
        elif isinstance(e, sp.Sum) and signs_by_parts(e.function) <= NONNEGATIVE:
            add(unknown >= 0)
        if not e.free_symbols:
            with suppress(Undecidable), precision(96):
                if (ball := arb(value(e, {})) * _GRID).is_finite() and abs(ball) < 2**64:
                    low = int(ball.mid().floor().unique_fmpz()) - 1
                    if low <= ball and ball <= low + 3:
                        add(unknown * _GRID >= low, unknown * _GRID <= low + 3)
        if isinstance(e, sp.Symbol | sp.floor | sp.ceiling) and e.is_integer:
            gaps = range(1 if e.is_positive else -2, 5)
            add(*(z3.Or(unknown <= c, unknown >= c + 1) for c in gaps))
        if isinstance(e, sp.floor | sp.ceiling | sp.sign):
            u = self._term(e.args[0])
            if isinstance(e, sp.sign):
                add(unknown == z3.If(u > 0, 1, z3.If(u < 0, -1, 0)))
            else:
                past = (u - unknown) * (1 if isinstance(e, sp.floor) else -1)
                add(past >= 0, past < 1)
        elif e is sp.E:
            self._calls[sp.exp].append((unknown, 1, sp.S.One))
        elif isinstance(e, sp.Pow | sp.exp | sp.log | sp.sin | sp.cos | sp.atan | sp.erf) or (
            isinstance(e, sp.factorial | sp.binomial | sp.harmonic)
            and len(e.args) == 1 + isinstance(e, sp.binomial)
            and all(part.is_integer for part in e.args)
        ):
            self._calls[e.func].append(
                (
                    unknown,
                    *[self._term(part) for part in e.args],
                    e.args[0] if len(e.args) == 1 else e,
                )
            )

    def _facts(self) -> list[Any]:
        found = list(self._between_powers())
        plain = {kind: [call[:-1] for call in calls] for kind, calls in self._calls.items()}
        for kind, about in _ABOUT.items():
            found += about(plain[kind]) if plain.get(kind) else []
        for kind in (sp.sin, sp.cos, sp.atan, sp.erf):
            found += [
                fact for call in plain.get(kind, []) for fact in facts.about_bounded(kind, *call)
            ]
        for sine, _, angle in self._calls.get(sp.sin, []):
            found += [
                sine**2 + c**2 == 1 for c, _, other in self._calls.get(sp.cos, []) if other == angle
            ]
        for a, u, _ in self._calls.get(sp.exp, []):  # each undoes the other
            for b, v, _ in self._calls.get(sp.log, []):
                found.append(z3.Implies(v > 0, a >= v * (1 + u - b)))
        return found

    def _between_powers(self) -> Iterator[Any]:
        powers = list(self._calls.get(sp.Pow, []))
        for a, base, power, e in powers:
            yield from facts.about_a_power(a, base, power)
            if e.exp.is_integer:
                yield z3.Implies(base == -1, a * a == 1)
                yield z3.Implies(z3.And(base >= -1, base <= 1, power >= 0), a * a <= 1)
            if e.exp.is_even:
                yield z3.Implies(z3.Or(base != 0, power >= 0), a >= 0)
        for (a, base, p, e), (b, _, q, f) in combinations(powers, 2):
            if e.base == f.base:
                yield from facts.about_one_base(a, p, b, q, base)
        for (a, u, p, e), (b, v, q, f) in permutations(powers, 2):
            shift = sp.expand(e.exp - f.exp)
            if shift == 0:
                yield from facts.about_one_exponent(a, u, b, v, p)
            elif e.base == f.base and shift.is_Integer and 0 < shift <= _MAX_DEGREE:
                splits = (
                    z3.Or(u != 0, q >= 0)
                    if f.exp.is_integer
                    else z3.Or(u > 0, z3.And(u == 0, q >= 0))
                )
                yield z3.Implies(splits, a == b * math.prod([u] * int(shift)))


_ABOUT = {
    sp.log: facts.about_logarithms,
    sp.exp: facts.about_exponentials,
    sp.factorial: facts.about_factorials,
    sp.harmonic: facts.about_harmonic_numbers,
    sp.binomial: facts.about_binomials,
}
