from functools import partial

import definitions
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tfverify as tv
from tfverify.solver.arithmetic import precise
from tfverify.solver.estimator.gap import judge
from tfverify.solver.methods import taut_string
from tfverify.solver.methods.admm import admm
from tfverify.solver.methods.interior_point import interior_point
from tfverify.solver.methods.knot_exchange import knot_exchange
from tfverify.solver.methods.problem import Candidate, Data, Problem
from tfverify.solver.methods.working_set import working_set

METHODS = [
    *(
        partial(m, careful=careful)
        for m in (working_set, knot_exchange)
        for careful in (False, True)
    ),
    interior_point,
    admm,
]


def first_solution(method, problem):
    judged = (judge(problem, c) for c in method(problem, Candidate(np.zeros(problem.shape))))
    return next(one for one in judged if one.gap <= problem.tolerance)


@pytest.mark.parametrize("uniform", [True, False])
@pytest.mark.parametrize(
    ("shape", "k"), [((50,), 1), ((50,), 3), ((9, 12), 2), ((5, 7, 6), 1), ((4, 30, 5), 3)]
)
def test_every_method_finds_the_same_fit(shape, k, uniform):
    rng = np.random.default_rng(k)
    data, lower, upper = Data(rng.standard_normal(shape), k), -0.5, 0.5
    if not uniform:
        upper = rng.random(np.subtract(shape, k))
        lower = np.where(rng.random(upper.shape) < 0.1, upper, -upper / 2)
    problem = Problem(data, lower, upper, 1e-11)
    first, *others = (first_solution(m, problem) for m in METHODS[: 5 if len(shape) == 1 else 6])
    assert all(np.allclose(other.residual, first.residual, atol=1e-4) for other in others)


@given(st.lists(st.integers(-4, 4), min_size=2, max_size=40), st.sampled_from([0.25, 0.5, 1, 3.3]))
def test_scan_and_hulls_solve_problems_full_of_ties(values, tau):
    y, scanned, hulled = np.array(values, dtype=float), *np.zeros((2, len(values) - 1))
    taut_string._hulls(y, 1.0, float(tau), hulled, *np.empty((2, len(y), 2)))
    finished = taut_string._scan(y, 1.0, float(tau), scanned)
    for beta in [hulled, scanned][: 1 + finished]:
        assert definitions.relative_gap(y, 1, tau / len(y), beta) < 1e-13


@pytest.mark.parametrize(("shape", "k"), [((30,), 1), ((30,), 2), ((7, 8), 2)])
def test_gap_of_a_wrong_answer_is_large_and_right(shape, k):
    y = np.random.default_rng(0).standard_normal(shape)
    beta = tv.trend_filter(y, k, tau=0.6).coefficients / y.size ** (k - 1)
    problem = Problem(Data(y, k), -0.5, 0.5, 1e-8)
    exact = definitions.relative_gap(y, k, 0.5 / y.size**k, beta * y.size ** (k - 1))
    assert judge(problem, Candidate(beta)).gap == pytest.approx(exact) and exact > 1e-3
    # An infeasible dual point cannot vouch for it.
    assert judge(problem, Candidate(beta, problem.data.residual(beta).correlations)).gap > 1e-3


def test_pairs_carry_thirty_digits():
    beta = np.random.default_rng(0).integers(-9, 9, (5, 6))
    high, low = precise.synthesize(precise.lift(beta), 3)
    exact = tv.synthesize(beta, 3, exact=True) * 72**2
    as_fractions = np.frompyfunc(definitions.Fraction, 1, 1)
    assert np.abs(as_fractions(high) + as_fractions(low) - exact).max() < 1e-28


def test_an_interrupt_is_not_swallowed():
    def interrupt(note):
        raise KeyboardInterrupt

    problem = Problem(
        Data(np.random.default_rng(0).standard_normal((9, 8)), 2), -1.0, 1.0, 1e-8, interrupt
    )
    for method in METHODS:
        with pytest.raises(KeyboardInterrupt):
            first_solution(method, problem)
