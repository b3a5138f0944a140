"""Least squares on a discrete spline with given knots, in O(k³) per knot.

The state at an index holds the differences of f of orders 0…k − 1. It moves on by binomial
coefficients, and a knot adds β to its last entry. So the fit is a linear-quadratic control
problem: a backward Riccati sweep finds the cost to go, and a forward sweep applies its feedback.
Every quantity is local, so the conditioning depends on k and on how unevenly knots are spaced, and
not on their number.

Segment 0 ends at the first knot, and segment j + 1 starts just after knot j.
"""

from typing import Any

import numpy as np

from tfverify.solver.jit import compiled
from tfverify.tensors.arrays import Floats, Integers


@compiled
def _segment(knots: Integers, j: int, n: int) -> tuple[int, int]:
    return (knots[j - 1] + 1 if j else 0), (knots[j] + 1 if j < len(knots) else n)


@compiled
def describe_segments(knots: Integers, r: Floats, k: int) -> tuple[Floats, Floats, Floats]:
    """Per segment of length h: C(h, a), Σ C(i, a)·C(i, b) and Σ C(i, a)·r_i."""
    count = len(knots) + 1
    steps, grams, moments = np.empty((count, k)), np.empty((count, k, k)), np.zeros((count, k))
    binomials, factorials = np.ones(2 * k), np.ones(2 * k)
    for a in range(1, 2 * k):
        factorials[a] = a * factorials[a - 1]
    # C(i, a)·C(i, b) = Σ_c weights[a, b, c]·C(i, a + b − c), with no negative term.
    weights = np.zeros((k, k, k))
    for a in range(k):
        for b in range(a + 1):
            for c in range(b + 1):
                bottom = factorials[c] * factorials[a - c] * factorials[b - c]
                weights[a, b, c] = factorials[a + b - c] / bottom
    for j in range(count):
        start, stop = _segment(knots, j, len(r))
        for a in range(1, 2 * k):
            binomials[a] = binomials[a - 1] * (stop - start - a + 1) / a
        for a in range(k):
            steps[j, a] = binomials[a]
            for b in range(a + 1):
                total = 0.0
                for c in range(b + 1):
                    total += weights[a, b, c] * binomials[a + b - c + 1]
                grams[j, a, b] = grams[j, b, a] = total
        for i in range(stop - 1, start - 1, -1):
            carried = r[i]
            for a in range(k):
                moments[j, a], carried = moments[j, a] + carried, moments[j, a]
    return steps, grams, moments


@compiled
def sweep_backward(
    segments: tuple[Floats, Floats, Floats], free: Any, prices: Floats, forced: Floats
) -> tuple[Floats, Floats]:
    """The cost to go ½x′Px − p′x from the start of each segment.

    A free knot pays its price per unit of change. Any other changes by its forced amount.
    """
    steps, grams, moments = segments
    k = steps.shape[1]
    top = k - 1
    curvatures, slopes = grams.copy(), moments.copy()
    square, half, line = np.empty((k, k)), np.empty((k, k)), np.empty(k)
    for j in range(len(free) - 1, -1, -1):
        inverse = 1 / curvatures[j + 1, top, top] if free[j] else 0.0
        change = (slopes[j + 1, top] - prices[j]) * inverse if free[j] else forced[j]
        size = top if free[j] else k  # a free knot leaves no cost on the last entry
        for a in range(k):
            link = curvatures[j + 1, a, top]
            line[a] = slopes[j + 1, a] - link * change
            for b in range(size):
                square[a, b] = curvatures[j + 1, a, b] - link * inverse * curvatures[j + 1, top, b]
        for a in range(size):
            for b in range(k):
                total = 0.0
                for c in range(min(b + 1, size)):
                    total += square[a, c] * steps[j, b - c]
                half[a, b] = total
        for a in range(k):
            for c in range(a + 1):
                slopes[j, a] += line[c] * steps[j, a - c]
            for b in range(a + 1):
                total = grams[j, a, b]
                for c in range(min(a + 1, size)):
                    total += half[c, b] * steps[j, a - c]
                curvatures[j, a, b] = curvatures[j, b, a] = total
    return curvatures, slopes


@compiled
def sweep_forward(
    steps: Floats,
    costs: tuple[Floats, Floats],
    free: Any,
    prices: Floats,
    forced: Floats,
    rounded_with: Floats,
) -> tuple[Floats, Floats]:
    """The change at each knot, and the state at the start of each segment.

    Each change is rounded as adding it to ``rounded_with`` would round it. The feedback then
    makes later knots cancel that error, which would otherwise grow like n^(k − 1).
    """
    curvatures, slopes = costs
    count, k = steps.shape
    top = k - 1
    changes, states = forced.copy(), np.empty((count, k))
    states[0] = _solve(curvatures[0].copy(), slopes[0].copy())
    for j in range(count - 1):
        pull = slopes[j + 1, top] - prices[j]
        for a in range(k):
            total = 0.0
            for b in range(a, k):
                total += steps[j, b - a] * states[j, b]
            states[j + 1, a] = total
            pull -= curvatures[j + 1, top, a] * total
        if free[j]:
            changes[j] = (rounded_with[j] + pull / curvatures[j + 1, top, top]) - rounded_with[j]
        states[j + 1, top] += changes[j]
    return changes, states


@compiled
def _solve(matrix: Floats, side: Floats) -> Floats:
    """Elimination without pivoting, which is blind to the very different scales of the rows."""
    for a in range(len(side)):
        for b in range(len(side)):
            if b != a:
                factor = matrix[b, a] / matrix[a, a]
                side[b] -= factor * side[a]
                for c in range(len(side)):
                    matrix[b, c] -= factor * matrix[a, c]
    for a in range(len(side)):
        side[a] /= matrix[a, a]
    return side


@compiled
def move(
    knots: Integers, states: Floats, costs: tuple[Floats, Floats], r: Floats, u: Floats
) -> None:
    """Take the spline off the residual r, and put the new X′r into u."""
    curvatures, slopes = costs
    count, k = states.shape
    x = np.empty(k)
    for j in range(count):
        start, stop = _segment(knots, j, len(r))
        for a in range(k):
            x[a] = states[j, a]
        for i in range(start, stop):
            r[i] -= x[0]
            for a in range(k - 1):
                x[a] += x[a + 1]
        # The gradient of the cost to go holds the running sums of all later residuals.
        for a in range(k):
            x[a] = 0.0
            if j + 1 < count:
                x[a] = slopes[j + 1, a]
                for b in range(k):
                    x[a] -= curvatures[j + 1, a, b] * states[j + 1, b]
        for i in range(stop - 1, start - 1, -1):
            if i < len(u):
                u[i] = x[k - 1]
            carried = r[i]
            for a in range(k):
                x[a], carried = x[a] + carried, x[a]


@compiled
def improvement(segments: tuple[Floats, Floats, Floats], states: Floats) -> float:
    """By how much the spline lowers ½‖r‖²."""
    _, grams, moments = segments
    total = 0.0
    for j in range(len(states)):
        for a in range(states.shape[1]):
            pull = moments[j, a]
            for b in range(states.shape[1]):
                pull -= grams[j, a, b] * states[j, b] / 2
            total += pull * states[j, a]
    return total
