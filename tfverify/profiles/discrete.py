"""Matching differences instead of derivatives (Appendix C.4, last paragraph).

The pieces keep their form. Two pieces have equal differences of orders 0…k − 1 at a junction
exactly when they agree on k consecutive points, taken here around the junction. So they differ
by a multiple of the polynomial that vanishes on those points. For ω the right-hand sides are
square roots of integers, and each value is a ratio of rational combinations of those.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import prod

import numpy as np
import sympy as sp
from flint import arb, fmpq, fmpq_mat
from numpy.typing import NDArray

from tfverify._support.exact import to_sympy
from tfverify._support.floats import note_floats
from tfverify._support.inputs import integer, one_of
from tfverify._support.precision import precision
from tfverify._support.tables import Table
from tfverify.profiles.breakpoints import HALF, KINDS, interval_count

MAX_DISCRETE_ORDER = 30
MAX_LENGTH = 100_000
_MAX_BITS = 2**14

_Combination = dict[int, fmpq]  # Σ c·√m, as {m: c}


@dataclass(frozen=True, repr=False)
class DiscreteProfile:
    """A profile on the points j/length, for j = 0…length."""

    k: int
    kind: str
    length: int
    _numerators: tuple[_Combination, ...]

    def exact(self, j: int) -> sp.Expr:
        """The value at j/length."""
        top, bottom = (
            sp.Add(*(to_sympy(c) * sp.sqrt(m) for m, c in self._numerators[i].items()))
            for i in (integer(j, "j", 0, self.length), 0)
        )
        return top / bottom

    def _balls(self) -> list[arb]:
        """Enclosures of all values at the working precision."""
        tops = [sum((c * arb(m).sqrt() for m, c in n.items()), arb(0)) for n in self._numerators]
        return [arb(1), *(top / tops[0] for top in tops[1:])]

    @cached_property
    def _tight_balls(self) -> list[arb]:
        bits = 128
        while True:
            with precision(bits):
                balls = self._balls()
            if bits > _MAX_BITS or all(ball.rel_accuracy_bits() > 100 for ball in balls):
                return balls
            bits *= 2

    @property
    def values(self) -> NDArray[np.float64]:
        note_floats()
        return np.array([float(ball) for ball in self._tight_balls])

    @cached_property
    def monotone(self) -> bool | None:
        """Whether the values strictly decrease, by ball arithmetic. None if it cannot tell."""
        for bits in (256, 2048, _MAX_BITS):
            with precision(bits):
                balls = self._balls()
                steps = [a - b for a, b in pairwise(balls)]
            if all(step > 0 for step in steps):
                return True
            if any(step <= 0 for step in steps):
                return False
        return None

    def __repr__(self) -> str:
        return f"DiscreteProfile({self.kind}, k={self.k}, length={self.length})"

    def _repr_html_(self) -> str:
        return Table(repr(self), ["j", "value"], enumerate(self.values))._repr_html_()


def discrete_profile(k: int, length: int, kind: str = "omega") -> DiscreteProfile:
    """ω or w on length + 1 points, with k − 1 differences matched at each junction.

    Each piece needs k points, so ``length`` (the paper's d⁻ or d⁺) is at least k² for ω and
    k(k + 1) or k(k + 2) for w.

    >>> discrete_profile(2, 8, "w").exact(1)
    27/28
    >>> discrete_profile(4, 40).monotone
    True
    """
    k = integer(k, "k", most=MAX_DISCRETE_ORDER)
    count = interval_count(k, one_of(kind, "kind", KINDS))
    length = integer(length, "length", k * count if k > 1 else 1, MAX_LENGTH)
    starts = [(2 * i * length + count) // (2 * count) - (k - 1) // 2 for i in range(1, count)]
    if kind == "omega":
        return DiscreteProfile(k, kind, length, _omega_numerators(k, length, starts))
    return DiscreteProfile(k, kind, length, _w_values(k, length, starts[: count // 2 - 1]))


def _vanishing(start: int, k: int, j: int) -> int:
    return prod(range(start - j, start - j + k))


def _omega_numerators(k: int, length: int, starts: list[int]) -> tuple[_Combination, ...]:
    """A·ω(j), where the first piece is 1 − j^(k − 1/2)/A."""
    first, *later = starts or [length]

    def basis(j: int) -> list[fmpq]:
        inner = [_vanishing(start, k, j) if j < start else 0 for start in later]
        return [fmpq(b) for b in (*inner, (length - j) ** k)][: k - 1]

    window = range(first, first + k)
    rows = [[fmpq(1), *(-b for b in basis(j))] for j in window]
    sides = [[fmpq(j ** (k - 1) if j == m else 0) for m in window] for j in window]
    total, *weights = _solve(rows, sides)
    scale = dict(zip(window, total, strict=True))

    def numerator(j: int) -> _Combination:
        if j < first:
            return scale | {j: -(fmpq(j) ** (k - 1))}
        terms = [(b, row) for b, row in zip(basis(j), weights, strict=True) if b]
        return {m: sum((b * row[i] for b, row in terms), fmpq(0)) for i, m in enumerate(window)}

    return tuple(map(numerator, range(length + 1)))


def _w_values(k: int, length: int, starts: list[int]) -> tuple[_Combination, ...]:
    def basis(j: int, truncated: bool) -> list[fmpq]:
        inner = [0 if truncated and j < start else _vanishing(start, k, j) for start in starts]
        return [fmpq(b) for b in (j**k, *inner)]

    # The middle piece minus ½ is odd about length/2. Its even part has degree at most k, so it
    # is zero if it vanishes at k//2 + 1 different distances.
    rows = [
        [a + b for a, b in zip(basis(-j, False), basis(length + j, False), strict=True)]
        for j in range(k // 2 + 1)
    ]
    weights = [row[0] for row in _solve(rows, [[fmpq(1)]] * len(rows))]

    def value(j: int) -> fmpq:
        if 2 * j >= length:
            return HALF if 2 * j == length else 1 - value(length - j)
        return 1 - sum(c * b for c, b in zip(weights, basis(j, True), strict=True))

    return tuple({1: value(j)} for j in range(length + 1))


def _solve(rows: list[list[fmpq]], sides: list[list[fmpq]]) -> list[list[fmpq]]:
    return list(fmpq_mat(rows).solve(fmpq_mat(sides)).tolist()) if rows else []
