from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from sympy import Rational as R

import tfverify as tv

x = sp.Symbol("x")


def candidate(*branches):
    return tv.Profile.from_expr(sp.Piecewise(*branches), x, 1)


def staircase():
    """Monotone, but its Bernstein terms cancel."""
    rise = sp.Poly(sp.legendre(20, 2 * x - 1) ** 2, x).integrate()
    return candidate((1 - rise.as_expr() / rise.eval(1), True))


PROFILES = {
    **{f"omega {k}": lambda k=k: tv.omega(k) for k in (1, 2, 5, 7, 25, 60)},
    **{f"w {k}": lambda k=k: tv.w(k) for k in (1, 6, 13, 60)},
    "a wide middle": lambda: tv.w(24, [Fraction(i, 1000) for i in range(1, 13)]),
    "knots near 1": lambda: tv.omega(4, [1 - Fraction(i, 10**9) for i in (3, 2, 1)]),
    "knots near 0": lambda: tv.omega(12, [Fraction(i, 10**40 + 1) for i in range(1, 12)]),
    "a long radicand": lambda: tv.omega(3, [Fraction(1234567891011, 10**13 + 1), "1/2"]),
    "a tail at 1/3": lambda: candidate(((1 - 3 * x) ** 9, x <= R(1, 3)), (0, True)),
    "a linear tail": lambda: candidate((1 - x / 7, x <= R(7, 10)), (3 * (1 - x), True)),
    "a staircase": staircase,
}


@pytest.mark.parametrize("name", PROFILES)
def test_floats_are_right_near_every_knot_and_in_the_tails(name):
    profile = PROFILES[name]()
    expression, knots = profile.expr(x), np.array(profile.breakpoints, dtype=float)
    offsets = np.outer([1, -1], 10.0 ** -np.array([2, 4, 5, 8, 12, 15])).ravel()
    xs = np.r_[np.linspace(0, 1, 101), np.add.outer(knots, offsets).ravel(), knots * 0.9].clip(0, 1)
    truth = profile(xs)

    def right(values, step=1):
        return np.allclose(np.array(values, dtype=float), truth[::step], rtol=1e-9, atol=1e-289)

    with_numpy, with_math = (sp.lambdify(x, expression, module) for module in ("numpy", "math"))
    assert right(with_numpy(xs)) and right([with_math(one) for one in xs.tolist()])
    assert right([with_numpy(one) for one in xs[::7].tolist()], 7)
    assert right([expression.subs(x, one) for one in xs[::17].tolist()], 17)


@pytest.mark.parametrize("name", [name for name in PROFILES if "60" not in name])
def test_the_expression_is_exactly_the_profile(name):
    profile = PROFILES[name]()
    expression = profile.expr(x)
    again = tv.Profile.from_expr(expression, x, profile.k)
    assert again.breakpoints == profile.breakpoints
    assert again.expr(x) == expression
    for point in (R(1, 10**41), R(2, 7), R(9, 10), 1 - R(3, 2 * 10**9)):
        assert sp.expand(expression.subs(x, point) - profile.exact(point)) == 0


def test_order_25_at_nine_tenths():
    expression, truth = tv.omega(25).expr(x), float(tv.omega(25).exact("9/10"))
    assert 5.6e-16 < truth < 5.8e-16
    for value in (expression.subs(x, 0.9), sp.lambdify(x, expression)(0.9)):
        assert abs(value / truth - 1) < 1e-12
    assert [c for _, c in expression.args] == [*(x <= R(i, 25) for i in range(1, 25)), True]


def test_small_orders_read_as_in_the_paper():
    assert sp.expand(tv.omega(1).expr(x)) == 1 - sp.sqrt(x)
    assert [piece for piece, _ in tv.w(1).expr(x).args] == [1 - x, 1 - x]
    assert tv.w(2).expr(x).args[1][0] == R(7, 6) - 4 * x / 3
    assert tv.omega(4).expr(x).args[0][0] == 1 - R(12288, 1685) * x ** R(7, 2)
    assert all(piece == sp.expand(piece) for piece, _ in tv.omega(4).expr(x).args[:3])


@pytest.mark.parametrize("formula", [1 - 3 * x, (1 - 2 * x) ** 9, -(x**2), 1 - 2 * sp.sqrt(x)])
def test_candidates_that_change_sign_are_still_equal(formula):
    assert sp.expand(candidate((formula, True)).expr(x) - formula) == 0
