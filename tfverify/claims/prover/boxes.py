"""Proof on a bounded box, by cutting it until the gap's ball is non-negative on every part."""

from typing import Any

import sympy as sp
from flint import arb, fmpq

from tfverify._support.precision import precision
from tfverify.claims.expressions.evaluation import Undecidable, value
from tfverify.claims.prover.goal import Goal, Prover, Step

_MAX_BOXES, _MAX_SYMBOLS = 3000, 3
Box = dict[sp.Symbol, tuple[fmpq, fmpq]]


def by_boxes(goal: Goal, prover: Prover) -> Step | None:
    ranges = {symbol: _range(goal, symbol) for symbol in goal.symbols}
    whole: Box = {symbol: ends for symbol, ends in ranges.items() if ends}
    if len(whole) < len(ranges) or len(whole) > _MAX_SYMBOLS:
        return None
    waiting, count = [whole], 0
    while waiting:
        if (count := count + 1) > _MAX_BOXES:
            return None
        box = waiting.pop()
        if any(low > high for low, high in box.values()) or _is_settled(goal, box):
            continue
        symbol = max(box, key=lambda s: (box[s][1] - box[s][0]) / (whole[s][1] - whole[s][0] or 1))
        low, high = box[symbol]
        if high - low <= fmpq(1, 2**30):
            return None
        middle = fmpq(((low + high) / 2).floor()) if symbol.is_integer else (low + high) / 2
        waiting += [
            box | {symbol: (low, middle)},
            box | {symbol: (middle + int(bool(symbol.is_integer)), high)},
        ]
    return Step(f"{goal}, in ball arithmetic on {(count + 1) // 2} boxes that cover the region.")


def _range(goal: Goal, symbol: sp.Symbol) -> tuple[fmpq, fmpq] | None:
    ends: dict[int, list[fmpq]] = {1: [], -1: []}
    for side, end, _ in goal.bounds(symbol):
        if not end.free_symbols:
            with precision(64):
                number = value(side * end, {})
                if isinstance(number, arb):
                    mantissa, exponent = number.lower().man_exp()
                    number = mantissa * fmpq(2) ** int(exponent)
            ends[side].append(fmpq(number.ceil()) if symbol.is_integer else number)
    return (max(ends[1]), -max(ends[-1])) if ends[1] and ends[-1] else None


def _is_settled(goal: Goal, box: Box) -> bool:
    """The gap is non-negative on the box, or the box lies outside the region."""
    with precision(96):
        balls: Any = {
            s: low if low == high else arb(low).union(arb(high)) for s, (low, high) in box.items()
        }

        def enclosed(e: sp.Expr) -> Any:
            try:
                return value(e, balls, 3000)
            except Undecidable:
                return arb.nan()

        ordered = (c.value for c in goal.region if c.relation in "≥>")
        return bool(enclosed(goal.gap) >= 0) or any(enclosed(e) < 0 for e in ordered)
