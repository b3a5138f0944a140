"""The search for a proof: every method in turn, to a depth that grows. Its work is counted."""

from contextlib import suppress

import sympy as sp
import z3

from tfverify.claims.expressions.calculus import may_be_guessed
from tfverify.claims.expressions.conditions import Condition, Region
from tfverify.claims.expressions.counterexamples import Search
from tfverify.claims.expressions.domain import requirements
from tfverify.claims.expressions.effort import OutOfEffort
from tfverify.claims.expressions.evaluation import Undecidable
from tfverify.claims.expressions.exact_order import order
from tfverify.claims.expressions.signs import signs_by_parts
from tfverify.claims.prover.algebra import by_algebra
from tfverify.claims.prover.boxes import by_boxes
from tfverify.claims.prover.cases import by_cases, by_substitution
from tfverify.claims.prover.derivative import by_derivative
from tfverify.claims.prover.factors import by_exponentials, by_factors, by_logarithms
from tfverify.claims.prover.goal import Goal, Method, Step
from tfverify.claims.prover.induction import by_induction
from tfverify.claims.prover.polynomials import Question, negated
from tfverify.claims.prover.sums import by_closed_forms, by_telescoping, term_by_term

# These need no other goal.
CLOSING: tuple[Method, ...] = (by_algebra, by_boxes)
REDUCING: tuple[Method, ...] = (
    *(by_substitution, term_by_term, by_closed_forms, by_induction, by_telescoping),
    *(by_exponentials, by_derivative, by_logarithms, by_factors, by_cases),
)
_MAX_DEPTH, _MAX_WORK, _MAX_SIZE = 5, 700, 400


class ProofSearch:
    """``left_open`` is a step that was tried, with a goal of it that was not proved."""

    def __init__(self) -> None:
        self.left_open: tuple[str, Goal] | None = None
        self._depth, self._work = 0, 0
        self._context = z3.Context()  # making one costs more than most questions
        self._proofs: dict[Goal, Step] = {}
        self._tried: dict[Goal, int] = {}
        self._plausible: dict[Goal, bool] = {}
        self._questions: dict[frozenset[Condition], Question] = {}

    def run(self, goal: Goal) -> Step | None:
        for depth in range(_MAX_DEPTH + 1):
            self._depth = depth + 1
            if step := self.prove(goal):
                return step
        return None

    def prove(self, goal: Goal) -> Step | None:
        depth, before = self._depth - 1, self._tried.get(goal, -1)
        if goal in self._proofs or depth <= before:
            return self._proofs.get(goal)
        self._tried[goal] = depth
        if before < 0 and not (self.seems_true(goal) and self.is_defined(goal.gap, goal.region)):
            self._tried[goal] = _MAX_DEPTH
            return None
        # Cutting into cases is the one reduction that puts in no values.
        delicate = may_be_guessed(sp.Tuple(goal.gap, *(c.value for c in goal.region)))
        reducing = [by_cases] if delicate else list(REDUCING)
        methods = [self._by_value, *CLOSING] * (before < 0) + reducing * (depth > 0)
        self._depth -= 1
        try:
            for method in methods if goal.symbols else methods[:2]:
                with suppress(Undecidable):
                    if step := method(goal, self):
                        return self._proofs.setdefault(goal, step)
        finally:
            self._depth += 1
        return None

    @staticmethod
    def _by_value(goal: Goal, prover: object) -> Step | None:
        holds = not goal.symbols and order(goal.gap, 0) >= 0
        text = f"{goal}, by its value." if goal.gap else "The two sides are equal."
        return Step(text) if holds else None

    def all_of(self, text: str, *goals: Goal) -> Step | None:
        if not all(map(self.seems_true, goals)):
            return None
        steps = []
        for goal in goals:
            if (step := self.prove(goal)) is None:
                self.left_open = self.left_open or (text, goal)
                return None
            steps.append(step)
        return Step(text, tuple(steps))

    def seems_true(self, goal: Goal) -> bool:
        """A few trials spare the search most goals that are false."""
        if goal not in self._plausible:
            self._spend(1)
            trials = Search(sp.S.Zero, goal.gap, lambda found: found > 0, goal.region)
            self._plausible[goal] = sp.count_ops(goal.gap) < _MAX_SIZE and not trials.nearby(40)
        return self._plausible[goal]

    def ask(self, conditions: Region) -> Question:
        if (key := frozenset(conditions)) not in self._questions:
            self._questions[key] = Question(tuple(dict.fromkeys(conditions)), self._context)
            self._spend(self._questions[key].work)
        return self._questions[key]

    def implies(self, region: Region, condition: Condition) -> bool:
        if condition in region or signs_by_parts(condition.value) <= condition.signs:
            return True
        return self.ask((*region, negated(condition))).is_impossible

    def is_defined(self, e: sp.Expr, region: Region) -> bool:
        return all(
            any(all(self.implies((*region, *within), c) for c in option) for option in options)
            for within, options in requirements(e)
        )

    def _spend(self, work: int) -> None:
        self._work += work
        if self._work > _MAX_WORK:
            raise OutOfEffort
