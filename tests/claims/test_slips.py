"""Ordinary slips. A true statement is never refuted, and a false one never proved or certified."""

import dataclasses
import functools
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from flint import arb
from sympy import Product, Sum, Symbol, binomial, factorial, harmonic, log, sqrt, symbols
from sympy import Rational as R

import tfverify as tv
from tfverify import at_most, equal, for_all, identity, inequality

k, m, n, d = symbols("k m n d", positive=True, integer=True)
a, b, x = symbols("a b x", positive=True)
y, z = symbols("y z", real=True)
i, N = Symbol("i", integer=True), Symbol("N", nonnegative=True, integer=True)


@dataclasses.dataclass
class Setting:
    lam: float


def powers(k):
    return np.sum(np.arange(1, 51) ** (2 * k - 2))  # overflows from k = 7 on


# (is it true, the check)
SOUNDNESS = [
    (False, lambda: identity(1, 2) and identity(1, 1)),
    (False, lambda: for_all([1, 2], lambda k: all(identity(k, j) for j in (5, 6)))),
    (False, lambda: for_all([10**10], lambda n: at_most(log(1 + R(1, n)), 0))),
    (
        True,
        lambda: for_all(range(1, 60), lambda k: at_most(R(1, 2 ** (k + 1)), log(1 + R(1, 2**k)))),
    ),
    (False, lambda: inequality(0, Product(2 * k - 1, (k, 0, n)))),
    (False, lambda: inequality(0, Sum(k, (k, -n, 0)))),
    (False, lambda: identity(binomial(N + k - 2, N), binomial(N + k - 2, k - 2))),
    (True, lambda: inequality(0, Sum(i**2, (i, k + 1, n)))),  # an empty sum is 0
    (False, lambda: identity(Sum(1, (i, k, n)), n - k + 1)),
    (True, lambda: for_all(range(2, 6), lambda k: log(k * k) == 2 * log(k))),
    (False, lambda: for_all(range(2, 6), lambda k: log(k * k) != 2 * log(k))),
    (True, lambda: for_all([2], lambda k: arb(k).sqrt() ** 2 <= k)),
    (False, lambda: for_all(range(1, 13), lambda k: at_most(powers(k), 10**19))),
    (True, lambda: for_all(range(1, 13), lambda k: at_most(50 ** (2 * k - 2), powers(k)))),
    (True, lambda: for_all(range(1, 9), lambda k: equal(Fraction(1 / k) * k, 1))),
    (False, lambda: for_all([10**9], lambda k: sqrt(k * k + 1).n() <= k)),
    (False, lambda: for_all([20], functools.partial(lambda k, e: 1 + e**k <= 1, e=0.1))),
    (False, lambda: for_all([20], lambda k: 1 + 10.0**-k <= 1 and equal(k, k))),
    (False, lambda: for_all([Setting(1e-20)], lambda s: 1 + s.lam <= 1)),
    (True, lambda: identity(log(y * z), log(y) + log(z))),  # wherever both sides are real
]


SOUNDNESS += [
    (False, lambda: inequality(sp.Integral(1 / (1 + y**8), (y, 0, 1)), 0)),
    (False, lambda: identity(Sum(sp.Integral(k * x ** (k - 1), (x, 0, 1)), (k, 0, 3)), 4)),
    (False, lambda: identity(Sum(binomial(N, i) * (-1) ** i, (i, 0, N)) * f(x), 0)),
    (False, lambda: identity(Sum(sp.Max(log(1 + k / 10**12), 0), (k, 1, 3)) * f(x), 0)),
    (False, lambda: identity(Sum(abs(k), (k, -n, n)), 0)),
    (False, lambda: inequality(np.prod(np.arange(1, 67)), 10)),
    (True, lambda: inequality(0, sp.Derivative(y * log(y), y, 2))),
    (False, lambda: identity(Sum(1, (i, 1, x / 2)), x / 2)),
    (True, lambda: identity(Sum((-1) ** i, (i, 1, 2 * x)), 0)),
    (False, lambda: identity(sp.Integral(y**2 / (y**2 + z) ** 2, (z, 0, sp.oo)), 1)),
    (False, lambda: identity(Sum(sp.loggamma(x) / (n - 1), (i, 2, n)), sp.loggamma(x))),
    (True, lambda: identity(sp.Limit(Sum(1 / n, (i, n, 3)), n, sp.oo), 0)),
    (False, lambda: for_all([(3, 1, 2)], lambda *xs: list(xs) == sorted(xs))),
    (False, lambda: for_all([(2, 9)], lambda n, k=1: at_most(k, n))),
    (True, lambda: identity(R(1 / 3) * k, k / 3)),
    (True, lambda: for_all([2, 5], lambda k: at_most(k, 3) == at_most(k * k, 9))),
    (True, lambda: for_all([2, 5], lambda k: at_most(k, 3) == (k * k <= 9))),
    (True, lambda: for_all([2], lambda k: (R(k) > 0) is True)),
    (True, lambda: for_all((Fraction(1 / k) for k in [3]), lambda q: equal(3 * q, 1))),
    (False, lambda: for_all([{"n": 2, "k": 5}], lambda n, k: k <= n)),
]


