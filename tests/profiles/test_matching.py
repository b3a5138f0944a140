from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import tfverify as tv

x = sp.Symbol("x", positive=True)
SOLVERS = {"omega": tv.omega, "w": tv.w}


@pytest.mark.parametrize("kind", SOLVERS)
@pytest.mark.parametrize("k", range(2, 6))
def test_agrees_with_plain_sympy_on_the_full_system(kind, k):
    system = tv.matching_system(k, kind)
    assert sp.solve(*system) == system.coefficients(SOLVERS[kind](k))


@pytest.mark.parametrize("kind", SOLVERS)
@pytest.mark.parametrize("k", range(2, 8))
def test_pieces_join_smoothly_by_the_definition(kind, k):
    profile = SOLVERS[kind](k)
    pieces = [sp.S.One, *(piece for piece, _ in profile.expr(x).args), sp.S.Zero]
    for knot, left, right in zip(profile.breakpoints, pieces, pieces[1:], strict=False):
        assert all(sp.diff(left - right, x, j).subs(x, knot) == 0 for j in range(k))


def test_full_system_rejects_another_profile():
    for k, other in [(2, tv.omega(2).expr(x) + 5), (1, 1 - x), (2, tv.w(2).expr(x))]:
        assert not tv.matching_system(k).is_solved_by(tv.Profile.from_expr(other, x, k))
    assert not tv.matching_system(3).is_solved_by(tv.omega(3, ["1/4", "1/2"]))
    assert tv.matching_system(3, "omega", ["1/4", "1/2"]).is_solved_by(tv.omega(3, ["1/4", "1/2"]))


@given(st.sets(st.fractions(0, 1, max_denominator=40), max_size=6))
def test_any_breakpoints_give_valid_profiles(points):
    inner = sorted(points - {0, 1})
    certificate = tv.certify(tv.omega(len(inner) + 1, inner))
    assert certificate.holds and certificate.sharp_constant == 1
    for k in {max(2 * len(inner), 1), 2 * len(inner) + 1}:
        halved = [point / 2 for point in inner]
        assert tv.certify(tv.w(k, halved)).holds
        assert k > 7 or tv.matching_system(k, "w", halved).is_solved_by(tv.w(k, halved))


def test_breakpoints_round_trip():
    for solve in SOLVERS.values():
        assert solve(4, solve(4).breakpoints) == solve(4)
    assert tv.w(2, ["1/4", "3/4"]) == tv.w(2)


@pytest.mark.parametrize(
    "k", [0, -1, 2.5, True, 10**6, "3", None, pytest.param(10**5000, id="huge")]
)
def test_bad_orders(k):
    for function in (tv.omega, tv.w, tv.matching_system, tv.paper_constant, tv.sharp_constant):
        with pytest.raises(tv.InputError, match=r"^k must be"):
            function(k)


@pytest.mark.parametrize(
    ("solve", "points", "cause"),
    [
        (tv.omega, [0.25, 0.5], "exact rational"),
        (tv.omega, ["1/2", "1/4"], "increasing"),
        (tv.omega, ["1/2", "3/2"], "lie in"),
        (tv.omega, ["1/2"], "needs 2"),
        (tv.w, ["1/4", "2/3"], "symmetric"),
    ],
)
def test_bad_breakpoints(solve, points, cause):
    with pytest.raises(tv.InputError, match=cause):
        solve(3, points)


@pytest.mark.parametrize("kind", SOLVERS)
@pytest.mark.parametrize(("k", "length"), [(1, 5), (2, 9), (3, 17), (4, 24)])
def test_discrete_profile_has_constant_differences_between_junctions(kind, k, length):
    profile = tv.discrete_profile(k, length, kind)
    values = np.array([sp.N(profile.exact(j), 60) for j in range(length + 1)])
    assert abs(values[0] - 1) < 1e-50 and abs(values[-1]) < 1e-50
    assert np.allclose(profile.values, values.astype(float), rtol=1e-14, atol=0)
    changes = np.flatnonzero(np.abs(np.diff(values, k + 1)) > 1e-40)
    if kind == "w":
        assert np.abs(values + values[::-1] - 1).max() < 1e-50
        assert len(changes) == 2 * (k // 2)
    else:
        power = sp.Rational(2 * k - 1, 2)
        assert abs((1 - values[2]) / (1 - values[1]) - 2**power) < 1e-40
        assert np.count_nonzero(changes > length / k) <= max(k - 2, 0)
    assert profile.monotone


@pytest.mark.parametrize("kind", SOLVERS)
def test_discrete_profile_tends_to_the_continuous_one(kind):
    discrete = tv.discrete_profile(4, 1200, kind).values
    assert np.abs(discrete - SOLVERS[kind](4)(np.arange(1201) / 1200)).max() < 5e-3


def test_discrete_profile_needs_k_points_per_piece():
    with pytest.raises(tv.InputError, match="at least 24"):
        tv.discrete_profile(4, 23, "w")


@pytest.mark.parametrize("kind", SOLVERS)
@pytest.mark.parametrize(
    ("k", "derivative"), [(1, 0), (2, 1), (7, 0), (7, 3), (7, 7), (100, 0), (100, 2)]
)
def test_floats_have_small_relative_error_everywhere(kind, k, derivative):
    profile = SOLVERS[kind](k)
    xs = [1e-9, 1 / k, 1 / 3, 0.5, 0.9, 0.99, 0.999, 1 - 1e-12, 1.0]
    xs += list(np.random.default_rng(k).random(6))
    exact = [float(sp.N(profile.exact(Fraction(point), derivative), 30, maxn=2000)) for point in xs]
    assert np.allclose(profile(xs, derivative), exact, rtol=1e-12, atol=1e-320)


def test_evaluation_keeps_shapes_and_refuses_points_outside():
    assert tv.omega(3)(0) == 1 and tv.omega(3)(np.zeros((2, 0))).shape == (2, 0)
    assert tv.omega(2)(0, derivative=2) == -np.inf
    for point in (1.5, np.nan):
        with pytest.raises(tv.InputError, match="lie in"):
            tv.omega(3)([0.5, point])
