"""State that all threads share: FLINT's precision, BLAS threads and warning filters."""

import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
from flint import arb, ctx
from threadpoolctl import threadpool_info, threadpool_limits

import tfverify as tv
from tfverify.rates.experiments import replicates
from tfverify.solver.estimator import strategy
from tfverify.sparsity.enclosure import rounded_down, rounded_up

NOISE = np.random.default_rng(0).standard_normal(40000)


def ends(enclosure):
    return enclosure.lower, enclosure.upper


def tensor(n, k):
    return tv.interpolating_tensor(tv.ActiveSet((n,), k, [n // 2]), [1])


CALLS = [
    lambda: tensor(3000, 2).values,
    lambda: ends(tensor(3000, 8).bound),
    lambda: tv.omega(3)(np.linspace(0, 1, 50), derivative=2),
    lambda: tv.discrete_profile(6, 400).values,
    lambda: tv.discrete_profile(6, 400).monotone,
    lambda: tv.antiprojections(tv.ActiveSet((20, 20), 3, [(3, 4), (10, 12)])),
    lambda: ends(tv.effective_sparsity(tv.ActiveSet(600, 4, [200, 400]), [1, -1])),
    lambda: ends(tv.worst_case_sparsity(tv.ActiveSet(90, 2, [30, 60]), enumerate_up_to=1)),
    lambda: tv.trend_filter(NOISE[:2000], 2, tau=50).fitted,
    lambda: tv.margin(NOISE, 3),
]


def blas_threads():
    """CVXPY may have loaded a BLAS that was built without threads."""
    pools = [pool for pool in threadpool_info() if pool.get("threading_layer") != "disabled"]
    return {pool["num_threads"] for pool in pools if pool["user_api"] == "blas"}


def set_blas_threads(count):
    """From a thread that ends: threadpoolctl would ignore all others for as long as it lives."""
    with ThreadPoolExecutor(1) as executor:
        executor.submit(threadpool_limits, count, "blas").result()


@pytest.fixture
def pool():
    """Threads that switch often, in a process whose BLAS has several."""
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-4)
    (before,) = blas_threads()
    set_blas_threads(2)
    with ThreadPoolExecutor(4) as executor:
        yield executor
    set_blas_threads(before)
    sys.setswitchinterval(interval)


def test_a_bound_beside_values_of_lower_precision(pool):
    first, second, before = tensor(10000, 6), tensor(30000, 8), ctx.prec
    values, bound = pool.submit(lambda: first.values), pool.submit(lambda: second.bound)
    assert ends(bound.result()) == pytest.approx((7.26e21, 7.26e21), rel=1e-3)
    assert np.array_equal(values.result(), tensor(10000, 6).values) and ctx.prec == before


def test_threaded_calls_give_the_serial_results(pool):
    serial, before = [call() for call in CALLS], ctx.prec
    threaded = list(pool.map(lambda call: call(), CALLS * 3))
    assert all(map(np.array_equal, threaded, serial * 3))
    assert ctx.prec == before and blas_threads() == {2}


@pytest.mark.parametrize("call", CALLS)
def test_results_depend_on_no_ambient_setting(call):
    with threadpool_limits(1):
        expected = call()
    with ctx.workprec(8), threadpool_limits(2):
        assert np.array_equal(call(), expected)


def test_the_first_to_start_may_finish_first(pool, monkeypatch):
    """Saving and restoring in each call would lift the limit early, and then leave it on."""
    started, go = [[threading.Event(), threading.Event()] for _ in range(2)]
    solve, seen, filters = strategy._first_within_tolerance, [], list(warnings.filters)

    def paused(problem, start):
        started[problem.k - 1].set()
        go[problem.k - 1].wait(60)
        seen.append(blas_threads())
        return solve(problem, start)

    monkeypatch.setattr(strategy, "_first_within_tolerance", paused)
    futures = []
    for k in (1, 2):
        setting = replicates.Setting(NOISE[:50], k, 1.0, 1e-3, (0,))
        futures.append(pool.submit(replicates.run_replicate, (setting, 0)))
        started[k - 1].wait(60)
    during = list(warnings.filters)
    for event, future in zip(go, futures, strict=True):
        event.set()
        future.result()
    assert seen == [{1}, {1}] and blas_threads() == {2}
    assert during == filters


def test_a_wide_ball_gives_wide_ends():
    assert rounded_down(arb(0, 1e30)) == 0 and rounded_up(arb(0, 1e30)) >= 1e30
    assert rounded_down(arb(0)) == rounded_up(arb(0)) == 0
    assert rounded_up(arb(2) ** -2000) > 0
    for unbounded in (arb("nan"), arb(1) / arb(0, 1), arb(0, "inf")):
        assert rounded_down(unbounded) == 0
        with pytest.raises(tv.InputError):
            rounded_up(unbounded)
    third = arb(1) / 3
    with ctx.workprec(8):
        low, high = rounded_down(third), rounded_up(third)
    assert low < Fraction(1, 3) < high < low + 1e-15
