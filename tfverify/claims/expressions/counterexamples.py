"""The search for a point where a statement fails. Only exact or ball arithmetic confirms one."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import sympy as sp
from flint import arb, fmpq

from tfverify._support.exact import brief, to_sympy
from tfverify._support.precision import precision
from tfverify.claims.expressions import trial_points
from tfverify.claims.expressions.conditions import Region
from tfverify.claims.expressions.domain import necessary_conditions
from tfverify.claims.expressions.evaluation import (
    MAX_STEPS,
    NotReal,
    NoValue,
    Point,
    Undecidable,
    value,
)
from tfverify.claims.expressions.exact_order import order_at

_STEPS = 3000


@dataclass
class Search:
    """``fails`` is given the order of the two sides. Where one is not real, nothing is stated.

    ``real`` are further expressions that have to be real, such as those behind a derivative.
    """

    left: sp.Expr
    right: sp.Expr
    fails: Callable[[int], bool]
    region: Region = ()
    real: tuple[sp.Expr, ...] = ()
    inside: list[Point] = field(default_factory=list)  # the points that are in the statement
    not_real: list[tuple[Point, str]] = field(default_factory=list)
    compared: int = 0

    def __post_init__(self) -> None:
        self.parts = sp.Tuple(self.left, self.right, *self.real, *(c.value for c in self.region))

    def nearby(self, most: int = 300) -> Point | None:
        """Among small values, and those next to the statement's own numbers."""
        return self.among(trial_points.nearby(self.parts, self.region, most))

    def far(self) -> Point | None:
        """Among tiny and huge values and those where a part vanishes, and then downhill."""
        return self.among(trial_points.far(self.parts, self.region)) or self._downhill()

    def among(self, points: Iterable[Point]) -> Point | None:
        return next(
            filter(
                None, (point or {sp.S.One: fmpq(1)} for point in points if self._fails_at(point))
            ),
            None,
        )

    def _fails_at(self, point: Point) -> bool:
        if not self._is_in_region(point):
            return False
        try:
            for part in self.real:
                order_at(part, part, point, _STEPS)
            found = order_at(self.left, self.right, point, _STEPS if point else MAX_STEPS)
            self.compared += 1
        except NotReal as cause:
            self.not_real.append((point, str(cause)))
            return False
        except NoValue:  # it may still cancel, but the other parts have not been looked at
            found = None
            if not self._meets(necessary_conditions(self.parts), point):
                return False
        except Undecidable:
            return False
        self.inside.append(point)
        return found is not None and self.fails(found)

    def _is_in_region(self, point: Point) -> bool:
        allowed = all(trial_points.allows(symbol, number) for symbol, number in point.items())
        return allowed and self._meets(self.region, point)

    @staticmethod
    def _meets(conditions: Region, point: Point) -> bool:
        try:
            return all(condition.holds_at(point) for condition in conditions)
        except Undecidable:
            return False

    def _slack(self, point: Point) -> float:
        """How far the statement is from failing. It only guides the search."""
        try:
            with precision(256):
                a, b = (arb(value(side, point, _STEPS)) for side in (self.left, self.right))
                slack = (b - a) / (abs(a) + abs(b) + 1)
                return float(slack) if slack.rel_accuracy_bits() > 20 else float("inf")
        except Undecidable:
            return float("inf")

    def _downhill(self) -> Point | None:
        """A pattern search from the best points of a few magnitudes."""
        # An identity that fails does so nearly everywhere, and long sums cost too much.
        if self.fails(-1) or self.parts.has(sp.Sum, sp.Product):
            return None
        ranked = sorted(self.inside[:: 1 + len(self.inside) // 400], key=self._slack)
        by_size = {trial_points.magnitudes(point): point for point in reversed(ranked)}
        for point in sorted(by_size.values(), key=self._slack)[:6]:
            best, steps = (
                self._slack(point),
                {s: abs(v) / 4 + fmpq(1, 16) for s, v in point.items()},
            )
            for _ in range(60 // max(len(point), 1)):
                for symbol in steps:
                    step = fmpq(steps[symbol].ceil()) if symbol.is_integer else steps[symbol]
                    moves = ({**point, symbol: point[symbol] + side * step} for side in (1, -1))
                    inside = filter(
                        self._is_in_region, (trial_points.on(self.region, m) for m in moves)
                    )
                    tried = [(best, point), *((self._slack(move), move) for move in inside)]
                    best, point = min(tried, key=lambda pair: pair[0])
                    steps[symbol] *= fmpq(1, 4) if point is tried[0][1] else 2
                    if best < 0 and self._fails_at(point):
                        return point
        return None

    def described(self, point: Point, sign: str) -> str:
        named = ((s, to_sympy(number)) for s, number in point.items() if s.is_Symbol)
        where = ", ".join(f"{symbol} = {brief(number, 120)}" for symbol, number in named)
        return f"{where}{': ' if where else ''}{contrast(self.left, self.right, sign, point)}"


def contrast(left: sp.Expr, right: sp.Expr, sign: str, point: Point) -> str:
    """Two unequal numbers as text, with their difference if their first digits agree."""
    a, b = _digits(left, point), _digits(right, point)
    if a.removeprefix("≈ ").rstrip("0.") != b.removeprefix("≈ ").rstrip("0."):
        return f"{a} {sign} {b}"
    return f"{a} {sign} {b}, by {_digits(sp.Add(left, -right, evaluate=False), point)}"


def _digits(e: sp.Expr, point: Point) -> str:
    for bits in (2**7, 2**11, 2**16):
        with precision(bits):
            number = value(e, point)
            if isinstance(number, fmpq) and len(str(number)) <= 32:
                return str(number)
            if (ball := arb(number)).rel_accuracy_bits() > 30:
                break
    return f"≈ {ball.str(6, radius=False)}"
