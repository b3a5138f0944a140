"""ADMM for many jumps in a large tensor.

Its linear solve is diagonal in the eigenvectors of ΔΔ′, which are products over the axes, and
sines for k = 1. Soft thresholding gives exact zeros and a feasible dual point at every iteration.
Anderson acceleration, applied to blocks of iterations, saves half of them or more.
"""

import math
from collections.abc import Iterator
from functools import lru_cache, reduce
from typing import Any

import numpy as np
from scipy import fft

from tfverify.solver import precise
from tfverify.solver.jit import reassociated
from tfverify.solver.problem import Candidate, Problem
from tfverify.tensors.arrays import Array, Floats, Shape

MAX_DENSE_SIDE = 4096
_RELAXATION = 1.8
_BLOCK = 10
_BLOCKS_PER_CHECK = 3
_MEMORY = 8


def iteration_cost(shape: Shape, k: int) -> float:
    """An estimate in nanoseconds."""
    if k > 1 and max(shape) > MAX_DENSE_SIDE:
        return math.inf
    return math.prod(shape) * (10 * len(shape) if k == 1 else 5 + sum(shape) / 20) + 5e4


@lru_cache(maxsize=4)
def _singular_system(count: int, k: int) -> tuple[Floats, Floats]:
    return np.linalg.svd(np.diff(np.eye(count + k), k, axis=0), full_matrices=False)[:2]


def _eigenvalues(shape: Shape, k: int) -> Floats:
    singular_values = (
        2 * np.sin(np.pi * np.arange(1, n + 1) / (2 * n + 2))
        if k == 1
        else _singular_system(n, k)[1]
        for n in shape
    )
    return reduce(np.multiply.outer, singular_values) ** 2


def _rotate(tensor: Array, k: int, back: bool = False) -> Array:
    if k == 1:
        return fft.dstn(tensor, type=1, norm="ortho")
    for count in tensor.shape:
        vectors = _singular_system(count, k)[0].astype(tensor.dtype, copy=False)
        tensor = np.tensordot(tensor, vectors, axes=(0, int(back)))
    return tensor


def admm(problem: Problem, start: Floats, patience: int = 8) -> Iterator[Candidate]:
    """It gives way once the gap has not halved in ``patience`` checks."""
    k, lower, upper = problem.k, problem.lower, problem.upper
    eigenvalues = _eigenvalues(problem.shape, k)
    differences = precise.difference(problem.data.y, k)[0]
    if not (differences.any() or start.any()):
        return
    radius = float(np.mean(upper - lower)) / 2
    rho = radius / np.abs(differences if differences.any() else start).mean()
    beta, u = start, np.clip(np.sign(start) * 2 * radius, lower, upper)
    aim, best, waited, anderson = problem.tolerance / 2, math.inf, 0, _Anderson()
    while waited < patience:
        # The step that was fastest in trials: the bound over the typical size of a jump.
        typical = np.abs(beta[beta != 0]).mean() if beta.any() else radius / rho
        wanted = max(0.7 * radius / typical, 4.0 ** (1.5 - k))
        if not 0.6 < wanted / rho < 1.6:
            rho, anderson = wanted ** (2 / 3) * rho ** (1 / 3), _Anderson()
        inverse, box = _RELAXATION / (rho * eigenvalues + 1), (lower / rho, upper / rho)
        point = beta + u / rho
        for _ in range(_BLOCKS_PER_CHECK):
            point = _iterate(anderson.next_point(point), differences, inverse, box, k)
        clipped = np.clip(point, *box)
        beta, u = point - clipped, rho * clipped

        residual = _rotate(differences - beta, k)
        objective = np.sum(residual**2 / eigenvalues) / 2 + problem.penalty(beta).sum()
        gap = np.sum((residual - eigenvalues * _rotate(u, k)) ** 2 / eigenvalues) / abs(
            2 * objective
        )
        problem.tick(f"ADMM, gap {gap:.0e}")
        best, waited = (gap, 0) if gap < best / 2 else (best, waited + 1)
        if gap < aim or waited == patience:
            yield Candidate(beta, precise.lift(u))
            aim = gap / 4


class _Anderson:
    """Extrapolates to the mixture of recent images whose steps cancel best."""

    def __init__(self) -> None:
        self.last: Floats | None = None
        self.images: list[Floats] = []
        self.steps: list[Floats] = []
        self.products = np.zeros((0, 0))

    def next_point(self, image: Floats) -> Floats:
        if self.last is not None and (step := image - self.last).any():
            if self.steps and np.vdot(step, step) > 2 * self.products[-1, -1]:
                self.images, self.steps = [], []  # the last extrapolation did harm
            self.images = [*self.images[1 - _MEMORY :], image]
            self.steps = [*self.steps[1 - _MEMORY :], step]
            count = len(self.steps)
            products = np.pad(self.products, (0, 1))[-count:, -count:]
            products[-1] = products[:, -1] = [np.vdot(step, other) for other in self.steps]
            self.products = products
            weights = np.linalg.solve(products * (1 + 1e-6 * np.eye(count)), np.ones(count))
            image = np.tensordot(weights / weights.sum(), self.images, axes=1)
        self.last = image
        return image


def _iterate(start: Floats, differences: Floats, inverse: Floats, box: Any, k: int) -> Floats:
    """Relaxed Douglas–Rachford steps from the point β + u/ρ.

    Only the first solve is in doubles. The rest solve for small changes, in single precision.
    """
    point = start.copy()
    clipped = np.clip(point, *box)
    solved = _rotate(_rotate(differences + 2 * clipped - point, k) * inverse, k, back=True)
    change, single = np.empty(point.shape, np.float32), inverse.astype(np.float32)
    low, high = (np.full(point.shape, bound).ravel() for bound in box)
    for _ in range(_BLOCK - 1):
        _step(point.ravel(), solved.ravel(), low, high, change.ravel())
        solved += _rotate(_rotate(change, k) * single, k, back=True)
    return point + solved - _RELAXATION * np.clip(point, *box)


@reassociated
def _step(point: Floats, solved: Floats, low: Floats, high: Floats, change: Any) -> None:
    for j in range(len(point)):
        clipped = min(max(point[j], low[j]), high[j])
        step = solved[j] - _RELAXATION * clipped
        point[j] += step
        change[j] = 2 * (min(max(point[j], low[j]), high[j]) - clipped) - step
