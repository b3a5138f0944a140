"""The active-set method for a line or a thin tensor, with few knots or many.

Each round adds a knot at every peak of the violated dual bounds, and refits the spline until all
signs are right. Distant knots barely interact, so a refit drops one wrong knot per neighbourhood.
If that fails to lower the objective, the round is redone with wider neighbourhoods, and at last
one knot at a time, which cannot fail. The careful variant works in pairs of doubles.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from tfverify.solver.arithmetic import precise
from tfverify.solver.arithmetic.jit import compiled
from tfverify.solver.linear.lines import Lines
from tfverify.solver.linear.riccati import Spline
from tfverify.solver.methods.problem import Candidate, Problem
from tfverify.solver.methods.support import Support, peaks
from tfverify.tensors.arrays import Floats

_MAX_ROUNDS = 600
_RESTARTS = 5
_MAX_COSTS = 2**26  # entries that the sweep may hold


def knot_exchange(problem: Problem, start: Candidate, careful: bool = False) -> Iterator[Candidate]:
    beta, lines = start.beta, Lines(problem.shape, problem.k)
    # Rounding makes the running residual drift from β, so each restart recomputes it precisely.
    for restart in range(_RESTARTS):
        support, idle = Support.of(problem, beta), 0
        r = lines.residual(problem.data.residual(beta).r, careful)
        for _ in range(_MAX_ROUNDS):
            support = support.taking(np.argsort(lines.ranks(support.positions), kind="stable"))
            before = support.positions[support.beta != 0]
            if len(support.beta) * len(lines.free_start) ** 2 > _MAX_COSTS:
                return
            spline = lines.spline(lines.ranks(support.positions), r)
            support = _refit(problem, support, spline)
            if not np.isfinite(support.beta).all():
                return
            u = lines.correlations(spline)
            problem.tick(f"{len(support.positions)} knots")
            new = peaks(problem, u.ravel(), support.positions)[0]
            idle = idle + 1 if np.array_equal(before, support.positions) else 0
            if not len(new) or idle > 2:
                break
            support = support.with_new(problem, new, u.ravel())
        beta = support.dense(problem)
        yield Candidate(beta)
        if restart:  # a gap that follows from β alone gets a second chance first
            yield Candidate(beta, precise.lift(u))
            yield Candidate(beta, _unrounded_dual(problem, lines, beta))


def _refit(problem: Problem, support: Support, spline: Spline) -> Support:
    """One round, which leaves its fit in the spline."""
    size = len(spline.orders)
    beta, signs, prices = (
        np.concatenate([np.zeros(size), values])
        for values in (support.beta, support.signs, support.prices(problem))
    )
    reach = size + 1
    while True:
        free, current, times = np.ones(len(beta), dtype=bool), beta.copy(), np.empty(len(beta))
        changes, gain = spline.fit(free, prices, beta)
        while _drop(current, beta + changes, signs, free, reach, times):
            changes, gain = spline.fit(free, prices, beta)
        if gain > 0 or reach >= len(beta):
            return support.moved(changes[size:])
        reach *= 4


@compiled
def _drop(
    current: Floats, target: Floats, signs: Floats, free: Any, reach: int, times: Floats
) -> bool:
    """Fix the knots that reach zero first on the way to the target, each within its reach.

    ``current`` moves up to where the very first does.
    """
    count, first = len(current), math.inf
    for j in range(count):
        times[j] = math.inf
        if free[j] and target[j] * signs[j] < 0:
            times[j] = current[j] / (current[j] - target[j]) if current[j] * signs[j] > 0 else 0.0
            first = times[j] if times[j] < first else first
    if first == math.inf:
        return False
    for j in range(count):
        if times[j] < math.inf:
            i = j - reach if j > reach else 0
            while i < count and i <= j + reach and times[i] >= times[j]:
                i += 1
            free[j] = i < count and i <= j + reach
        current[j] += first * (target[j] - current[j])
    return True


def _unrounded_dual(problem: Problem, lines: Lines, beta: Floats) -> Floats:
    """X′r for the best coefficients on the support, with the digits that doubles lack."""
    support = Support.of(problem, beta)
    support = support.taking(np.argsort(lines.ranks(support.positions)))
    r = lines.residual(problem.data.residual(beta).r, in_pairs=True)
    prices = np.concatenate([lines.free_start, support.prices(problem)])
    spline = lines.spline(lines.ranks(support.positions), r)
    spline.fit(np.ones(len(prices), dtype=bool), prices, np.zeros(len(prices)))
    return lines.smooth_correlations(spline)
