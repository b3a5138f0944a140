"""What ``for_all`` takes for exact arithmetic, and that watching a predicate changes nothing."""

import dataclasses
import functools
import itertools
import math
import operator
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np
import pytest
import scipy.special
import sympy as sp
from flint import arb, fmpq, fmpz_poly

import tfverify as tv
from tfverify import at_most, equal, for_all

R = sp.Rational
SQUARES = {j * j for j in range(100)}
J = sp.Symbol("j")
VECTORIZED = np.vectorize(lambda k: Fraction(1 / k))
EARLIER = SimpleNamespace(holds=1 + 1e-20 <= 1)
VERBOSE = False
ROUNDED_ANSWERS = [1 + 10.0**-j <= 1 for j in range(30)]
WRAPPED = np.prod(np.arange(1, 70))


@functools.cache
def fibonacci(n):
    return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)


@functools.cache
def third(n):
    return Fraction(n / 3)


@functools.singledispatch
def dispatched(k):
    return 1 + 10.0**-k <= 1


@dataclasses.dataclass
class Setting:
    k: int
    unused: float = 0.1
    centred: bool = True

    @property
    def step(self):
        return Fraction(1, self.k)

    @property
    def rounded_step(self):
        return Fraction(1 / self.k)

    def __getitem__(self, j):
        return int(j / self.k * self.k)


class Pair(NamedTuple):
    low: int
    high: int


def sieve(n, *, first=2, **options):
    prime = [True] * (n + 1)
    for p in range(first, n + 1):
        prime[2 * p :: p] = [False] * len(prime[2 * p :: p])
    try:
        with memoryview(b"") as _:
            yield from (p for p in range(first, n + 1) if prime[p])
    finally:
        if VERBOSE:
            print(options)


@pytest.mark.parametrize(
    "predicate",
    [
        lambda k: 2**k >= k + 1,
        lambda k: 2 ** (k - 1) <= math.factorial(k) and not k % 1,
        lambda k: Fraction(1) / k <= 1,
        lambda k: fmpq(1, k) <= 1,
        lambda k: Fraction(2) ** -k < 1,
        lambda k: 0 < k <= k * k in SQUARES,
        lambda k: sum(math.comb(k, j) for j in range(k + 1)) == 2**k,
        lambda k: functools.reduce(operator.mul, range(1, k + 1)) == math.prod(range(1, k + 1)),
        lambda k: max(itertools.accumulate(range(k)), key=lambda j: -j) == 0,
        lambda k: max(itertools.groupby([0, k, k]), key=lambda run: len(list(run[1])))[0] == k,
        lambda k: sum(map(int, fmpz_poly([1, 1]) ** k)) == 2**k,
        lambda k: fibonacci(k + 1) >= fibonacci(k),
        lambda k: Setting(k).step <= 1 and Pair(0, k) < Pair(1, k),
        lambda k: list(sieve(*[k + 1], **{"first": 2}))[0] == 2,  # noqa: RUF015
        lambda k: sp.binomial(2 * k, k) <= 4**k,
        lambda k: tv.paper_constant(k) <= math.factorial(k),
        lambda k: tv.certify(tv.omega(k)).holds,
        lambda k: tv.squared_antiprojections(tv.ActiveSet(2 * k + 4, k, [1]), exact=True) <= 1,
        lambda k: all(at_most(sp.sqrt(j), j) for j in range(k + 1)),
        lambda k: bool(at_most(abs(sp.sqrt(k) - 2), max(sp.sqrt(k), 1))),
        lambda k: bool(equal(np.sum(np.arange(k + 1) ** 2) * 6, k * (k + 1) * (2 * k + 1))),
        functools.partial(lambda k, least: k >= least, least=1),
    ],
)
def test_exact_arithmetic_certifies_and_refutes(predicate):
    evidence = for_all(range(1, 6), predicate)
    assert evidence.verdict == "certified", evidence
    assert for_all(range(1, 6), lambda k: not np.all(predicate(k))).verdict == "refuted"


