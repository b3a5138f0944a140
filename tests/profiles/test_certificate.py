import json
import sys
from fractions import Fraction

import pytest
import sympy as sp
from flint import fmpq, fmpq_poly
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational as R

import tfverify as tv
from tfverify.profiles import recheck
from tfverify.profiles.bernstein import negative_point

x = sp.Symbol("x")


def with_slope(g):
    """The candidate that falls from 1 to 0 with a slope proportional to −g."""
    integral = sp.integrate(sp.expand(g), x)
    return 1 - integral / integral.subs(x, 1)


def certify(expression, k=1, kind=None):
    return tv.certify(tv.Profile.from_expr(expression, x, k, kind))


def rechecks(certificate):
    """What the independent verifier makes of the function, if it is claimed to hold."""
    entry = json.loads(certificate.to_json())["profiles"][0] | {"holds": True}
    entry.pop("counterexample", None)
    try:
        return bool(recheck.verify_profile(entry))
    except (recheck.Rejected, ValueError, KeyError):
        return False


@given(st.lists(st.fractions(-1, 2, max_denominator=4), max_size=7), st.sampled_from([1, -1]))
def test_sign_test_agrees_with_the_roots(roots, sign):
    polynomial = fmpq_poly([sign])
    for root in roots:
        polynomial *= fmpq_poly([-fmpq(root.numerator, root.denominator), 1])
    truth = all(polynomial(fmpq(i, 48)) >= 0 for i in range(49))  # finer than the roots
    point = negative_point(polynomial)
    assert (point is None) == truth
    assert truth or (0 < point < 1 and polynomial(point) < 0)
    coefficients = [Fraction(int(c.p), int(c.q)) for c in polynomial.coeffs()]
    assert recheck.nonnegative(coefficients, Fraction(0), Fraction(1)) == truth


@pytest.mark.parametrize(
    "g", [(3 * x - 1) ** 2, (2 * x**2 - 1) ** 4 * x, (3 * x - 1) ** 2 + R(1, 10**60)]
)
def test_repeated_and_nearly_repeated_roots_pass(g):
    certificate = certify(with_slope(g))
    assert certificate.holds and certificate.counterexample is None and rechecks(certificate)


@pytest.mark.parametrize("width", [R(1, 100), R(1, 10**200)])
def test_a_narrow_violation_gives_an_exact_counterexample(width):
    candidate = with_slope(((2 * x**2 - 1) ** 2 - width) * (2 * x - 1) ** 2)
    certificate = certify(candidate)
    found = certificate.counterexample
    assert not certificate.holds and not rechecks(certificate)
    assert candidate.diff(x).subs(x, found.x) == found.value > 0


@pytest.mark.parametrize(
    ("candidate", "k", "kind", "condition", "point"),
    [
        (1 - x / 2, 1, None, "end values", 1),
        (2 - 2 * x, 1, None, "end values", 0),
        (1 - x**2, 2, None, "smoothness", 1),
        ((1 - x) ** 2, 2, None, "smoothness", 0),
        (1 - sp.sqrt(x) * 2 + x, 2, None, "smoothness", 0),
        (sp.Piecewise((1 - x, x < R(1, 3)), (0, True)), 1, None, "smoothness", R(1, 3)),
        (
            sp.Piecewise((1 - sp.sqrt(x), x < R(1, 2)), (1 - x, True)),
            1,
            None,
            "smoothness",
            R(1, 2),
        ),
        (1 - x**2, 1, "w", "symmetry", None),
        (1 - sp.sqrt(x), 1, "w", "symmetry", None),
        (1 - x, 1, "omega", "noise weights", 0),
        (1 + sp.sqrt(x) - 2 * x, 1, None, "monotonicity", None),
        (tv.omega(3).expr(x), 4, None, "smoothness", None),
    ],
)
def test_each_condition_can_fail(candidate, k, kind, condition, point):
    certificate = certify(candidate, k, kind)
    assert certificate.counterexample.condition == condition
    assert point is None or certificate.counterexample.x == point
    assert not rechecks(certificate)


@pytest.mark.parametrize("k", range(1, 7))
def test_solved_profiles_survive_a_round_trip_through_sympy(k):
    for profile in (tv.omega(k), tv.w(k)):
        again = certify(profile.expr(x), k, profile.kind)
        assert again.holds and again.profile.a0 == profile.a0 and rechecks(again)


def test_least_constant_of_a_candidate():
    # √x/(1 − F) = 3/(1 + 2√x) is largest at 0.
    assert certify(1 - sp.sqrt(x) / 3 - 2 * x / 3).sharp_constant == 3
    kinked = sp.Piecewise((1 - 3 * sp.sqrt(x) / 7, x <= R(1, 4)), (R(22, 21) * (1 - x), True))
    certificate = certify(kinked)
    assert (certificate.paper_constant, certificate.sharp_constant) == (R(14, 3), R("2.333334"))
    assert rechecks(certificate)


@pytest.mark.parametrize(
    ("candidate", "cause"),
    [
        ("1 - x", "sympy expression"),
        (1 - 0.5 * x, "float"),
        (sp.cos(x), "not a polynomial"),
        (1 / (1 + x), "not a polynomial"),
        (sp.Symbol("a") * x, "depends on a"),
        (sp.pi * x, "exact rational"),
        ((1 - x) ** 10**6, "limit"),
        (sp.Piecewise((1 - x, x < R(1, 2))), "not defined"),
        (sp.Piecewise((1, x**2 < R(1, 2)), (0, True)), "linear"),
        (sp.Piecewise((1, x < R(1, 2)), (sp.sqrt(x), True)), "only the first"),
        (sp.Piecewise((7, sp.Eq(x, R(1, 2))), (1 - x, True)), "no adjoining piece"),
    ],
)
def test_bad_candidates(candidate, cause):
    with pytest.raises(tv.InputError, match=cause):
        tv.Profile.from_expr(candidate, x, 1)


def test_numbers_past_the_digit_limit(tmp_path):
    limit = sys.get_int_max_str_digits()
    profile = tv.omega(3, [Fraction(10**2500 + 1, 4 * 10**2500), Fraction(1, 2)])
    certificate = tv.certify(profile)
    assert len(profile.latex()) > 4300
    views = [repr(profile), profile._repr_latex_(), certificate._repr_html_(), str(certificate)]
    assert max(map(len, views)) < 2000
    (tmp_path / "c.json").write_text(certificate.to_json())
    assert recheck.verify(tmp_path / "c.json") == ["omega of order 3"]
    assert sys.get_int_max_str_digits() == limit