def verdict(check):
    try:
        return check().verdict.value
    except tv.InputError:
        return "refused"


@pytest.mark.parametrize(("true", "check"), SOUNDNESS)
def test_no_slip_gets_a_wrong_verdict(true, check):
    assert verdict(check) not in (["refuted"] if true else ["proved", "certified"])


TINY = R(1, 10**40)
f = sp.Function("f")


@pytest.mark.parametrize(
    ("check", "left", "true", "false"),
    [
        (identity, Sum(k, (k, 0, n)), n * (n + 1) / 2, n * (n - 1) / 2),
        (identity, Sum(i, (i, -n, n)), 0, n),
        (identity, Sum(1 / k, (k, 1, n)), harmonic(n), harmonic(n - 1)),
        (identity, Sum(1, (i, 1, n / 2)), sp.floor(n / 2), n / 2),
        (identity, sp.Integral(sp.sin(y), (y, 0, sp.pi)), 2, 0),
        (identity, Sum(x**i / factorial(i), (i, 0, sp.oo)), sp.exp(x), sp.exp(x) - 1),
        (identity, binomial(n, k), factorial(n) / factorial(k) / factorial(n - k), n),
        (identity, Sum(1, (i, k, k + N)), N + 1, N),
        (identity, Sum(i, (i, n + 1, n)), 0, -n),
        (identity, Sum(i, (i, 5, 1)), 0, -9),
        (identity, Product(i, (i, 5, 1)), 1, R(1, 24)),
        (identity, Product(i, (i, 1, n)), factorial(n), factorial(n - 1)),
        (identity, Sum(1, (i, 1, k), (k, 1, n)), n * (n + 1) / 2, n**2),
        (identity, Sum((-1) ** i * binomial(k, i), (i, 0, k)), 0, 1),
        (identity, binomial(n, k) + binomial(n, k - 1), binomial(n + 1, k), binomial(n + 1, k - 1)),
        (identity, binomial(N + k - 1, N), binomial(N + k - 1, k - 1), binomial(N + k - 1, k)),
        (identity, harmonic(d + 1) - harmonic(d), 1 / (d + 1), 1 / d),
        (identity, sqrt(y**2), abs(y), y),
        (identity, log(4 * a), 2 * log(2) + log(a), 2 * log(2) + log(a + TINY)),
        (identity, sqrt(3 + 2 * sqrt(2)), 1 + sqrt(2), 1 + sqrt(2) + TINY**30),
        (inequality, 0, Sum(i**2, (i, k + 1, n)), Sum(i**2, (i, k + 1, n)) - 1),
        (inequality, 0, Product(2 * k - 1, (k, 1, n)), Product(2 * k - 1, (k, 0, n))),
        (inequality, log(1 + TINY), TINY, TINY - TINY**2 / 2),
        (inequality, a * log(1 + TINY), a * TINY, 0),
        (inequality, 2, 2**k, 2**N),
        (inequality, factorial(k), factorial(k + 1) / 2, factorial(k + 1) / 3),
    ],
)
def test_a_statement_is_proved_and_its_false_neighbour_refuted(check, left, true, false):
    assert check(left, true).verdict == "proved"
    assert check(left, false).verdict == "refuted"


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (sp.Integral(x, (x, 0, a)), a**2 / 2),
        (sp.Derivative(x**3, x), 3 * x**2),
        (Sum(1 / k**2, (k, 1, sp.oo)), sp.pi**2 / 6),
        (Sum(2 * f(i) + 1, (i, 1, n)), 2 * Sum(f(i), (i, 1, n)) + n),
    ],
)
def test_what_has_no_value_to_try_can_still_be_proved(left, right):
    assert identity(left, right).verdict == "proved"
    assert identity(left, right + 1).verdict in ("undecided", "refuted")


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (sqrt(-a), sqrt(-a)),
        (Sum(1 / k, (k, 1, sp.oo)), Sum(1 / k, (k, 1, sp.oo))),
        (sp.nan, sp.nan),
        (sp.zoo, sp.zoo),
        (sp.I, sp.I),
        (sqrt(y * z), sqrt(y) * sqrt(z)),
        (Sum(f(i), (i, k, n)) + Sum(f(i), (i, n + 1, k - 1)), 0),
    ],
)
def test_points_where_a_side_is_not_real_decide_nothing(left, right):
    assert identity(left, right).verdict == "undecided"


