"""Antiprojections and γ̃, beside dense least squares."""

from collections.abc import Callable
from typing import Any

import numpy as np

import tfverify as tv
from benchmarks.harness import heading, measure, row


def _line(n: int, k: int) -> tv.ActiveSet:
    return tv.ActiveSet(n, k, [n // 5, n // 2, 4 * n // 5])


def line(n: int, k: int) -> Callable[[], float]:
    active, antiprojections = _line(n, k), tv.antiprojections
    return lambda: antiprojections(active).max()


def dense_least_squares(n: int, k: int) -> Callable[[], float]:
    taken = _line(n, k).enlarged[:, 0]

    def work() -> float:
        atoms = np.linalg.pinv(np.diff(np.eye(n), k, axis=0)) / float(n) ** (k - 1)
        residual = atoms - atoms[:, taken] @ np.linalg.lstsq(atoms[:, taken], atoms)[0]
        return np.linalg.norm(residual, axis=0).max() / n**0.5

    return work


def mesh(shape: tuple[int, ...], k: int, delta: int) -> Callable[[], float]:
    mesh_grid, factor = tv.mesh_grid, tv.inverse_scaling_factor
    return lambda: factor(mesh_grid(shape, k, delta))


def scattered(shape: tuple[int, ...], k: int, count: int) -> Callable[[], Any]:
    points = np.random.default_rng(0).integers(0, shape[0] - k, (count, len(shape)))
    active, antiprojections = tv.ActiveSet(shape, k, points), tv.antiprojections
    return lambda: antiprojections(active).max()


def main() -> None:
    heading("Antiprojections", "Task", "Time", "Peak memory", "Note")
    for k in (2, 6):
        ours, dense = measure(line, 2000, k, repeats=50), measure(dense_least_squares, 2000, k)
        error = abs(dense.result / ours.result - 1)
        speed = f"{dense.seconds / ours.seconds:,.0f} times faster"
        row(
            f"n = 2000, k = {k}, dense least squares",
            dense.time,
            dense.memory,
            f"γ̃ off by {error:.1g}",
        )
        row(f"n = 2000, k = {k}", ours.time, ours.memory, speed)
    tasks = [
        ("n = 10⁶, k = 4", line, 10**6, 4),
        ("n = 10⁷, k = 4", line, 10**7, 4),
        ("γ̃, mesh grid on 10⁵ × 10⁵, k = 2, δ = 4", mesh, (10**5,) * 2, 2, 4),
        ("γ̃, mesh grid on 10⁵ × 10⁵, k = 2, δ = 100", mesh, (10**5,) * 2, 2, 100),
        ("γ̃, mesh grid on (10⁵)³, k = 4, δ = 16", mesh, (10**5,) * 3, 4, 16),
        ("20 scattered jumps on 128², k = 2", scattered, (128, 128), 2, 20),
    ]
    for name, *task in tasks:
        run = measure(*task, repeats=5)
        row(name, run.time, run.memory, "")
