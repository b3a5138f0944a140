"""Random inequalities with conditions, of the kinds that need a search for a proof.

Each is a classical one with its constants, its range or its direction changed at random.
"""

import random

import sympy as sp
from sympy import Abs, Product, Sum, cos, exp, factorial, harmonic, log, sin, sqrt

from .statements import R, a, k, n, y

i = sp.Symbol("i", integer=True)
b = sp.Symbol("b", positive=True)


def conjecture(seed):
    """(smaller, larger, conditions)."""
    rng = random.Random(seed)

    def near(number):
        return number + rng.choice([0, 0, 0, 1, -1]) * R(1, rng.choice([3, 50, 10**9]))

    c, p = rng.choice([R(1, 2), 1, 2, 3]), rng.choice([2, 3, 4])
    start = [n >= rng.randint(1, 12)]
    side = rng.choice([[], [y <= 1], [y >= -1, y <= 2], [y >= 0]])
    families = [
        lambda: (near(2) * a * y, a**2 + y**2, side),
        lambda: (c * a - near(R(1, 2)) * (c * a) ** 2, log(1 + c * a), []),
        lambda: (exp(y), 1 + y + near(1) * y**2, side),
        lambda: (a * exp(-c * a), near(1) / (c * sp.E), []),
        lambda: (1 - near(R(1, 2)) * y**2, cos(y), side),
        lambda: (n**p, rng.choice([2, 3]) ** n + near(0), start),
        lambda: (p**n, near(1) * factorial(n), start),
        lambda: (harmonic(n), near(1) + log(n + rng.choice([0, 1])), start),
        lambda: (1 + near(1) * n * y, (1 + y) ** n, [y >= rng.choice([-1, 0, -3])]),
        lambda: (Sum(i**k, (i, rng.choice([1, -1, 3]), n)), near(1) * n ** (k + 1), []),
        lambda: (Sum(i**-p, (i, 1, n)), near(R(p, p - 1)), []),
        lambda: (Sum(i, (i, k, n)), near(1) * (n - k + 1) * (n + k) / 2, [k <= n + p - 2]),
        lambda: (Sum(a**i, (i, 0, n)), near(1) / (1 - a), [a < near(1)]),
        lambda: (Product(1 - c / (i + 1), (i, 1, n)), near(1), []),
        lambda: (sin(a) + cos(p * a), near(R(39, 20)), [a <= c]),
        lambda: (a * y * exp(a), near(1) * a * exp(a), [sp.Eq(y, c - a)]),
        lambda: (log(a) + log(y), log(near(1) * c**2 / 4), [sp.Eq(y, c - a)]),
        lambda: (1 + y + y**2 / 2 - near(1) * Abs(y) ** 3 / 6, exp(y), side),
        lambda: ((1 + c / n) ** n, near(1) * exp(c), []),
        lambda: (log(1 + near(1) * a * b), log(1 + a) + log(near(1) + b), []),
        lambda: (near(1) * log(a) / (1 + a**2), (sqrt(a) - 1) * 2 / (1 + a**2), []),
        lambda: (a**a, near(1), [a <= near(1)]),
    ]
    smaller, larger, given = families[seed % len(families)]()
    return (larger, smaller, given) if rng.random() < 0.1 else (smaller, larger, given)
