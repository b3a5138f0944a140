"""Derivative matching (Appendix C.4), solved exactly.

Truncated powers are smooth by construction, so the paper's k(k − 1) equations for ω shrink to
k − 1, and those for w to about k/2. Writing the first piece of ω as 1 − α·(x/x₁)^(k − 1/2) keeps
every number rational. ``system.py`` has the paper's full system, to check the result against.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import sympy as sp
from flint import fmpq, fmpq_poly
from sympy.polys.matrices import DomainMatrix

from tfverify._support.exact import rational
from tfverify._support.inputs import integer
from tfverify.profiles.breakpoints import HALF, MAX_ORDER, knots_for
from tfverify.profiles.profile import Profile
from tfverify.profiles.spline import HalfPower, Spline, terms_of


def omega(k: int, breakpoints: Iterable[Any] | None = None) -> Profile:
    """The profile ω of order k (Section 5.6), from 1 − a₀x^(k − 1/2) down to c₀(1 − x)^k.

    ``breakpoints`` are k − 1 rationals inside (0, 1); by default the pieces are equally long.

    >>> omega(2).a0
    8*sqrt(2)/7
    >>> omega(2, breakpoints=["1/4"]).a0
    32/13
    """
    k = integer(k, "k", most=MAX_ORDER)
    return Profile(k, "omega", True, _omega_spline(k, knots_for(k, "omega", breakpoints)))


def w(k: int, breakpoints: Iterable[Any] | None = None) -> Profile:
    """The profile w of order k (Section 5.6), with w(x) = 1 − w(1 − x) and first piece 1 − a₀x^k.

    ``breakpoints`` are ⌊k/2⌋ rationals inside (0, 1/2), with or without their mirror images.

    >>> w(2).a0
    8/3
    """
    k = integer(k, "k", most=MAX_ORDER)
    return Profile(k, "w", True, _w_spline(k, knots_for(k, "w", breakpoints)))


def solve(rows: Sequence[Sequence[fmpq]], sides: Sequence[Sequence[fmpq]]) -> list[list[fmpq]]:
    """X with rows·X = sides, by sympy over the rationals."""
    if not rows:
        return []

    def matrix(entries: Sequence[Sequence[fmpq]]) -> DomainMatrix:
        converted = [[sp.QQ(int(c.p), int(c.q)) for c in row] for row in entries]
        return DomainMatrix(converted, (len(entries), len(entries[0])), sp.QQ)

    # Only the dense representation hands the solve to FLINT.
    solution = matrix(rows).rep.lu_solve(matrix(sides).rep)
    return [[rational(c) for c in row] for row in solution.to_list()]


@lru_cache(maxsize=64)
def _omega_spline(k: int, knots: tuple[fmpq, ...]) -> Spline:
    first, power = knots[1], k - HALF
    # In t = x/x₁, ω = α Σ c_l (t_l − t)₊^k from t = 1 on. Derivative j is matched at t = 1.
    gaps = [knot / first - 1 for knot in knots[2:]]
    sides, ratio = [], fmpq(-1)
    for j in range(1, k):
        ratio *= -(power - j + 1) / (k - j + 1)
        sides.append([ratio])
    rows = [[gap ** (k - j) for gap in gaps] for j in range(1, k)]
    weights = [row[0] for row in solve(rows, sides)]
    alpha = 1 / sum((c * gap**k for c, gap in zip(weights, gaps, strict=True)), fmpq(1))

    coefficients = [alpha * c / first**k for c in weights]
    second_piece = fmpq_poly()
    for c, gap in zip(weights, gaps, strict=True):
        second_piece += c * fmpq_poly([gap, 1]) ** k
    first_jump = 1 - alpha * second_piece(fmpq_poly([0, 1 / first]))
    jumps = (terms_of(first_jump), *(((k, c),) for c in coefficients))
    return Spline(knots, jumps, HalfPower(power, -alpha, fmpq(1)))


@lru_cache(maxsize=64)
def _w_spline(k: int, knots: tuple[fmpq, ...]) -> Spline:
    # On [0, ½], w = 1 − Σ b_l (x − x_l)₊^k. It is ½ at ½, and its even derivatives vanish there.
    left = [knot for knot in knots if knot < HALF]
    scale = 1 / (HALF - left[-1])  # makes the matrix integral when the pieces are equal
    rows = [[(scale * (HALF - knot)) ** (k - j) for knot in left] for j in range(0, k + 1, 2)]
    sides = [[HALF * scale**k]] + [[fmpq(0)]] * (len(rows) - 1)
    weights = [row[0] for row in solve(rows, sides)]
    jumps = (
        *(((k, (-1) ** k * b),) for b in weights[1:]),
        (),
        *(((k, b),) for b in reversed(weights)),
    )
    return Spline(knots, jumps)
