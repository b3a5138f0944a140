import pickle
import random
from itertools import pairwise

import pytest
import sympy as sp
from flint import fmpq, fmpq_poly
from sympy import Rational as R

import tfverify as tv
from paper_checks.appendix_c.closed_forms import some_breakpoints
from tfverify.profiles.b_splines import is_plainly_nonnegative
from tfverify.profiles.bernstein import negative_point
from tfverify.profiles.spline import Spline

x, u, v = sp.symbols("x u v", positive=True)
order = sp.Symbol("k", positive=True, integer=True)
KINDS = ("omega", "w")


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("k", [*range(1, 9), 13, 24, 39, 40])
@pytest.mark.parametrize("equal_pieces", [True, False])
def test_the_closed_form_is_the_solved_profile(kind, k, equal_pieces):
    points = None if equal_pieces else some_breakpoints(kind, k)
    form, solved = tv.closed_form(k, kind, points), getattr(tv, kind)(k, points)
    assert sp.expand(form.a0 / solved.a0) == 1
    pieces = form.expr(x).args if len(solved.breakpoints) > 2 else [(form.expr(x), True)]
    ends = solved.breakpoints
    for (formula, _), left, right in zip(pieces, ends, ends[1:], strict=False):
        point = (2 * left + right) / 3
        assert tv.equal(formula.xreplace({x: point}), solved.exact(point))
    if k <= 8:
        profile = tv.Profile.from_expr(form.expr(x), x, k, kind)
        assert tv.matching_system(k, kind, points).is_solved_by(profile)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("k", [1, 2, 3, 4, 7, 10])
def test_a_symbolic_order_gives_each_order(kind, k):
    form, solved = pickle.loads(pickle.dumps(tv.closed_form(order, kind))), getattr(tv, kind)(k)
    assert sp.expand(form.a0.subs(order, k).doit() - solved.a0) == 0
    assert tv.paper_constant(order).subs(order, k).doit() == tv.paper_constant(k)
    formula = form.expr(x)
    for point in (R(0), R(1, 20), R(3, 7), R(1, 2), R(5, 6), R(1)):
        for found in (
            formula.subs({order: k, x: point}),
            formula.subs(order, k).doit().subs(x, point),
        ):
            assert sp.expand(found.doit() - solved.exact(point)) == 0


@pytest.mark.parametrize(("kind", "k"), [("omega", 3), ("w", 4), ("w", 5)])
def test_symbolic_breakpoints_match_every_derivative(kind, k):
    form = tv.closed_form(k, kind, [u, v])
    pieces = form.expr(x).args
    for (left, condition), (right, _) in pairwise(pieces):
        for j in range(k):
            assert sp.simplify((left - right).diff(x, j).subs(x, condition.rhs)) == 0
    values = {u: R(1, 5), v: R(1, 3)}
    assert sp.expand(form.a0.subs(values) - getattr(tv, kind)(k, values.values()).a0) == 0


@pytest.mark.parametrize(("kind", "start"), [("omega", R(1, 100)), ("w", 0)])
def test_the_energy_is_the_integral(kind, start):
    profile = getattr(tv, kind)(4)
    ends = [start, *profile.breakpoints[1:]]
    parts = zip(profile.expr(x).args, ends, ends[1:], strict=False)
    integral = sum(sp.integrate(f.diff(x, 4) ** 2, (x, a, b)) for (f, _), a, b in parts)
    assert tv.equal(tv.closed_form(4, kind).energy(start), integral)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: tv.closed_form(order, "omega", [u]), "give a number for k"),
        (lambda: tv.closed_form(3, "omega", [u]), "needs 2 breakpoints"),
        (lambda: tv.closed_form(3, "omega", [u, u]), "strictly increasing"),
        (lambda: tv.closed_form(4, "w", [u, R(3, 4)]), "strictly increasing"),
        (lambda: tv.closed_form(2, "omega", [0.5]), "exact rational"),
        (lambda: tv.closed_form(101), "at most 100"),
        (lambda: tv.closed_form(-order), "positive integer"),
        (lambda: tv.closed_form(2).energy(), "diverges"),
        (lambda: tv.closed_form(2).energy(R(3, 4)), "first piece"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(tv.InputError, match=cause):
        call()


def test_b_spline_coefficients_never_pass_a_spline_that_dips():
    rng, outcomes = random.Random(0), set()
    for _ in range(1500):
        degree, count = rng.randint(1, 5), rng.randint(1, 4)
        knots = [fmpq(j, 20) for j in sorted(rng.sample(range(20), count + 1))]
        powers = range(degree - rng.randint(0, 1), degree + 1)
        jumps = [tuple((n, fmpq(rng.randint(-6, 9), 3)) for n in powers) for _ in range(count)]
        pieces = Spline(tuple(knots), tuple(jumps)).pieces()
        true = all(negative_point(fmpq_poly(p.on_unit_interval())) is None for p in pieces)
        outcomes.add((is_plainly_nonnegative(knots, jumps), true))
    assert {(True, True), (False, False)} <= outcomes and (True, False) not in outcomes


def test_a_slightly_wrong_high_order_profile_is_not_monotone():
    spline = tv.w(31)._spline
    (power, c), *_ = spline.jumps[-2]
    jumps = (*spline.jumps[:-2], ((power, c * (1 + fmpq(1, 10**6))),), spline.jumps[-1])
    wrong = tv.Profile(31, "candidate", False, Spline(spline.knots, jumps))
    assert tv.certify(wrong).conditions["monotonicity"] is False
