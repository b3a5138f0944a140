"""Least squares on a discrete spline with given knots, at a fixed cost per knot.

The state at an index holds the differences of f of orders 0…k − 1. It moves on by binomial
coefficients, and a knot adds β to its last entry. So the fit is a linear-quadratic control
problem: a backward Riccati sweep finds the cost to go, and a forward sweep applies its feedback.
Every quantity is local, so the conditioning depends on k and on how unevenly knots are spaced, and
not on their number.

A thin tensor is m lines side by side, whose errors are coupled by an m × m matrix. Entry a·m + c
of its state is the difference of order a on line c.

All runs in the precision of the residual: doubles, or pairs held as complex numbers.
"""

from functools import cache
from math import comb
from typing import Any

import numpy as np

from tfverify.solver.arithmetic.double_double import add, add_product, divide, multiply, subtract
from tfverify.solver.arithmetic.jit import compiled
from tfverify.tensors.arrays import Array, Floats, Integers


class Spline:
    """Knot j changes ``entries[j]`` of the state, where segment j begins at ``starts[j]``.

    The state begins at zero, so the first k·m knots must free each of its entries at index 0.
    ``residual`` has one column per line, and is already multiplied by their m × m matrix.
    ``coupling`` is that matrix, tiled k times each way.
    """

    def __init__(
        self, starts: Integers, entries: Integers, residual: Array, coupling: Floats
    ) -> None:
        (n, m), count, kind = residual.shape, len(starts), residual.dtype
        self.starts, self.entries, self.residual = np.concatenate([starts, [n]]), entries, residual
        self.orders, self.coupling, k = np.arange(len(coupling)) // m, coupling, len(coupling) // m
        self.steps, self.grams = np.ones((count, 2 * k), kind), np.empty((count, k, k), kind)
        _describe_segments(self.starts, _product_weights(k), self.steps, self.grams)
        self.moments = np.zeros((count, k * m), kind)
        running_sums(self.starts, self.moments, residual, residual[:0])
        self.costs = np.empty((count, k * m + 1, k * m), kind)
        self.states = np.empty((count, k * m), kind)

    def fit(self, free: Any, prices: Floats, beta: Floats) -> tuple[Floats, float]:
        """The change at each knot, and by how much all of them lower the objective.

        A free knot pays its price per unit of change, and any other goes from β to zero. Each
        change is rounded as adding it to β would round it, unless β is 0. The feedback makes later
        knots cancel that error, which would otherwise grow like n^(k − 1).
        """
        knots, changes = (self.entries, free, prices, beta), np.empty(len(beta))
        segments = self.steps, self.grams, self.moments, self.orders, self.coupling
        gain = _sweep_backward(*segments, *knots, self.costs, np.zeros_like(self.costs[0]))
        _sweep_forward(self.steps, self.costs, *knots, changes, self.states)
        return changes, gain

    def subtract(self) -> Array:
        """Take the last fit off the residual. Then row j of the result holds its k running sums,
        taken from the far end back to the start of segment j, and one more row holds zeros."""
        sums = np.zeros((len(self.starts), len(self.orders)), self.residual.dtype)
        scratch = np.empty(self.grams.shape[1], self.residual.dtype)
        _subtract(self.starts, self.states, self.costs, self.coupling, self.residual, sums, scratch)
        return sums


@cache
def _product_weights(k: int) -> Floats:
    """C(i, a)·C(i, b) = Σ_c weights[a, b, c]·C(i, a + b − c), with no negative term."""
    weights = np.zeros((k, k, k))
    for a, b, c in np.ndindex(weights.shape):
        weights[a, b, c] = comb(a + b - c, a) * comb(a, c) if c <= b else 0
    return weights


@compiled
def _describe_segments(starts: Integers, weights: Floats, steps: Array, grams: Array) -> None:
    """Per segment of length h: C(h, a), and Σ C(i, a)·C(i, b) over i < h."""
    k = len(weights)
    for j in range(len(steps)):
        for a in range(1, 2 * k):
            steps[j, a] = divide(multiply(steps[j, a - 1], starts[j + 1] - starts[j] - a + 1), a)
        for a in range(k):
            for b in range(a + 1):
                total = multiply(weights[a, b, 0], steps[j, a + b + 1])
                for c in range(1, b + 1):
                    total = add_product(total, weights[a, b, c], steps[j, a + b - c + 1])
                grams[j, a, b] = total


