"""Choosing a method, and moving to the next when one stalls."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import islice

import numpy as np

from tfverify._support.blas import one_blas_thread
from tfverify.solver.admm import admm, iteration_cost
from tfverify.solver.gap import Judged, judge
from tfverify.solver.interior_point import MAX_BAND_ENTRIES, bandwidth, interior_point
from tfverify.solver.jit import interruptible
from tfverify.solver.knot_exchange import knot_exchange, knot_exchange_in_stages
from tfverify.solver.problem import Candidate, Method, Problem
from tfverify.solver.taut_string import taut_string
from tfverify.solver.working_set import rounded_with_care, working_set
from tfverify.tensors.arrays import Floats

_AFFORDABLE = 4e9
_LAST_RESORT = 1e11


def _methods(problem: Problem) -> Iterator[tuple[str, Method]]:
    """Costs are estimates in nanoseconds. They are counted, not timed, so fits are reproducible."""
    shape, k = problem.shape, problem.k
    size, width = math.prod(shape), bandwidth(shape, k) + 1
    banded = 20 * size * (width**2 / 20 + 6 * width + 200)
    banded = banded if size * width <= MAX_BAND_ENTRIES else math.inf
    splitting = 150 * k**2 * iteration_cost(shape, k) if len(shape) > 1 else math.inf
    # The interior point method ends far more accurately, so it is preferred if that is wanted.
    split_first = splitting < banded and (banded > _AFFORDABLE or problem.tolerance >= 1e-6)
    if len(shape) == 1:
        if k == 1 and problem.uniform:
            yield "taut string", taut_string
        if banded < math.inf and _mostly_knots(problem):
            # One attempt. At high order its rounding may spoil it, but it is then a good start.
            yield "interior point", lambda *given: islice(interior_point(*given), 1)
        yield "knot exchange", knot_exchange
        if problem.uniform:
            yield "knot exchange", knot_exchange_in_stages
    else:
        if split_first:
            yield "working set", partial(working_set, budget=splitting)
            yield "ADMM", admm
        yield (
            "working set",
            partial(working_set, budget=min(banded / (8 if k == 1 else 2), _LAST_RESORT)),
        )
    if banded < math.inf:
        yield "interior point", interior_point
    yield "careful working set", partial(working_set, careful=True, budget=_LAST_RESORT)
    if splitting < math.inf:
        yield "ADMM", partial(admm, patience=40)


def _mostly_knots(problem: Problem) -> bool:
    """Whether τ is below the noise, where adding knots round by round is the slower way."""
    differences = np.diff(problem.data.y[0], problem.k)
    gain = math.comb(2 * problem.k, problem.k) ** 0.5
    return problem.uniform and bool(problem.upper * gain < np.abs(differences).mean())


def solve(problem: Problem, start: Floats | None = None) -> tuple[Judged, str]:
    """The first candidate within the tolerance, or else the best, and the method that found it."""
    # The matrices are small or narrow, and threads that wait for each other cost up to tenfold.
    # A method that overflows needs no warning of its own: its candidate's gap is infinite.
    with interruptible(), one_blas_thread(), np.errstate(all="ignore"):
        return _first_within_tolerance(problem, np.zeros(problem.shape) if start is None else start)


def _first_within_tolerance(problem: Problem, start: Floats) -> tuple[Judged, str]:
    best, winner = None, "none"
    for name, method in _methods(problem):
        for candidate in method(problem, start):
            judged = judge(problem, candidate)
            if judged.gap <= problem.tolerance:
                return _self_evident(problem, judged, name), name
            # The gap of a poor fit says little, so the objective ranks those.
            if best is None or _rank(judged) < _rank(best):
                best, winner = judged, name
        start = start if best is None else best.beta
    return best or judge(problem, Candidate(start)), winner


def _rank(judged: Judged) -> tuple[float, float]:
    return min(judged.gap, 1e-3), judged.objective


def _self_evident(problem: Problem, judged: Judged, method: str) -> Judged:
    """Where it is cheap, trade a fit that needs its dual point for one that needs none."""
    if judged.dual is None or not problem.uniform:
        return judged
    rounded = (judge(problem, candidate) for candidate in _roundings(problem, judged.beta, method))
    return next((one for one in rounded if one.gap <= problem.tolerance), judged)


def _roundings(problem: Problem, beta: Floats, method: str) -> Iterator[Candidate]:
    if beta.ndim == 1 and method != "knot exchange":
        yield from islice(knot_exchange(problem, beta), 1)
    jumps = np.count_nonzero(beta)
    if 0 < jumps <= 600 and jumps * max(problem.shape) <= 10**6:
        yield from (
            Candidate(rounded_with_care(problem, beta, careful)) for careful in (False, True)
        )
