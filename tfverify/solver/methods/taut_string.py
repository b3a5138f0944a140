"""The direct method for d = k = 1.

The fit is the slope of the shortest path through a tube of radius τ around the running sum of y.
From each contact the path goes straight for as long as some slope stays in the tube. Rescanning
from the contact is fastest on noisy data but quadratic on smooth data, so if it rereads too
much, the scan gives way to two convex hulls, which take O(n) whatever the data.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from tfverify.solver.arithmetic.double_double import Pair, accumulate
from tfverify.solver.arithmetic.jit import compiled
from tfverify.solver.methods.problem import Candidate, Problem
from tfverify.tensors.arrays import Floats

_PASSES = 4


def taut_string(problem: Problem, start: Candidate) -> Iterator[Candidate]:
    values, scale = problem.data.values, problem.data.scale[0]
    beta = np.full(len(values) - 1, 0.0)
    if not _scan(values, scale, problem.upper, beta):
        beta[:] = 0
        _hulls(values, scale, problem.upper, beta, *np.empty((2, len(values), 2)))
    yield Candidate(beta)


@compiled
def _record(beta: Floats, start: int, slope: float, level: Pair) -> Pair:
    """Store the jump to a piece, taken from the sum of the rounded jumps so that no error adds."""
    if start == 0:
        return slope, 0.0
    jump = (slope - level[0]) - level[1]
    if abs(jump) <= 4e-16 * abs(slope):  # a tie
        return level
    beta[start - 1] = jump
    return accumulate(level, jump)


@compiled
def _scan(values: Floats, scale: float, tau: float, beta: Floats) -> bool:
    n, origin = len(values), values[0]
    start: Any = np.int64(0)  # for a plain 0, numba would compile ``_record`` a second time
    steps, offset, level = 0, 0.0, (0.0, 0.0)
    while start < n:
        # Heights are measured from the line through the first value, to keep them small.
        base = (values[start] - origin) * scale
        if start == n - 1:
            _record(beta, start, base + offset, level)
            break
        height, low, high, low_at, high_at = offset, offset - tau, offset + tau, start, start
        j, length = start + 1, 1.0
        while True:
            height += (values[j] - origin) * scale - base
            length += 1.0
            radius = tau if j < n - 1 else 0.0
            floor, ceiling = (height - radius) / length, (height + radius) / length
            if ceiling < low or floor > high or j == n - 1:
                break
            low_at = j if floor >= low else low_at
            high_at = j if ceiling <= high else high_at
            low, high = floor if floor > low else low, ceiling if ceiling < high else high
            j += 1
        if ceiling < low:
            slope, end, offset = low, low_at, tau
        elif floor > high:
            slope, end, offset = high, high_at, -tau
        else:
            slope, end = floor, j
        level = _record(beta, start, base + slope, level)
        steps += j - start + 1
        if steps > _PASSES * end + n // 8 and end < n - 1:
            return False
        start = end + 1
    return True


@compiled
def _hulls(
    values: Floats, scale: float, tau: float, beta: Floats, floor: Floats, ceiling: Floats
) -> None:
    """Each hull is a queue of (rise, run) edges from the last contact.

    When one hull shrinks to a single edge, the edges of the other that it crosses are final. The
    two sides are written out, since sharing their code through calls doubles the time.
    """
    n = len(values)
    one = np.uint64(1)  # unsigned indices spare the test for negative ones
    floor_head = floor_tail = ceiling_head = ceiling_tail = np.uint64(0)
    start: Any = np.int64(0)
    level = (0.0, 0.0)
    for j in range(n):
        step = (values[j] - values[0]) * scale
        narrowing = (tau if j > 0 else 0.0) - (tau if j < n - 1 else 0.0)

        rise, run = step + narrowing, 1.0
        while floor_tail > floor_head:
            last_rise, last_run = floor[floor_tail - one, 0], floor[floor_tail - one, 1]
            if rise * last_run < last_rise * run:
                break
            rise, run, floor_tail = rise + last_rise, run + last_run, floor_tail - one
        while floor_tail == floor_head and ceiling_head < ceiling_tail:
            first_rise, first_run = ceiling[ceiling_head, 0], ceiling[ceiling_head, 1]
            if first_run >= run or rise * first_run <= first_rise * run:
                break
            level = _record(beta, start, first_rise / first_run, level)
            start, ceiling_head = start + np.int64(first_run), ceiling_head + one
            rise, run = rise - first_rise, run - first_run
        floor[floor_tail, 0], floor[floor_tail, 1], floor_tail = rise, run, floor_tail + one

        rise, run = step - narrowing, 1.0
        while ceiling_tail > ceiling_head:
            last_rise, last_run = ceiling[ceiling_tail - one, 0], ceiling[ceiling_tail - one, 1]
            if rise * last_run > last_rise * run:
                break
            rise, run, ceiling_tail = rise + last_rise, run + last_run, ceiling_tail - one
        while ceiling_tail == ceiling_head and floor_head < floor_tail:
            first_rise, first_run = floor[floor_head, 0], floor[floor_head, 1]
            if first_run >= run or rise * first_run >= first_rise * run:
                break
            level = _record(beta, start, first_rise / first_run, level)
            start, floor_head = start + np.int64(first_run), floor_head + one
            rise, run = rise - first_rise, run - first_run
        ceiling[ceiling_tail, 0], ceiling[ceiling_tail, 1] = rise, run
        ceiling_tail += one

    rest = floor[floor_head:floor_tail]
    if len(rest) < ceiling_tail - ceiling_head:
        rest = ceiling[ceiling_head:ceiling_tail]
    for j in range(len(rest)):
        level = _record(beta, start, rest[j, 0] / rest[j, 1], level)
        start += np.int64(rest[j, 1])
