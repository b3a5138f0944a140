"""What z3 is told about the functions that it does not know. Each fact carries its conditions.

A call is given as its value and its arguments, in z3's terms.
"""

from collections.abc import Iterator
from itertools import permutations
from typing import Any

import sympy as sp
from z3 import And, Implies, Or

Call = tuple[Any, ...]


def about_logarithms(calls: list[Call]) -> Iterator[Any]:
    """The logarithm lies below each of its tangents."""
    for (a, u), (b, v) in permutations([*calls, (0, 1)], 2):
        yield Implies(And(u > 0, v > 0), v * (a - b) <= u - v)


def about_exponentials(calls: list[Call]) -> Iterator[Any]:
    """The exponential is positive, and lies above each of its tangents."""
    yield from (a > 0 for a, _ in calls)
    for (a, u), (b, v) in permutations([*calls, (1, 0)], 2):
        yield a >= b * (1 + u - v)


def about_a_power(value: Any, base: Any, power: Any) -> Iterator[Any]:
    """Its sign, and its place beside 1, its base and its tangent at 1 (Bernoulli's inequality)."""
    real = Or(base > 0, And(base == 0, power >= 0))
    yield Implies(base > 0, value > 0)
    yield Implies(And(base == 0, power > 0), value == 0)
    yield Implies(power == 0, value == 1)
    yield Implies(power == 1, value == base)
    yield from about_one_base(value, power, 1, 0, base)
    yield from about_one_base(value, power, base, 1, base)
    tangent = 1 + power * (base - 1)
    yield Implies(And(real, Or(power >= 1, power <= 0)), value >= tangent)
    yield Implies(And(real, power >= 0, power <= 1), value <= tangent)


def about_one_base(a: Any, p: Any, b: Any, q: Any, base: Any) -> Iterator[Any]:
    """Two powers a and b of one base, with the exponents p and q."""
    yield Implies(And(base >= 1, p >= q), a >= b)
    yield Implies(And(base >= 1, p <= q), a <= b)
    yield Implies(And(base > 0, base <= 1, p >= q), a <= b)
    yield Implies(And(base > 0, base <= 1, p <= q), a >= b)


def about_one_exponent(a: Any, u: Any, b: Any, v: Any, power: Any) -> Iterator[Any]:
    """Two powers a and b with one exponent, of the bases u and v: order, and the tangent at v."""
    yield Implies(And(power >= 0, u >= v, v >= 0), a >= b)
    yield Implies(And(power <= 0, u >= v, v > 0), a <= b)
    slack = v * (a - b) - power * b * (u - v)
    yield Implies(And(u > 0, v > 0, Or(power >= 1, power <= 0)), slack >= 0)
    yield Implies(And(u > 0, v > 0, power >= 0, power <= 1), slack <= 0)


def about_factorials(calls: list[Call]) -> Iterator[Any]:
    """Of integers."""
    for a, n in calls:
        yield Implies(n >= 0, And(a >= 1, a >= n, Implies(n <= 1, a == 1)))
    for (a, n), (b, m) in permutations(calls, 2):
        yield Implies(And(m >= 0, n >= m), And(a >= b, Implies(n > m, a >= n * b)))


def about_harmonic_numbers(calls: list[Call]) -> Iterator[Any]:
    """Of integers: each new term lies between 1/n and 1/(m + 1)."""
    for (a, n), (b, m) in permutations([*calls, (0, 0), (1, 1)], 2):
        if not (isinstance(n, int) and isinstance(m, int)):
            yield Implies(And(m >= 0, n > m), And(n * (a - b) >= n - m, (m + 1) * (a - b) <= n - m))
            yield Implies(And(m >= 0, n == m), a == b)


def about_binomials(calls: list[Call]) -> Iterator[Any]:
    """Of integers."""
    for a, n, k in calls:
        yield Implies(Or(k < 0, And(n >= 0, k > n)), a == 0)
        yield Implies(And(k >= 0, k <= n), a >= 1)


def about_bounded(kind: Any, value: Any, u: Any) -> Iterator[Any]:
    if kind in (sp.sin, sp.cos, sp.erf):
        yield And(value >= -1, value <= 1)
    if kind is sp.erf:
        yield And(value > -1, value < 1)
    if kind in (sp.sin, sp.atan):
        yield And(Implies(u >= 0, value <= u), Implies(u <= 0, value >= u))
    if kind in (sp.atan, sp.erf):
        yield And(Implies(u >= 0, value >= 0), Implies(u <= 0, value <= 0))