@pytest.mark.parametrize(
    ("left", "cause"),
    [
        (Symbol("k") - k, "two symbols are called k"),
        (Sum(k, (Symbol("k"), 1, n)), "two symbols are called k"),
        (k > 2, "expected a number"),
        (True, "expected a number"),
        ("k", "expected a number"),
        (sp.eye(2), "expected a number"),
        (powers(12), "overflowed"),
    ],
)
def test_what_is_no_statement_is_refused(left, cause):
    with pytest.raises(tv.InputError, match=cause):
        identity(left, 0)


@pytest.mark.parametrize(
    "side", [float("nan"), sp.nan, sp.zoo, 1j, sp.I, sqrt(-2), arb("nan"), powers(12), "1", None]
)
@pytest.mark.parametrize("compare", [equal, at_most])
def test_a_side_that_is_no_real_number_is_an_error(compare, side):
    for sides in [(side, 1), (1, side), (side, side), (side, sp.oo)]:
        with pytest.raises(tv.InputError):
            compare(*sides)


def test_a_tie_that_stays_open_is_undecided_but_hides_no_counterexample():
    tie = arb(2).sqrt() ** 2
    assert for_all([2], lambda k: at_most(tie, k)).verdict == "undecided"
    assert for_all([2, 2, 1], lambda k: at_most(tie, k)).verdict == "refuted"
    assert at_most(1, sp.oo) and not at_most(1, -np.inf)


def test_a_near_tie_shows_its_difference():
    found = at_most(1 + sqrt(2) * TINY, 1).counterexample
    assert found == "≈ 1.00000 > 1, by ≈ 1.41421e-40"


def supported():
    return tv.within([1], abs, 2)


def undecided():
    return tv.within([3], abs, 2)


def test_evidence_is_true_false_or_an_error():
    assert identity(a, a) and not identity(a, 2 * a)
    assert for_all([1], lambda k: k > 0)
    assert supported()
    for use in (bool, lambda e: not e, lambda e: e or identity(1, 2), lambda e: any([e])):
        with pytest.raises(tv.InputError, match="neither true nor false"):
            use(undecided())


def test_and_never_forgets_a_weak_left_side():
    assert (identity(1, 1) and supported()).verdict == "supported"
    with pytest.raises(tv.InputError, match="all_of"):
        supported() and identity(1, 1)
    for check, shown in [
        (lambda: supported() and identity(1, 1), "supported"),
        (lambda: all([supported()]) and identity(1, 1), "supported"),
        (lambda: at_most(0.1, 1) and identity(1, 1), "supported"),
        (lambda: for_all([1], lambda k: k > 0) and identity(1, 1), "certified"),
        (lambda: for_all([1], lambda k: any(supported() for _ in range(k))), "supported"),
        (lambda: for_all([1], lambda k: not supported()), "undecided"),
        (lambda: for_all([1], lambda k: not undecided()), "undecided"),
        (lambda: for_all([1, 2], lambda j: identity(j * a, a * j)), "certified"),
    ]:
        assert tv.claim("mine", expect="proved")(check)().verdict == shown


@pytest.mark.parametrize("outcome", [True, np.False_, sp.true, at_most(2, 1), identity(1, 2), 1j])
def test_within_refuses_what_is_no_measure(outcome):
    with pytest.raises(tv.InputError, match="must be"):
        tv.within([1], lambda _: outcome, 1)


def test_steps_that_cancel_on_integrating_must_still_be_real():
    t, v = sp.symbols("t v", real=True)
    whole = sp.Symbol("q", nonnegative=True, integer=True)
    disc = sp.Integral(t, (t, 0, sp.sqrt(1 - v**2)))
    assert tv.inequality(0, disc).verdict != "refuted"
    assert tv.inequality(sp.Rational(1, 100), disc).verdict == "refuted"
    assert tv.inequality(1, sp.Integral(2 * t, (t, 0, whole)) / whole).verdict != "refuted"
    assert tv.inequality(0, sqrt(sp.Derivative(v**2, v)) * sqrt(2 * v)).verdict != "refuted"
    outer = sp.Symbol("r", positive=True)
    assert tv.inequality(0, sp.Integral(disc, (v, 0, outer))).verdict != "refuted"