@compiled
def running_sums(starts: Integers, sums: Array, residual: Array, last: Array) -> None:
    """Carry each row of ``sums`` back through its segment, and note the k-th sums in ``last``."""
    m = np.uint64(residual.shape[1])  # unsigned indices spare the test for negative ones
    size = np.uint64(sums.shape[1])
    for j in range(len(starts) - 1):
        for line in range(m):
            x, first = sums[j], sums[j, line]
            for place in range(starts[j + 1] - 1, starts[j] - 1, -1):
                i, entry = np.uint64(place), line + m
                first, carried = add(first, residual[i, line]), first
                while entry < size:
                    x[entry], carried = add(x[entry], carried), x[entry]
                    entry += m
                if place < len(last):
                    last[i, line] = carried
            x[line] = first


@compiled
def _sweep_backward(
    steps: Array,
    grams: Array,
    moments: Array,
    orders: Integers,
    coupling: Floats,
    entries: Integers,
    free: Any,
    prices: Floats,
    beta: Floats,
    costs: Array,
    later: Array,
) -> float:
    """The cost to go ½x′Px − p′x from the start of each segment, with p as a last row of P."""
    size, gain = len(orders), 0.0
    m = size // grams.shape[1]
    for j in range(len(steps) - 1, -1, -1):
        for b in range(size - 1, m - 1, -1):
            for t in range(1, orders[b] + 1):
                for a in range(size + 1):
                    later[a, b] = add_product(later[a, b], later[a, b - t * m], steps[j, t])
        for a in range(size):
            costs[j, size, a] = add(moments[j, a], later[size, a])
            for b in range(a + 1):
                total = add_product(later[a, b], grams[j, orders[a], orders[b]], coupling[a, b])
                for t in range(1, orders[a] + 1):
                    total = add_product(total, later[a - t * m, b], steps[j, t])
                costs[j, a, b] = costs[j, b, a] = total
        e = entries[j]
        pivot, pull = costs[j, e, e], subtract(costs[j, size, e], prices[j])
        inverse = divide(1.0 if free[j] else 0.0, pivot)
        change = multiply(pull, inverse) if free[j] else -beta[j]
        gain += change.real * (pull.real - pivot.real * change.real / 2)
        for a in range(size + 1):
            factor = -(change if a == size else multiply(costs[j, a, e], inverse))
            for b in range(size):
                gone = free[j] and (a == e or b == e)
                later[a, b] = 0.0 if gone else add_product(costs[j, a, b], factor, costs[j, e, b])
        if free[j]:
            later[size, e] = prices[j]
    return gain


@compiled
def _sweep_forward(
    steps: Array,
    costs: Array,
    entries: Integers,
    free: Any,
    prices: Floats,
    beta: Floats,
    changes: Floats,
    states: Array,
) -> None:
    count, size = states.shape
    m = 2 * size // steps.shape[1]
    for j in range(count):
        e = entries[j]
        pull = subtract(costs[j, size, e], prices[j])
        for a in range(size):
            total, b, t = 0.0, a, 0
            while j and b < size:
                total, b, t = add_product(total, steps[j - 1, t], states[j - 1, b]), b + m, t + 1
            states[j, a], pull = total, add_product(pull, -total, costs[j, e, a])
        change = divide(pull, costs[j, e, e]) if free[j] else -beta[j]
        if beta[j]:
            change = (beta[j] + change.real) - beta[j]
        changes[j], states[j, e] = change.real, add(states[j, e], change)


@compiled
def _subtract(
    starts: Integers,
    states: Array,
    costs: Array,
    coupling: Floats,
    residual: Array,
    sums: Array,
    x: Array,
) -> None:
    (count, size), m = states.shape, residual.shape[1]
    for j in range(count):
        for line in range(m):
            for a in range(len(x)):
                # The gradient of the cost to go holds the running sums of all later residuals.
                entry, x[a] = a * m + line, 0.0
                total = costs[j, size, entry]
                for b in range(size):
                    total = add_product(total, -costs[j, entry, b], states[j, b])
                    if a * m <= b < a * m + m:
                        x[a] = add_product(x[a], coupling[entry, b], states[j, b])
                sums[j, entry] = total
            column = residual[starts[j] : starts[j + 1], line]
            for i in range(len(column)):
                value = x[len(x) - 1]
                for a in range(len(x) - 2, -1, -1):
                    x[np.uint64(a)], value = add(x[np.uint64(a)], value), x[np.uint64(a)]
                column[i] = subtract(column[i], value)
