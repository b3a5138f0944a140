"""Pure noise: ten times the entries at the same τ, and high orders on a line."""

from collections.abc import Callable
from typing import Any

import numpy as np

import tfverify as tv
from benchmarks.harness import heading, measure, row


def noise(shape: tuple[int, ...], k: int, tau: float) -> Callable[[], Any]:
    y = np.random.default_rng(0).standard_normal(shape)
    tv.trend_filter(y[(slice(40),) * y.ndim], k, tau=0.5)  # loads the compiled code

    def work() -> Any:
        fit = tv.trend_filter(y, k, tau=tau)
        return fit.jumps, fit.gap

    return work


def ten_times_the_entries() -> None:
    columns = ["k", "τ", "Densities of jumps", "Times", "Their ratio", "Ratio of memory"]
    heading("Ten times the entries", "Shapes", *columns)
    lines, thin = [(10**5,), (10**6,)], [(10**4, 5), (10**5, 5)]
    squares, large = [(100, 100), (316, 316)], [(316, 316), (1000, 1000)]
    cases: list[Any] = [
        (lines, 1, 2),
        (lines, 2, 50),
        (lines, 3, 1000),
        (thin, 1, 10),
        (thin, 2, 50),
    ]
    cases += [(shapes, k, 2) for shapes in (squares, large) for k in (1, 2)]
    cases += [(squares, 1, 10), (squares, 2, 50), ([(30,) * 3, (65,) * 3], 1, 2)]
    for shapes, k, tau in cases:
        small, big = (measure(noise, shape, k, tau, repeats=5) for shape in shapes)
        densities = (
            f"{r.result[0] / np.prod(s):.1%}" for r, s in zip((small, big), shapes, strict=True)
        )
        row(
            ", ".join(" × ".join(map(str, shape)) for shape in shapes),
            *(k, tau, ", ".join(densities), f"{small.time}, {big.time}"),
            *(f"{big.seconds / small.seconds:.0f}", f"{big.megabytes / small.megabytes:.1f}"),
        )


def high_orders() -> None:
    spacings = (80, 400, 1800, 8000)
    heading("High orders, n = 10⁵: knots, gap and time", "k", *(f"h = {h}" for h in spacings))
    for k in (6, 8, 10):
        runs = [measure(noise, (10**5,), k, (h / 3) ** (k - 0.5)) for h in spacings]
        row(k, *("{}, {:.0e}, {}".format(*run.result, run.time) for run in runs))


def main() -> None:
    ten_times_the_entries()
    high_orders()
