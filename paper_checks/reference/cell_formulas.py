"""The formulas that Sections 5.5 and 5.6 give cell by cell, written from the paper's text."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from itertools import product
from math import prod
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

import tfverify as tv


class Place(NamedTuple):
    """A position in cell m. Per axis: its steps from the block, and the d⁻ or d⁺ of its side."""

    m: int
    position: tuple[int, ...]
    steps: tuple[int, ...]
    reach: tuple[int, ...]

    @property
    def shares(self) -> list[sp.Rational]:
        return list(map(sp.Rational, self.steps, self.reach))

    @property
    def is_on_a_face(self) -> bool:
        return any(step == reach for step, reach in zip(self.steps, self.reach, strict=True))


def distances(S: tv.ActiveSet) -> list[list[tuple[int, int]]]:
    """d⁻ = t − t⁻ and d⁺ = t⁺ − t − k + 1, for each jump and axis."""
    return [
        [(t - first, last - t - S.k + 1) for t, (first, last) in zip(jump, cell, strict=True)]
        for jump, cell in zip(S.points.tolist(), tv.tessellate(S).cells.tolist(), strict=True)
    ]


def places(S: tv.ActiveSet) -> Iterator[Place]:
    """Every position of every cell. One on a shared face comes once for each of its cells."""

    def along(t: int, below: int, above: int) -> Iterator[tuple[int, int, int]]:
        yield from ((j, t - j, below) for j in range(t - below, t))
        yield from ((j, 0, above) for j in range(t, t + S.k))
        yield from ((j, j - t - S.k + 1, above) for j in range(t + S.k, t + S.k + above))

    for m, (jump, widths) in enumerate(zip(S.points.tolist(), distances(S), strict=True)):
        axes = (along(t, *width) for t, width in zip(jump, widths, strict=True))
        yield from (Place(m, *zip(*point, strict=True)) for point in product(*axes))


def tensor(S: tv.ActiveSet, formula: Callable[[Place], Any], larger: bool = False) -> Any:
    """A formula at every position. On a shared face the smaller value counts, or the larger."""
    values = np.full(S.position_shape, None)
    for place in places(S):
        old, new = values[place.position], formula(place)
        if old is None or bool(tv.at_most(old, new)) is larger:
            values[place.position] = new
    return values


def squared_bound(S: tv.ActiveSet, place: Place) -> Fraction:
    """ṽ² of Lemma 5.10."""
    return sum((x ** (2 * S.k - 1) for x in map(Fraction, place.steps, S.shape)), Fraction(0))


def weight(S: tv.ActiveSet, place: Place) -> sp.Expr:
    """v of equation (2), for C = 1."""
    return sum(x ** sp.Rational(2 * S.k - 1, 2) for x in place.shares) / S.d


def equation_3(S: tv.ActiveSet, signs: Any, sign_of: Callable[[int, int, int], int]) -> Any:
    """(1/d) Σ_i Π_l w_(l,i,m), where w_(l,i,m) is sign_of(q, l, i) times ω if l = i, or else w."""
    omega, w = cache(tv.omega(S.k).exact), cache(tv.w(S.k).exact)

    def factor(place: Place, axis: int, i: int) -> sp.Expr:
        return sign_of(signs[place.m], axis, i) * (omega if axis == i else w)(place.shares[axis])

    axes = range(S.d)
    return tensor(S, lambda place: sum(prod(factor(place, a, i) for a in axes) for i in axes) / S.d)
