"""Rational points at which to try a statement. They are seeded, so that verdicts repeat."""

import random
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from itertools import islice, product

import sympy as sp
from flint import arb, fmpq, fmpq_poly

from tfverify._support.exact import rational, to_sympy
from tfverify._support.precision import precision
from tfverify.claims.expressions.conditions import Region
from tfverify.claims.expressions.evaluation import Point, Undecidable, bits_of, value
from tfverify.claims.expressions.statement import has_huge_exponent

_SMALL = [fmpq(text) for text in ("1", "2", "3", "5", "1/2", "0", "-1", "-2")]
_LARGER = [fmpq(text) for text in ("4", "7", "10", "-3", "-1/2", "3/2", "1/10", "30", "100", "-30")]
_POWERS = (*range(2, 10), 12, 16, 20, 30, 50, 100, 300, 1000)
_FAR = [
    *map(fmpq, range(6, 65)),
    *(fmpq(j, 8) for j in range(1, 48)),
    *(
        fmpq(10) ** (side * power) * lead
        for power in _POWERS
        for side in (1, -1)
        for lead in (1, 3)
    ),
]


def nearby(parts: sp.Tuple, region: Region, most: int) -> Iterator[Point]:
    own = sorted({abs(rational(r)) for r in parts.atoms(sp.Rational)})[-20:]
    near = [side * r + step for r in own for side in (1, -1) for step in (0, 1, -1)]
    between = [(a + b) / 2 for a, b in zip([0, *own], own, strict=False)] if region else []
    yield from _sample(parts, region, _SMALL, most)
    yield from _sample(parts, region, [*_SMALL, *_LARGER, *near, *between], most, skip=set(_SMALL))


def far(parts: sp.Tuple, region: Region) -> Iterator[Point]:
    """A narrow dip lies where some part vanishes, and a late failure next to a bound."""
    zeros = list(_zeros(parts))[:24]
    offsets = [fmpq(side, 10**power) for power in (1, 2, 4, 8, 16, 40) for side in (1, -1)]
    around = [
        v for z in zeros for v in (z, fmpq(z.floor()), fmpq(z.ceil()), *(z + o for o in offsets))
    ]
    values = [*_SMALL, *around, *_FAR, *(-v for v in _FAR)]
    yield from _sample(parts, region, values, 600)
    symbols = sorted(parts.free_symbols, key=str)
    for start in islice(_sample(parts, region, _SMALL, 300), 2 if symbols[1:] else 0):
        for number in values:  # one symbol at a time, and all at once
            yield from (on(region, {**start, s: number}) for s in symbols if allows(s, number))
    for number in values if symbols[1:] else ():
        yield on(region, dict.fromkeys(symbols, number))


def _sample(
    parts: sp.Tuple, region: Region, values: list[fmpq], most: int, skip: set[fmpq] | None = None
) -> Iterator[Point]:
    symbols, rng = sorted(parts.free_symbols, key=str), random.Random(0)
    allowed = [[v for v in dict.fromkeys(values) if allows(symbol, v)] for symbol in symbols]
    trials = list(islice(product(*allowed), most + 1))
    if len(trials) > most:
        trials[most // 4 :] = [tuple(map(rng.choice, allowed)) for _ in range(most)]
    for trial in dict.fromkeys(trials):
        if skip is None or not set(trial) <= skip:
            yield on(region, dict(zip(symbols, trial, strict=True)))


def on(region: Region, point: Point) -> Point:
    """The point, moved onto each equation that can be solved for one of its symbols."""
    moved = dict(point)
    for symbol, formula in _solutions(region):
        with suppress(Undecidable), precision(64):
            if isinstance(number := value(formula, moved), fmpq):
                moved[symbol] = number
    return moved


@lru_cache(maxsize=64)
def _solutions(region: Region) -> list[tuple[sp.Symbol, sp.Expr]]:
    found = []
    for equation in (c for c in region if c.relation == "="):
        for symbol in sorted(equation.value.free_symbols, key=str, reverse=True):
            rest, own = sp.expand(equation.value).as_independent(symbol, as_Add=True)
            if own and not (slope := sp.expand(own / symbol)).has(symbol):
                found.append((symbol, -rest / slope))
                break
    return found


def _zeros(parts: sp.Tuple) -> Iterator[fmpq]:
    """Near the real zeros of the parts that are polynomials in one symbol, and of their slopes."""
    for part in sorted(parts.atoms(sp.Add), key=sp.count_ops):
        if len(part.free_symbols) != 1 or not part.is_polynomial() or has_huge_exponent(part):
            continue
        with suppress(Undecidable, sp.PolynomialError), precision(256):
            (symbol,) = part.free_symbols
            if sp.degree(part, symbol) > 20:
                continue
            coefficients = [value(c, {}) for c in reversed(part.as_poly(symbol).all_coeffs())]
            polynomial = fmpq_poly([c if isinstance(c, fmpq) else _simple(c) for c in coefficients])
            for one in (polynomial, polynomial.derivative()):
                yield from [_simple(z.real) for z, _ in one.complex_roots() if z.imag == 0]


def _simple(ball: arb) -> fmpq:
    if not ball.is_finite() or abs(ball) > 2**1000:
        return fmpq(0)
    mantissa, exponent = map(int, ball.mid().man_exp())
    return rational((mantissa * Fraction(2) ** max(exponent, -2000)).limit_denominator(10**30))


def magnitudes(point: Point) -> tuple[int, ...]:
    return tuple((v.p.bit_length() - v.q.bit_length()) // 3 * 2 + (v < 0) for v in point.values())


def allows(symbol: sp.Symbol, number: fmpq) -> bool:
    sign = (number > 0) - (number < 0)
    if _is_about_sign_only(symbol):  # one number of each kind answers for all
        return _fits(symbol, fmpq(4 * sign, 1 if number.q == 1 else 3))
    return bits_of(number) <= 64 and _fits(symbol, number)


@lru_cache(maxsize=256)
def _is_about_sign_only(symbol: sp.Symbol) -> bool:
    basic = ("real", "integer", "positive", "negative", "nonnegative", "nonpositive")
    known = {name: True for name in basic if symbol.assumptions0.get(name)}
    return bool(sp.Symbol("x", **known).assumptions0 == symbol.assumptions0)


@lru_cache(maxsize=2**14)
def _fits(symbol: sp.Symbol, number: fmpq) -> bool:
    return sp.check_assumptions(to_sympy(number), **symbol.assumptions0) is True
