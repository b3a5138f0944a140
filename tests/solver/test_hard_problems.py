"""High orders, thin tensors and many jumps: the problems that each need a method of their own."""

import definitions
import numpy as np
import pytest

import tfverify as tv


def noise(shape, seed=0):
    return np.random.default_rng(seed).standard_normal(shape)


def tau_for(spacing, k):
    """The weight at which the fit to pure noise has knots about this far apart."""
    return (spacing / 3) ** (k - 0.5)


@pytest.mark.parametrize(
    ("n", "k", "spacing", "parts"), [(3000, 7, 20, 2), (3000, 10, 8, 2), (10**5, 10, 1700, 3)]
)
def test_the_gap_at_a_high_order_is_confirmed_in_exact_arithmetic(n, k, spacing, parts):
    y = noise(n)
    fit = tv.trend_filter(y, k, tau=tau_for(spacing, k))
    assert fit.converged and 0.3 < fit.jumps * spacing / n < 3 and len(fit.dual) == parts
    exact = definitions.relative_gap_on_a_line(y, k, fit.lam, fit.coefficients, fit.dual)
    assert 0 <= exact <= min(1.1 * fit.gap + 1e-14, 1e-8)


def test_that_exact_gap_notices_a_wrong_coefficient():
    y = noise(1000)
    fit = tv.trend_filter(y, 7, tau=tau_for(10, 7))
    fit.coefficients[np.flatnonzero(fit.coefficients)[40]] *= 1 + 1e-9
    assert definitions.relative_gap_on_a_line(y, 7, fit.lam, fit.coefficients, fit.dual) > 1e-8


def test_hundreds_of_knots_at_order_eight():
    fits = [tv.trend_filter(noise(20_000), 8, tau=tau_for(spacing, 8)) for spacing in (30, 110)]
    assert all(fit.converged and 130 < fit.jumps < 700 for fit in fits)


@pytest.mark.parametrize("k", [6, 9, 10])
@pytest.mark.parametrize("spacing", [4, 30, 300])
def test_pure_noise_converges_at_high_orders(k, spacing):
    assert tv.trend_filter(noise(4000, k), k, tau=tau_for(spacing, k)).converged


@pytest.mark.parametrize(
    ("shape", "k"), [((130, 5), 1), ((4, 140), 2), ((3, 150, 4), 2), ((4, 5, 110), 3)]
)
def test_a_thin_tensor_is_fitted_along_its_long_axis(shape, k):
    y = noise(shape)
    fit = tv.trend_filter(y, k, lam=tv.lambda_max(y, k) / 1.5)
    assert fit.method == "knot exchange" and fit.jumps > 0
    assert definitions.relative_gap(y, k, fit.lam, fit.coefficients) < 1e-8


@pytest.mark.parametrize(("shape", "k"), [((70, 120), 1), ((80, 60), 2), ((18, 22, 20), 1)])
def test_many_jumps_are_left_to_splitting(shape, k):
    y = noise(shape)
    fit = tv.trend_filter(y, k, tau=0.3, tol=1e-6)
    assert fit.method == "ADMM" and fit.converged and fit.jumps > y.size / 10
    beta, u = fit.coefficients / y.size ** (k - 1), fit.dual.sum(axis=0)
    assert np.abs(u).max() <= 0.3 * (1 + 1e-15)
    primal = np.sum(fit.residual**2) / 2 + 0.3 * np.abs(beta).sum()
    dual = np.sum(y**2 - (y - tv.difference_adjoint(u, k) / y.size ** (k - 1)) ** 2) / 2
    assert 0 <= primal - dual <= 1.001 * fit.gap * primal + 1e-10
    assert np.allclose(tv.difference(fit.fitted, k) / y.size ** (k - 1), beta, atol=1e-10)


@pytest.mark.parametrize("factor", [0, 1e-3, 1e3])
def test_any_earlier_fit_may_be_the_start(factor):
    y = noise((60, 70))
    start = tv.trend_filter(noise((60, 70), 1), 2, tau=0.3 * factor, tol=1e-5)
    warm, cold = (tv.trend_filter(y, 2, tau=0.3, warm_start=fit) for fit in (start, None))
    assert warm.converged and np.allclose(warm.fitted, cold.fitted, atol=1e-3)
