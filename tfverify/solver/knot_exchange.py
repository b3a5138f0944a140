"""The active-set method for d = 1, with few knots or many.

Each round adds a knot at every peak of the violated dual bounds, and refits the spline until all
signs are right. Distant knots barely interact, so a refit drops one wrong knot per neighbourhood.
If that fails to lower the objective, the round is redone one knot at a time, which cannot fail.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from tfverify.solver import precise, riccati
from tfverify.solver.jit import compiled
from tfverify.solver.problem import Candidate, Problem
from tfverify.solver.support import Support, neighbour_offsets, peaks
from tfverify.tensors.arrays import Floats

_MAX_ROUNDS = 600
_RESTARTS = 5
_MAX_STAGES = 40


def knot_exchange(problem: Problem, start: Floats) -> Iterator[Candidate]:
    beta, offsets = start, neighbour_offsets(problem.shape)
    # Rounding makes the running residual drift from β, so each restart recomputes it precisely.
    for restart in range(_RESTARTS):
        support = Support.of(problem, beta)
        r, u = problem.data.residual(beta).r[0].copy(), np.zeros(len(beta))
        new, idle = np.zeros(0, dtype=np.int64), 0
        for _ in range(_MAX_ROUNDS):
            support = support.with_new(problem, new, u)
            support = support.taking(np.argsort(support.positions, kind="stable"))
            before = support.positions[support.beta != 0]
            support = _refit(problem, support, r, u)
            if not np.isfinite(support.beta).all():
                return
            problem.tick(f"{len(support.positions)} knots")
            new = peaks(u, *problem.flat_bounds, problem.slack, support.positions, offsets)[0]
            idle = idle + 1 if np.array_equal(before, support.positions) else 0
            if not len(new) or idle > 2:
                break
        beta = support.dense(problem)
        yield Candidate(beta)
        if restart:  # a gap that follows from β alone gets a second chance first
            yield Candidate(beta, precise.lift(u))
            yield Candidate(beta, _unrounded_dual(problem, support))


def knot_exchange_in_stages(problem: Problem, start: Floats) -> Iterator[Candidate]:
    """The same, with τ lowered step by step from where the fit is zero.

    From far above τ, a high order can lure knots into clusters at the border, where the recursion
    loses all its digits. In stages, the bounds are never violated by much.
    """
    beta = np.zeros(problem.shape)
    tau = problem.data.largest_correlation()
    for _ in range(_MAX_STAGES):
        if (tau := tau / 2**problem.k) <= problem.upper:
            break
        stage = replace(problem, lower=-tau, upper=tau, tolerance=1e-2)
        beta = next(knot_exchange(stage, beta), Candidate(beta)).beta
    yield from knot_exchange(problem, beta)


def _refit(problem: Problem, support: Support, r: Floats, u: Floats) -> Support:
    """One round. It updates r and u in place."""
    prices = support.prices(problem)
    segments = riccati.describe_segments(support.positions, r, problem.k)
    for reach in (problem.k + 1, 0):
        changes, states, costs = _with_right_signs(
            segments, support.beta, support.signs, prices, reach
        )
        if riccati.improvement(segments, states) > prices @ changes:
            break
    riccati.move(support.positions, states, costs, r, u)
    return support.moved(changes)


def _with_right_signs(
    segments: Any, beta: Floats, signs: Floats, prices: Floats, reach: int
) -> tuple[Floats, Floats, Any]:
    free, current = np.ones(len(beta), dtype=bool), beta.copy()
    while True:
        costs = riccati.sweep_backward(segments, free, prices, -beta)
        changes, states = riccati.sweep_forward(segments[0], costs, free, prices, -beta, beta)
        if not _drop(current, beta + changes, signs, free, reach):
            return changes, states, costs


@compiled
def _drop(current: Floats, target: Floats, signs: Floats, free: Any, reach: int) -> bool:
    """Fix the knots that reach zero first on the way to the target, each within its reach.

    With a reach of 0 only the very first is fixed, and ``current`` moves up to that point.
    """
    count = len(current)
    times, first = np.full(count, np.inf), np.inf
    for j in range(count):
        if free[j] and target[j] * signs[j] < 0:
            times[j] = max(current[j] / (current[j] - target[j]), 0.0)
            first = min(first, times[j])
    if first == np.inf:
        return False
    for j in range(count):
        nearby = first
        if reach and times[j] < np.inf:
            nearby = times[max(j - reach, 0) : j + reach + 1].min()
        free[j] &= times[j] != nearby
        current[j] += first * (target[j] - current[j])
    return True


def _unrounded_dual(problem: Problem, support: Support) -> Floats:
    zeros, free = np.zeros(len(support.beta)), np.ones(len(support.beta), dtype=bool)
    no_data = np.zeros(problem.data.values.shape)
    segments = riccati.describe_segments(support.positions, no_data, problem.k)

    def newton_step(gradient: Floats) -> Floats:
        costs = riccati.sweep_backward(segments, free, -gradient, zeros)
        return riccati.sweep_forward(segments[0], costs, free, -gradient, zeros, zeros)[0]

    return support.unrounded_dual(problem, newton_step)
