"""The search for a point where a statement fails, in exact or ball arithmetic."""

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product

import sympy as sp
from flint import arb, fmpq

from tfverify._support.exact import brief, rational, to_sympy
from tfverify._support.precision import precision
from tfverify.claims.evaluation import NotReal, Point, Undecidable, value
from tfverify.claims.exact_order import order_at

_SMALL = [fmpq(text) for text in ("1", "2", "3", "5", "1/2", "0", "-1", "-2")]
_LARGER = [fmpq(text) for text in ("4", "7", "10", "-3", "-1/2", "3/2", "1/10", "30", "100", "-30")]
_TRIALS, _STEPS = 300, 3000


@dataclass(frozen=True)
class Search:
    """``vacuous`` says why no point that was tried is inside the statement, if none is."""

    counterexample: str | None = None
    vacuous: str | None = None
    compared: int = 0


def search(
    left: sp.Expr,
    right: sp.Expr,
    fails: Callable[[int], bool],
    sign: str,
    real: Sequence[sp.Expr] = (),
) -> Search:
    """``fails`` is given the order of the two sides. Where one is not real, nothing is stated.

    ``real`` are further expressions that have to be real, such as those behind a derivative.
    """
    outside, inside = "no value that was tried meets the symbols' assumptions", False
    compared = 0
    for point in _points(sp.Tuple(left, right, *real)):
        try:
            for part in real:
                order_at(part, part, point, _STEPS)
            found = order_at(left, right, point, _STEPS)
            compared += 1
        except NotReal as cause:
            outside = f"a side is not real at any point that was tried: {cause}"
            continue
        except Undecidable:
            found = None
        inside = True
        if found is not None and fails(found):
            return Search(_described(left, right, point, sign))
    return Search(vacuous=None if inside else outside, compared=compared)


def _points(parts: sp.Tuple) -> Iterator[Point]:
    """Small values first. Then a seeded sample, with those next to the statement's own numbers."""
    symbols = sorted(parts.free_symbols, key=str)
    own = sorted({abs(rational(r)) for r in parts.atoms(sp.Rational)})
    near = [side * r + step for r in own[-20:] for side in (1, -1) for step in (0, 1, -1)]
    wide = list(dict.fromkeys([*_SMALL, *_LARGER, *near]))
    seen, rng = set(), random.Random(0)
    for values in (_SMALL, wide):
        allowed = [[v for v in values if _allows(symbol, v)] for symbol in symbols]
        if not all(allowed):
            continue
        everything = product(*allowed)
        first = [trial for _, trial in zip(range(_TRIALS), everything, strict=False)]
        if next(everything, None) is not None:
            first[_TRIALS // 4 :] = [tuple(map(rng.choice, allowed)) for _ in range(_TRIALS)]
        for trial in first:
            if trial not in seen:
                seen.add(trial)
                yield dict(zip(symbols, trial, strict=True))


def _allows(symbol: sp.Symbol, number: fmpq) -> bool:
    return _meets(frozenset(symbol.assumptions0.items()), number)


@cache
def _meets(assumptions: frozenset[tuple[str, bool]], number: fmpq) -> bool:
    return sp.check_assumptions(to_sympy(number), **dict(assumptions)) is True


def _described(left: sp.Expr, right: sp.Expr, point: Point, sign: str) -> str:
    where = ", ".join(f"{symbol} = {brief(to_sympy(number))}" for symbol, number in point.items())
    return f"{where}{': ' if where else ''}{contrast(left, right, sign, point)}"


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
