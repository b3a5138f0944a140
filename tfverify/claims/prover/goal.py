"""What is to be proved, and the steps that prove it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Protocol

import sympy as sp

from tfverify.claims.expressions.calculus import RECURRENT
from tfverify.claims.expressions.conditions import Condition, Region, own_conditions, solved_for
from tfverify.claims.expressions.evaluation import Undecidable
from tfverify.claims.expressions.statement import MAX_EXPONENT
from tfverify.claims.prover.polynomials import Question


@dataclass(frozen=True)
class Goal:
    """The gap is defined and at least 0, at every point of the region that the symbols allow."""

    gap: sp.Expr
    region: Region

    @property
    def symbols(self) -> list[sp.Symbol]:
        return sorted(self.gap.free_symbols, key=str)

    def about(self, gap: sp.Expr, *more: Condition) -> "Goal":
        return Goal(gap, tuple(dict.fromkeys((*self.region, *more))))

    def replacing(self, values: Mapping[sp.Symbol, sp.Expr]) -> "Goal":
        """What the replaced symbols assumed becomes a condition."""
        for symbol, value in values.items():
            self.require_room(symbol, value)
        region = (*self.region, *(c for symbol in values for c in own_conditions(symbol)))
        return Goal(self.gap.xreplace(values), tuple(c.replacing(values) for c in region))

    def require_room(self, symbol: sp.Symbol, value: sp.Expr) -> None:
        """sympy would write out 2^(10⁹) or (10⁹)! as soon as the value is put in."""
        whole = sp.Tuple(self.gap, *(condition.value for condition in self.region))
        growing = [*whole.atoms(*RECURRENT), *(power.exp for power in whole.atoms(sp.Pow))]
        huge = any(abs(r.p) > MAX_EXPONENT for r in value.atoms(sp.Rational))
        if huge and any(part.has(symbol) for part in growing):
            raise Undecidable(f"{symbol} is too large there")

    def bounds(self, symbol: sp.Symbol) -> list[tuple[int, sp.Expr, Condition]]:
        """The conditions that bound the symbol from below (1) or from above (−1)."""
        ordered = (c for c in (*self.region, *own_conditions(symbol)) if c.relation in "≥>")
        return [(*found, c) for c in dict.fromkeys(ordered) if (found := solved_for(c, symbol))]

    def __str__(self) -> str:
        return str(Condition(self.gap))


@dataclass(frozen=True)
class Step:
    """One sentence, and the steps that it rests on."""

    text: str
    uses: tuple["Step", ...] = ()

    def lines(self, number: str = "1") -> Iterator[str]:
        yield f"{number}. {self.text}"
        for place, step in enumerate(self.uses, 1):
            yield from step.lines(f"{number}.{place}")


class Prover(Protocol):
    def prove(self, goal: Goal) -> Step | None:
        """By any method, one level further down."""

    def all_of(self, text: str, *goals: Goal) -> Step | None:
        """A step that rests on these goals, if each can be proved."""

    def implies(self, region: Region, condition: Condition) -> bool:
        """By algebra alone, for side conditions. Its value must be defined on the region."""

    def ask(self, conditions: Region) -> Question:
        """Whether they can hold together, by z3."""

    def is_defined(self, e: sp.Expr, region: Region) -> bool: ...

    def seems_true(self, goal: Goal) -> bool: ...


# A method may take it that the gap is defined on the region.
Method = Callable[[Goal, Prover], Step | None]