@pytest.mark.parametrize(
    ("predicate", "cause"),
    [
        (lambda k: equal(Fraction(1 / k) * k, 1), "float"),
        (lambda k: equal(R(1 / k) * k, 1), "float"),
        (lambda k: equal(int((10**20 + k) / 1), 10**20), "float"),
        (lambda k: equal(Setting(k).rounded_step * k, 1), "float"),
        (lambda k: equal(Setting(49)[1], 1), "float"),
        (lambda k: equal(third(1) * 3, 1), "float"),
        (lambda k: dispatched(20), "float"),
        (lambda k: equal(VECTORIZED(k) * k, 1), "vectorize"),
        (lambda k: equal(sp.nsimplify(1 + R(1, 10**20)), 1), "nsimplify"),
        (lambda k: at_most(sp.summation(J * J, (J, k + 2, k)), -1), "summation"),
        (lambda k: np.all(j > 5 for j in range(k)), "generator"),
        (lambda k: all([at_most(9, j) for j in range(k)] for _ in range(2)), "list"),
        (lambda k: [k > 5] and k > 0, "list"),
        (lambda k: [k, 9] <= [k + 1, 0], "lists"),
        (lambda k: tv.identity(k, 4).verdict and k > 0, "Verdict"),
        (lambda k: R(1, k) in {Fraction(1, 3)}, "unlike"),
        (lambda k: len({R(1, k), Fraction(1, k)}) == 1, "unlike"),
        (lambda k: Counter([Fraction(1, k)])[R(1, k)] == 1, "unlike"),
        (lambda k: [1, k] in list(itertools.permutations([1, k])), "unlike"),
        (lambda k: {sp.log(k * k)}.isdisjoint({2 * sp.log(k)}), "not rational"),
        (lambda k: np.argmax([0, sp.log(1 + R(1, 10**20))]) == 1, "fractions"),
        (lambda k: sp.Matrix([[1, sp.log(k * k) - 2 * sp.log(k)], [0, 1]]).is_lower, "rational"),
        (lambda k: np.array_equal([1, 2**63], [1, 2**63 + 1]), "overflow"),
        (lambda k: np.multiply(2**32, 2**32) > 0, "overflow"),
        (lambda k: equal(np.add(np.arange(k) > 0, np.arange(k) > 1).sum(), 3), "booleans"),
        (lambda k: EARLIER.holds, "booleans"),
        (lambda k: equal(next(map(third, [1])) * 3, 1), "float"),
        (lambda k: equal(list(map(int, map(math.sqrt, [k]))), 1), "float"),
        (lambda k: equal((np.array([k], dtype=object) / 2).astype(int), 1), "float"),
        (lambda k: Decimal(1) / k * k == 1, "decimal"),
        (lambda k: math.isclose(10**20 + k, 10**20), "float"),
        (lambda k: np.allclose([10**9 + k], [10**9]), "floats"),
        (lambda k: np.linalg.matrix_rank([[k, 1], [1, 1]]) == 2, "matrix_rank"),
        (lambda k: scipy.special.comb(k, 1) == k, "scipy"),
        (lambda k: eval("1 / 49 * 49 == 1"), "eval"),
        (lambda k: equal(int(np.int64(2) ** (61 + k)), 0), "overflow"),
        (lambda k: equal(int(np.prod(np.arange(1, 70))), 0), "overflow"),
        (lambda k: equal(int(WRAPPED), 0), "overflow"),
        (lambda k: equal(np.array([k], dtype=np.uint8) - 4, 255), "overflow"),
        (lambda k: Fraction(np.arange(k)[2]) ** 64 == 0, "overflow"),
        (lambda k: equal(np.array([Fraction(1, k)], dtype=int), 0), "fractions"),
        (lambda k: sp.log(k * k) == 2 * sp.log(k), "not rational"),
        (lambda k: sp.sqrt(k) <= k, "not rational"),
        (lambda k: sp.sqrt(k).is_positive, "not rational"),
        (lambda k: sp.Eq(sp.sqrt(k), 1), "not rational"),
        (lambda k: not sp.log(k * k) - 2 * sp.log(k), "not rational"),
        (lambda k: all(sp.log(j * j) - 2 * sp.log(j) for j in [k]), "not rational"),
        (lambda k: len({sp.log(k * k), 2 * sp.log(k)}) == 1, "not rational"),
        (lambda k: sp.log(k * k) in [2 * sp.log(k)], "not rational"),
        (lambda k: all(map(operator.le, [arb(k).sqrt()], [k])), "not rational"),
        (lambda k: equal(max(sp.log(1 + R(1, 10**20)), R(1, 10**30)), 0), "not rational"),
        (lambda k: sp.sqrt(k) > k or equal(k, k), "not rational"),
        (lambda k: fmpq(1, k) == Fraction(1, k), "unlike"),
        (lambda k: [k] == (k,), "unlike"),
        (lambda k: sp.zeros(k) == 0, "unlike"),
        (lambda k: ROUNDED_ANSWERS[20 + k], "booleans"),
    ],
)
def test_anything_else_never_certifies_and_never_refutes(predicate, cause):
    third(1)  # what a cache holds already was not seen being made
    for check in (predicate, lambda k: not predicate(k)):
        evidence = for_all([3], check)
        assert evidence.verdict in ("supported", "undecided"), evidence
        assert cause in evidence.summary


def test_results_made_before_the_check_keep_their_doubt():
    fit = tv.trend_filter([0, 0, 1, 1], 1, lam=0.01)
    for given in (fit, at_most(1 + 1e-20, 1), np.True_):
        found = for_all([given], lambda result: getattr(result, "converged", result))
        assert found.verdict == "supported"


def test_storing_a_fraction_among_integers_is_noticed():
    def halves(k):
        row = np.zeros(2, dtype=int)
        row[0] = Fraction(1, k)
        return equal(row, 0)

    assert for_all([2], halves).verdict == "supported"


def test_a_doubt_names_its_line_and_can_be_overruled():
    def predicate(k):
        return scipy.special.comb(k, 1, exact=True) == k

    line = predicate.__code__.co_firstlineno + 1
    assert f"test_watch.py, line {line}" in for_all([3], predicate).summary
    assert for_all([3], predicate, exact=True).verdict == "certified"
    assert for_all([3], lambda k: at_most(1 / k, 1), exact=True).verdict == "supported"


def test_the_watch_leaves_code_and_caches_as_they_were():
    fibonacci(20)
    code, before = sieve.__code__, fibonacci.cache_info().currsize
    with pytest.raises(ZeroDivisionError):
        for_all([5], lambda k: fibonacci(len(list(sieve(k)))) // 0)
    assert sieve.__code__ is code and fibonacci.cache_info().currsize == before


def test_threads_keep_their_doubts_apart():
    def check(unit):
        return for_all(range(1, 2000), lambda k: inverse(unit(), k) <= 1).verdict

    def inverse(one, k):
        return one / k

    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(check, [lambda: 1, lambda: Fraction(1)] * 4))
    assert found == ["supported", "certified"] * 4