def test_a_derivative_gains_no_pole():
    u, q = sp.Symbol("u", nonnegative=True), sp.Symbol("q", positive=True, integer=True)
    found = tv.inequality(sp.Derivative(u**q, u), q * sp.ceiling(u), given=[u <= 1])
    assert found.verdict == "refuted"


def test_a_term_that_cancels_in_a_condition_must_still_be_real():
    t, v = sp.symbols("t v", real=True)
    assert tv.inequality(t, -1, given=[sp.sqrt(t) + t <= sp.sqrt(t) - 1]).verdict == "undecided"
    assert tv.inequality(0, t, given=[sp.log(t) <= sp.log(t) + v]).verdict != "refuted"


def test_a_factor_of_a_limit_is_not_made_an_integer():
    share, j = sp.Symbol("p", positive=True), sp.Symbol("j", integer=True)
    q = sp.Symbol("q", positive=True, integer=True)
    total = sp.Sum(share**j, (j, 1, q * share))
    assert tv.identity(total, q, given=[share <= 1]).verdict == "refuted"


def test_reading_weak_evidence_decides_nothing():
    open_, weak = tv.Evidence("undecided", ""), tv.Evidence("supported", "")
    assert tv.for_all([1], lambda q: open_.verdict == "proved").verdict == "undecided"
    assert tv.for_all([1], lambda q: weak.counterexample is None).verdict == "supported"
    assert tv.for_all([1], lambda q: tv.identity(q, q).verdict == "proved").verdict == "certified"
    with pytest.raises(tv.InputError, match="all_of"):
        _ = tv.at_most(1 + 1e-20, 1) and tv.identity(1, 1)


def test_floats_inside_lambdify_are_seen():
    v = sp.Symbol("v", positive=True)
    assert (
        for_all(range(740, 750), sp.lambdify(v, sp.exp(-v) > sp.exp(-v - 1))).verdict == "undecided"
    )
    assert for_all([10**9], sp.lambdify(v, sqrt(v**2 + 1) <= v)).verdict == "supported"
    digits = sp.lambdify(v, sp.ceiling(log(v, 5)), "math")
    assert for_all([125], lambda q: equal(digits(q), 3)).verdict == "undecided"
    assert for_all([3], sp.lambdify(v, v**2 > v, "math")).verdict == "certified"


def test_what_may_be_no_number_is_never_proved():
    v, t = sp.Symbol("v", positive=True), sp.Symbol("t", real=True)
    assert inequality(v + sp.O(v**2), 2 * v + sp.O(v**2)).verdict == "undecided"
    assert inequality(0, abs(sp.Integral(1 / t, (t, -1, 1)))).verdict == "undecided"
    assert inequality(0, abs(sp.Limit(sp.sin(t), t, sp.oo))).verdict == "undecided"
    q = sp.Symbol("q", positive=True, integer=True)
    assert identity(sp.Derivative(sp.exp(2 * t), (t, q)), sp.exp(2 * t)).verdict == "undecided"


def test_a_failure_in_floats_leads_a_claim_to_no_refutation():
    @tv.claim("either", expect=tv.Verdict.PROVED)
    def either():
        """One of two statements holds."""
        return at_most(0.1 + 0.2, 0.3) or identity(1, 2)

    assert either().verdict == "undecided"


def test_sympy_neither_picks_a_branch_nor_reverses_a_product_unseen():
    v, j = sp.Symbol("v", positive=True), sp.Symbol("j", integer=True)
    step = sp.Piecewise((1, log(v) > 0), (0, True))
    assert for_all([1 + R(1, 10**10)], lambda q: equal(step.subs(v, q), 1)).verdict != "refuted"
    empty = for_all([0], lambda q: equal(sp.simplify(Product(j + 1, (j, 2, q))), 1))
    assert empty.verdict != "refuted"


def test_an_error_inside_sympy_gives_no_crash():
    j = Symbol("j", positive=True, integer=True)
    assert inequality(Product(j, (j, 0, 0)), Sum(j, (j, 0, -6))).verdict in ("proved", "undecided")
    left = Sum(j, (j, -3, -4)) ** 2 + 25 * 5 ** R(1, 4)
    assert inequality(left, Sum(5 * sqrt(5), (j, 5, 5)) ** R(3, 2)).verdict != "refuted"
