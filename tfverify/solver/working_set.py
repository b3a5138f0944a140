"""The active-set method for few jumps, in any dimension.

Each round adds the peaks of the violated dual bounds, and takes a Newton step on the support.
Where a coefficient would change sign, the step stops, rotations take it out of the Cholesky
factor, and the step goes on. Atoms next to each other are nearly parallel, so when doubles stall
there is a careful variant, which builds the factor and the gradient in pairs of doubles.
"""

import math
from collections.abc import Iterator

import numpy as np

from tfverify.solver.gram import Gram
from tfverify.solver.jit import compiled, reassociated
from tfverify.solver.problem import Candidate, Problem
from tfverify.solver.support import Support, neighbour_offsets, peaks
from tfverify.tensors.arrays import Floats

MAX_SUPPORT = 4000
_MAX_ROUNDS = 300
_MAX_TABLE = 2**25  # entries of X′X that one round may hold


def working_set(
    problem: Problem, start: Floats, careful: bool = False, budget: float = math.inf
) -> Iterator[Candidate]:
    """``budget`` is the work, in nanoseconds on a typical core, after which it gives way."""
    gram, offsets = Gram(problem.shape, problem.k), neighbour_offsets(problem.shape)
    size = math.prod(problem.shape)
    widest = max(*problem.shape, size // problem.shape[-1])
    most = min(MAX_SUPPORT, _MAX_TABLE // widest)
    beta, support = start, Support.of(problem, start)
    for restart in range(4):
        u, idle = problem.data.residual(beta).correlations[0].ravel().copy(), 0
        for step in range(_MAX_ROUNDS):
            new, excess = peaks(u, *problem.flat_bounds, problem.slack, support.positions, offsets)
            if step and (not len(new) or idle > 2):
                break
            before = support.positions
            new = new[np.argsort(-excess)[: 16 + len(before)]]
            pool = support.with_new(problem, new, u)
            count = len(pool.positions)
            budget -= count**3 * (0.5 if careful else 0.03) + size * (4 + count / 20) + 1e5
            if count > most or budget < 0:
                yield Candidate(support.dense(problem))
                return
            if not count:
                break
            columns = gram.restricted(pool.positions)
            gradient = u[pool.positions] - pool.prices(problem)
            changes = _newton_step(columns.cholesky(careful), gradient, pool.beta, pool.signs)
            if not np.isfinite(changes).all():
                return
            support = pool.moved(changes)
            if careful:
                u = problem.data.residual(support.dense(problem)).correlations[0].ravel()
            else:
                u -= columns.times(changes)
            idle = idle + 1 if np.array_equal(before, support.positions) else 0
            problem.tick(f"{len(support.positions)} jumps")
        beta = support.dense(problem)
        yield Candidate(beta)
        # A gap that follows from β alone gets a second chance first.
        if restart and len(support.positions):
            yield Candidate(beta, _unrounded_dual(problem, gram, support, careful))
        if (restart and idle > 2) or step == _MAX_ROUNDS - 1:
            return


def rounded_with_care(problem: Problem, beta: Floats, careful: bool) -> Floats:
    """A Newton step on the support of β, with roundings that cancel each other.

    The step is found from its last entry to its first, and nothing makes up for the rounding of
    the first. So the smallest terms of Xβ go first (this is Babai's nearest plane method).
    """
    gram, support = Gram(problem.shape, problem.k), Support.of(problem, beta)
    lengths = gram.restricted(support.positions).lengths()
    support = support.taking(np.argsort(np.abs(support.beta) * lengths))
    factor = gram.restricted(support.positions).cholesky(careful)
    gradient = support.gradient(problem, problem.data.residual(beta))
    return support.moved(_newton_step(factor, gradient, support.beta, support.signs)).dense(problem)


def _unrounded_dual(problem: Problem, gram: Gram, support: Support, careful: bool) -> Floats:
    factor = gram.restricted(support.positions).cholesky(careful)
    zeros = np.zeros(len(support.beta))
    return support.unrounded_dual(problem, lambda g: _newton_step(factor.copy(), g, zeros, zeros))


@compiled
def _newton_step(factor: Floats, gradient: Floats, beta: Floats, signs: Floats) -> Floats:
    """The change in β that lowers the objective as far as the signs allow. It spoils ``factor``."""
    count = len(beta)
    z = gradient.copy()  # R′z = gradient, so that the step solves R·step = z
    for a in range(count):
        z[a] /= factor[a, a]
        _subtract_multiple(z[a + 1 :], z[a], factor[a, a + 1 :])
    members, current, step = np.arange(count), beta.copy(), np.empty(count)
    while True:
        for a in range(count - 1, -1, -1):
            exact = (z[a] - _dot(factor[a, a + 1 : count], step[a + 1 : count])) / factor[a, a]
            # Rounded as β will round it, so that the remaining entries make up for the error.
            step[a] = (current[members[a]] + exact) - current[members[a]]
        time, leaving = 1.0, -1
        for a in range(count):
            value = current[members[a]]
            if (value + step[a]) * signs[members[a]] < 0 and -value / step[a] <= time:
                time, leaving = max(-value / step[a], 0.0), a
        for a in range(count):
            current[members[a]] += time * step[a]
            z[a] *= 1 - time
        if leaving < 0:
            return current - beta
        current[members[leaving]] = 0.0
        count -= 1
        for a in range(leaving, count):
            members[a] = members[a + 1]
        _remove_column(factor, z, leaving, count)


@reassociated
def _dot(a: Floats, b: Floats) -> float:
    total = 0.0
    for j in range(len(a)):
        total += a[j] * b[j]
    return total


@reassociated
def _subtract_multiple(target: Floats, factor: float, source: Floats) -> None:
    for j in range(len(target)):
        target[j] -= factor * source[j]


@reassociated
def _remove_column(factor: Floats, z: Floats, column: int, count: int) -> None:
    """Leave ``count`` columns, and restore the triangle by Givens rotations."""
    spare = np.empty(count)
    for a in range(column + 1):
        source, target = factor[a, column + 1 : count + 1], factor[a, column:count]
        for j in range(count - column):
            spare[j] = source[j]
        for j in range(count - column):
            target[j] = spare[j]
    for a in range(column, count):
        upper, lower, carried = (
            factor[a, a:count],
            factor[a + 1, a + 1 : count + 1],
            spare[a - column :],
        )
        length = math.hypot(carried[0], lower[0])
        cosine, sine = carried[0] / length, lower[0] / length
        for j in range(count - a):
            upper[j] = cosine * carried[j] + sine * lower[j]
            carried[j] = cosine * lower[j] - sine * carried[j]
        z[a], z[a + 1] = cosine * z[a] + sine * z[a + 1], cosine * z[a + 1] - sine * z[a]
