import math
from fractions import Fraction
from math import sqrt

import mpmath
import numpy as np
import pytest
import sympy as sp
from flint import arb
from scipy.linalg import hilbert

import tfverify as tv
from tfverify import Verdict

k = sp.Symbol("k", positive=True, integer=True)
TENTH = 0.1


def helper(n):
    return 1 + 0.5**n


def test_numpy_integers_do_not_overflow():
    assert tv.for_all(np.arange(64, 66), lambda n: tv.at_most(2**n, n)).verdict is Verdict.REFUTED


def test_what_cannot_be_decided_is_not_refuted():
    with pytest.raises(ArithmeticError):
        tv.at_most(arb(2).sqrt() ** 2, 2)
    with pytest.raises(tv.InputError, match="identity"):
        tv.equal(sp.floor(k / 2) + sp.ceiling(k / 2), k)


def test_exact_checks_certify_or_refute():
    assert tv.for_all([1, 2], lambda n: Fraction(1, n) <= 1).verdict is Verdict.CERTIFIED
    refuted = tv.for_all([(1, 3)], lambda a, b: np.array([a, b]) < 2, exact=True)
    assert (refuted.verdict, refuted.counterexample) == ("refuted", "a = 1, b = 3: entry 1")


@pytest.mark.parametrize(
    ("instances", "predicate"),
    [
        ([0.5], lambda n: n < 1),
        ([1], lambda n: n < 1.5),
        ([1], lambda n: n > TENTH),
        ([1], lambda n: math.sqrt(n) < 2),
        ([2], lambda n: tv.omega(n)(0) < 2),
        ([2], lambda n: tv.at_most(1 / n, 1) and tv.at_most(0, n)),
        ([60], lambda n: 1 + 1 / 2**n <= 1),
        ([60], lambda n: 1 + 2**-n <= 1),
        ([-60], lambda n: 1 + 2**n <= 1),
        ([10**9], lambda n: sqrt(n * n + 1) <= n),
        ([10**9], lambda n: sp.sqrt(n * n + 1).evalf() <= n),
        ([60], lambda n: helper(n) <= 1),
        ([60], lambda n: tv.at_most(1 + mpmath.mpf(2) ** -n, 1)),
        ([14], lambda n: np.linalg.matrix_rank(hilbert(n)) < n),
        ([np.array([64])], lambda n: 2**n <= n),
    ],
)
def test_floats_never_certify_and_never_refute(instances, predicate):
    assert tv.for_all(instances, predicate).verdict is Verdict.SUPPORTED
    assert tv.for_all(instances, lambda n: not predicate(n), exact=False).verdict == "undecided"


def test_nothing_checked_is_undecided():
    for evidence in (tv.for_all([], lambda n: True), tv.within([], abs, 1), tv.all_of()):
        assert evidence.verdict is Verdict.UNDECIDED


@pytest.mark.parametrize("outcome", [None, 1, "yes", np.zeros(0, bool), k > 3])
def test_a_predicate_must_answer(outcome):
    with pytest.raises(tv.InputError, match="true or false"):
        tv.for_all([1], lambda n: outcome)


def test_within_fails_past_its_limit_and_on_nan():
    assert tv.within([1, 3], lambda n: n, 2).verdict is Verdict.UNDECIDED
    assert tv.within([(True, 3)], lambda flag, n: n, 2).counterexample == "flag = True, n = 3: 3"
    assert tv.within([1], lambda n: math.nan, 2).verdict is Verdict.UNDECIDED


def test_symbolic_checks_can_fail():
    assert tv.inequality(k, k**2).verdict is Verdict.PROVED
    assert tv.inequality(k**2, k).verdict is Verdict.REFUTED
    assert tv.inequality(k, 1000).counterexample == "k = 1001: 1001 > 1000"
    assert tv.identity(sp.Min(k, 1000), k).verdict is Verdict.REFUTED
    with pytest.raises(tv.InputError, match="floats"):
        tv.identity(0.5 * k, k / 2)


def test_a_conjunction_is_as_weak_as_its_weakest_part():
    parts = [tv.Evidence(verdict, "", counterexample="x") for verdict in Verdict]
    assert [tv.all_of(*parts[:n]).verdict for n in range(1, 6)] == list(Verdict)
