"""Mehrotra's interior point method on the dual, for many jumps in a tensor of moderate size.

ΔΔ′ is banded once the longest axis runs slowest. The iterates have no exact zeros, so at the end
the bounds that look active are imposed, and the remaining system is solved and refined.
"""

import math
from collections.abc import Callable, Iterator
from itertools import product

import numpy as np
from scipy.linalg import lapack

from tfverify.solver import precise
from tfverify.solver.problem import Candidate, Problem
from tfverify.tensors.arrays import Floats, Shape
from tfverify.tensors.differences import unscaled_adjoint, unscaled_difference

MAX_BAND_ENTRIES = 2**26
_MAX_ITERATIONS = 80
_PINNED = 1e100  # a diagonal entry that keeps its unknown from moving


def bandwidth(shape: Shape, k: int) -> int:
    sides = sorted(shape, reverse=True)
    return sum(min(k, n - 1) * math.prod(sides[axis + 1 :]) for axis, n in enumerate(sides))


class _Band:
    """Solves with ΔΔ′ plus a diagonal."""

    def __init__(self, shape: Shape, k: int) -> None:
        self.order = np.argsort(shape)[::-1]
        self.sides = [shape[axis] for axis in self.order]
        self.storage = np.empty((bandwidth(shape, k) + 1, math.prod(shape)), order="F")
        self.diagonals: dict[int, Floats] = {}
        strides = [math.prod(self.sides[axis + 1 :]) for axis in range(len(shape))]
        for lags in product(*(range(-min(k, n - 1), min(k, n - 1) + 1) for n in self.sides)):
            if (offset := int(np.dot(lags, strides))) >= 0:
                diagonal = self.diagonals.setdefault(offset, np.zeros(self.sides))
                inside = (
                    slice(max(-g, 0), n - max(g, 0)) for g, n in zip(lags, self.sides, strict=True)
                )
                entry = math.prod((-1) ** abs(g) * math.comb(2 * k, k + g) for g in lags)
                diagonal[tuple(inside)] += float(entry)

    def solver(self, extra: Floats) -> Callable[[Floats], Floats]:
        for ridge in (0, *10.0 ** np.arange(-15, 1, 2)):
            self.storage[:] = 0
            for offset, diagonal in self.diagonals.items():
                self.storage[offset] = diagonal.ravel()
            self.storage[0] = self.storage[0] * (1 + ridge) + extra.transpose(self.order).ravel()
            factor, failed = lapack.dpbtrf(self.storage, lower=True, overwrite_ab=True)
            if not failed:
                break

        def solve(side: Floats) -> Floats:
            solution = lapack.dpbtrs(factor, side.transpose(self.order).ravel(), lower=True)[0]
            return solution.reshape(self.sides).transpose(np.argsort(self.order))

        return solve


def interior_point(problem: Problem, start: Floats) -> Iterator[Candidate]:
    k, y, band = problem.k, problem.data.y[0], _Band(problem.shape, problem.k)
    bounds = np.stack(problem.flat_bounds).reshape(2, *problem.shape)
    movable = bounds[0] < bounds[1]
    outwards = np.array([-1.0, 1.0]).reshape(2, *(1,) * len(problem.shape))

    def fit(u: Floats) -> Floats:
        return y - unscaled_adjoint(u, k)

    # Index 0 belongs to the lower bound and index 1 to the upper one.
    u = bounds.mean(axis=0)
    slacks = np.where(movable, outwards * (bounds - u), 1.0)
    beta = unscaled_difference(fit(u), k)
    forces = (np.maximum(outwards * beta, 0) + np.abs(beta).mean() / 10) * movable
    aim = min(problem.tolerance, 1e-6)
    for iteration in range(_MAX_ITERATIONS):
        f = fit(u)
        beta, products = unscaled_difference(f, k), slacks * forces
        objective = abs(np.vdot(y - f, y + f)) / 2
        if not products.sum() > 0:
            return
        solve = band.solver(np.where(movable, (forces / slacks).sum(axis=0), _PINNED))

        wanted = np.zeros_like(products)
        for corrector in (False, True):
            step = solve(beta - (outwards * wanted / slacks).sum(axis=0)) * movable
            slack_step = -outwards * step
            force_step = (wanted - forces * slack_step) / slacks - forces
            shrinking = max((-slack_step / slacks).max(), (-force_step / (forces + 1e-300)).max())
            length = min(1.0, (0.995 if corrector else 1.0) / max(shrinking, 1e-300))
            moved = slacks + length * slack_step, forces + length * force_step
            centring = (
                (np.vdot(*moved) / products.sum()) ** 3 * products.sum() / (2 * movable.sum())
            )
            wanted = (centring - slack_step * force_step) * movable
        # A bound is active if its slack shrinks faster than its force.
        active = moved[0] * forces < moved[1] * slacks
        u, (slacks, forces) = u + length * step, moved
        progress = float(np.vdot(slacks, forces)) / max(float(objective), 1e-300)
        problem.tick(f"interior point, gap {min(progress, 1):.0e}")
        if progress < aim / 10 or iteration == _MAX_ITERATIONS - 1:
            yield from _cross_over(problem, band, u, active[1] * 1.0 - active[0], ~movable)
            if (aim := progress / 100) < 1e-17:
                return


def _cross_over(
    problem: Problem, band: _Band, u: Floats, signs: Floats, fixed: np.ndarray
) -> Iterator[Candidate]:
    """Impose the guessed bounds, and correct the guess a few times."""

    def coefficients(dual: Floats) -> Floats:
        f = precise.combine(problem.data.y, (-1.0, 0.0), precise.adjoint(dual, problem.k))
        return precise.difference(f, problem.k)[0]

    wrong = math.inf
    for _ in range(12):
        pinned = fixed | (signs != 0)
        dual = precise.lift(np.where(pinned, np.where(signs > 0, problem.upper, problem.lower), u))
        solve, last = band.solver(pinned * _PINNED), math.inf
        for _ in range(20):
            beta = coefficients(dual)
            stray = np.abs(beta[~pinned]).max(initial=0)
            if not 1e-22 * np.abs(beta).max() < stray < last / 2:
                break
            dual, last = (
                precise.combine(dual, (1.0, 0.0), precise.lift(solve(beta) * ~pinned)),
                stray,
            )
        # A coefficient at the level of rounding belongs to a bound that is met but not needed.
        beta = np.where(pinned & (np.abs(beta) > 1e-22 * np.abs(beta).max()), beta, 0.0)
        above, below = (
            dual[0] > problem.upper + problem.slack,
            dual[0] < problem.lower - problem.slack,
        )
        corrected = np.where(signs * beta < 0, 0.0, signs) + above - below
        previous, wrong = wrong, int(np.sum(corrected != signs))
        if not wrong or wrong > previous:
            break
        signs = corrected
    yield Candidate(beta, dual)
