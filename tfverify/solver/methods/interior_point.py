"""Mehrotra's interior point method on the dual, for many jumps where the band of ΔΔ′ is narrow.

Its iterates have no exact zeros, so it ends with a crossover.
"""

from collections.abc import Iterator

import numpy as np

from tfverify.solver.arithmetic import precise
from tfverify.solver.linear.band import PINNED, Band
from tfverify.solver.methods.crossover import crossover
from tfverify.solver.methods.problem import Candidate, Problem
from tfverify.tensors.arrays import Floats
from tfverify.tensors.differences import unscaled_adjoint, unscaled_difference

_MAX_ITERATIONS = 80


def interior_point(problem: Problem, start: Candidate) -> Iterator[Candidate]:
    k, y, band = problem.k, problem.data.y[0], Band(problem.shape, problem.k)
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
        solve = band.solver(np.where(movable, (forces / slacks).sum(axis=0), PINNED))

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
            yield from crossover(problem, Candidate(active[1] * 1.0 - active[0], precise.lift(u)))
            if (aim := progress / 100) < 1e-17:
                return
