"""Statements that a statistician meets, with their truth."""

from sympy import E, S, Sum, Symbol, binomial, factorial, harmonic, log, sqrt, symbols
from sympy import Rational as R

from tfverify import identity, inequality

k, m, n, d = symbols("k m n d", positive=True, integer=True)
a, b, x = symbols("a b x", positive=True)
y, z = symbols("y z", real=True)
i = Symbol("i", integer=True)
UNIT = [x <= 1]

STRENGTH = [
    (True, identity, Sum(i**2, (i, 1, m)), m * (m + 1) * (2 * m + 1) / 6, []),
    (True, identity, binomial(n, k) + binomial(n, k - 1), binomial(n + 1, k), []),
    (True, identity, Sum(binomial(i + k - 1, k - 1), (i, 0, m)), binomial(m + k, k), []),
    (True, identity, Sum((-1) ** i * binomial(k, i), (i, 0, k)), 0, []),
    (True, identity, harmonic(d + 1) - harmonic(d), 1 / (d + 1), []),
    (True, identity, Sum(binomial(k, i) ** 2, (i, 0, k)), binomial(2 * k, k), []),
    (True, inequality, (y + z) ** 2, 2 * y**2 + 2 * z**2, []),
    (True, inequality, R(2, 3), 2 * k / (2 * k + 1), []),
    (True, inequality, sqrt(a + b), sqrt(a) + sqrt(b), []),
    (True, inequality, Sum(i ** (2 * k - 2), (i, 1, m)), m ** (2 * k - 1), []),
    (True, inequality, Sum(i**2, (i, 1, m)), m**3, []),
    (True, inequality, harmonic(d), d, []),
    (True, inequality, harmonic(n), 1 + log(n), []),
    (True, inequality, log(1 + a), a, []),
    (True, inequality, 1, log(E * n), []),
    (True, inequality, x**2, x, UNIT),
    (True, inequality, x**k, x ** (k - S.Half), UNIT),
    (True, inequality, 1 - k * x, (1 - x) ** k, UNIT),
    (True, inequality, binomial(2 * k, k), 4**k, []),
    (True, inequality, k + 1, 2**k, []),
    (False, inequality, Sum(i ** (2 * k - 2), (i, 1, m)), m ** (2 * k - 1) / (2 * k - 1), []),
    (False, identity, binomial(m + k - 1, k - 1), (m + 1) ** (k - 1), []),
    (False, inequality, harmonic(n), log(n) + S.Half, []),
    (False, inequality, (y + z) ** 2, y**2 + z**2, []),
    (False, inequality, sqrt(x), x, UNIT),
    (False, inequality, harmonic(d), 3, []),
    (False, inequality, d, 2 * harmonic(d) + 2 * k - 1, []),
    (False, inequality, factorial(k), 3**k, []),
    (False, inequality, log(n) ** 2, sqrt(n), []),
    (False, inequality, sqrt(x), 3 * x, UNIT),
]
