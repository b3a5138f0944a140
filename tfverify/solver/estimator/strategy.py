"""Choosing a method, and moving to the next when one stalls.

Costs are estimates in nanoseconds. They are counted, not timed, so fits are reproducible.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from tfverify._support.blas import one_blas_thread
from tfverify.solver.estimator.gap import Judged, judge
from tfverify.solver.linear.band import factoring_cost
from tfverify.solver.linear.lines import line_count
from tfverify.solver.methods.admm import admm, admm_cost
from tfverify.solver.methods.crossover import crossover
from tfverify.solver.methods.interior_point import interior_point
from tfverify.solver.methods.knot_exchange import knot_exchange
from tfverify.solver.methods.problem import Candidate, Method, Problem, Search
from tfverify.solver.methods.taut_string import taut_string
from tfverify.solver.methods.working_set import round_cost, rounded_with_care, working_set

_MAX_STATE = 24  # of the Riccati sweep: k times the number of lines
_CHEAP = 1.5e8
_AFFORDABLE = 4e9
_LAST_RESORT = 1e11


def _methods(problem: Problem) -> Iterator[Method]:
    shape, k = problem.shape, problem.k
    size, state, line = math.prod(shape), k * line_count(shape), len(shape) == 1
    if line and k == 1 and problem.uniform:
        yield Method("taut string", taut_string)

    noisiness = problem.data.noise_size / problem.upper if problem.uniform else 0.1
    banded, splitting = 20 * factoring_cost(shape, k), admm_cost(shape, k, noisiness)
    exact = (crossover,) if banded < 20 * _CHEAP and problem.tolerance < 1e-6 else ()
    splitter = Method("ADMM", admm, (*exact, rounded_with_care), rough=bool(exact))
    by_feedback = (_first(knot_exchange),) if line else ()
    interior = Method("interior point", interior_point, (*by_feedback, rounded_with_care))

    if state == k or (state <= _MAX_STATE and max(shape) >= 16 * state):
        # Among so many knots, adding them round by round is the slower way.
        if noisiness > 0.2 and splitting < banded:
            yield splitter
        elif noisiness > 1 and banded < math.inf:
            # One attempt. At high order its rounding may spoil it, but it is then a good start.
            yield replace(interior, search=_first(interior_point))
        for careful in (False, True):
            search = partial(knot_exchange, careful=careful)
            yield Method("knot exchange", search, (rounded_with_care,))
    else:
        # The interior point method ends far more accurately, so it is preferred if that is wanted.
        # A fifth of its work is the crossover, which ADMM needs too.
        if splitting < 0.8 * banded and (banded > _AFFORDABLE or problem.tolerance > 1e-9):
            # With τ at the size of the noise, a third of the positions are jumps.
            jumps = int(size / 3 * min(noisiness, 1) ** (1.5 / (2 * k - 1)))
            if not problem.uniform or 8 * round_cost(size, jumps) < splitting:
                yield _working_set(splitting / (4 if k == 1 else 1))
            yield splitter
        yield _working_set(min(banded / (8 if k == 1 else 2), _LAST_RESORT))
    if banded < math.inf:
        yield interior
    yield _working_set(_LAST_RESORT, careful=True)
    if splitting < math.inf:
        yield replace(splitter, search=partial(admm, patience=40))


def _working_set(budget: float, careful: bool = False) -> Method:
    search = partial(working_set, budget=budget, careful=careful)
    return Method("careful " * careful + "working set", search, (rounded_with_care,))


def _first(search: Search) -> Search:
    return lambda problem, start: islice(search(problem, start), 1)


def solve(problem: Problem, start: Candidate | None = None) -> tuple[Judged, str]:
    """The first candidate within the tolerance, or else the best, and the method that found it."""
    # The matrices are small or narrow, and threads that wait for each other cost up to tenfold.
    # A method that overflows needs no warning of its own: its candidate's gap is infinite.
    with one_blas_thread(), np.errstate(all="ignore"):
        return _first_within_tolerance(problem, start or Candidate(np.zeros(problem.shape)))


def _first_within_tolerance(problem: Problem, start: Candidate) -> tuple[Judged, str]:
    best, winner = None, "none"
    for method in _methods(problem):
        for candidate in method.search(problem, start):
            judged = judge(problem, candidate)
            if judged.gap <= problem.tolerance:
                return _self_evident(problem, judged, method), method.name
            # The gap of a poor fit says little, so the objective ranks those.
            if best is None or _rank(judged) < _rank(best):
                best, winner, start = judged, method.name, candidate
    return best or judge(problem, start), winner


def _rank(judged: Judged) -> tuple[float, float]:
    return min(judged.gap, 1e-3), judged.objective


def _self_evident(problem: Problem, judged: Judged, method: Method) -> Judged:
    """Where it is cheap, trade a rough fit, or one that needs its dual point, for a better one."""
    for polish in method.polishes if problem.uniform else ():
        if judged.dual is None and not method.rough:
            break
        for candidate in polish(problem, Candidate(judged.beta, judged.dual)):
            polished = judge(problem, candidate)
            if polished.dual is None and polished.gap <= problem.tolerance:
                return polished
            judged = polished if polished.gap < judged.gap else judged
    return judged
