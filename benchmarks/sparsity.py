"""Enclosures of the effective sparsity."""

from collections.abc import Callable

import tfverify as tv
from benchmarks.harness import heading, measure, row

_ORDERS = {(2000,): range(1, 5), (200,): range(5, 9), (48, 48): (1, 2), (50_000,): (4,)}
CASES = [(shape, k, "exact") for shape, orders in _ORDERS.items() for k in orders]


def enclosure(shape: tuple[int, ...], k: int, weights: str) -> Callable[[], float]:
    tv.effective_sparsity(tv.regular_grid((20,) * len(shape), 2, 1), [1])  # loads compiled code
    active = tv.ActiveSet(shape, k, [[n * part // 10 for n in shape] for part in (3, 6)])
    return lambda: tv.effective_sparsity(active, [1, -1], weights).relative_width


def main() -> None:
    columns = ["Shape", "k", "Relative width", "Time", "Memory", "Width with the paper's weights"]
    heading("Effective sparsity", *columns)
    for shape, k, weights in CASES:
        run, paper = (measure(enclosure, shape, k, kind) for kind in (weights, "paper"))
        name = " × ".join(map(str, shape))
        row(name, k, f"{run.result:.0e}", run.time, run.memory, f"{paper.result:.0e}")
