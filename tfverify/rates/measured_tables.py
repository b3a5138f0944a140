"""Measured exponents beside Tables 1 and 2."""

import math
from typing import Any

from tfverify._support.inputs import integer
from tfverify._support.tables import Table
from tfverify.geometry.antiprojection import inverse_scaling_factor
from tfverify.geometry.grids import regular_grid
from tfverify.rates.experiment import rate_experiment
from tfverify.rates.exponents import adaptive_exponent, slow_exponent
from tfverify.rates.results import RateExperiment
from tfverify.sparsity.constraints import alternating_signs
from tfverify.sparsity.effective import effective_sparsity

_COUNTS = {1: (31, 63), 2: (7, 11), 3: (3, 5)}


def noiseless_adaptive_exponent(d: int, k: int) -> float:
    """The slope of log γ̃²Γ² on log s between two regular grids, for an entry of Table 1.

    The pieces keep their size, so that log(n/s) stays fixed. NaN if Γ² is left open.

    >>> round(noiseless_adaptive_exponent(1, 3), 1)
    1.0
    """
    d, k = integer(d, "d", most=max(_COUNTS)), integer(k, "k", most=8)

    def value(count: int) -> float:
        grid = regular_grid(((count + 1) * (2 * k + 2),) * d, k, count)
        gamma = effective_sparsity(grid, alternating_signs(grid))
        return inverse_scaling_factor(grid) ** 2 * gamma.upper if gamma.is_tight else math.nan

    few, many = _COUNTS[d]
    return math.log(value(many) / value(few)) / (d * math.log((many + 1) / (few + 1)))


def measured_tables(d: int = 3, k: int = 4, **options: Any) -> dict[str, Table]:
    """Every cell up to d and k, by default experiments. ``options`` go to ``rate_experiment``."""
    dimensions, orders = (
        range(1, integer(d, "d", most=3) + 1),
        range(1, integer(k, "k", most=8) + 1),
    )
    cells = [(i, j) for i in dimensions for j in orders]
    columns = ["measured", "interval", "reading"]

    def measured(experiment: RateExperiment) -> list[str]:
        why = f": {experiment.caveat}" if experiment.caveat else ""
        interval = "[{:.2f}, {:.2f}]".format(*experiment.interval)
        return [f"{experiment.slope:.2f}", interval, f"{experiment.reading}{why}"]

    def stated(exponent: Any) -> str:
        return str(exponent) if exponent.is_Integer else f"{exponent} = {float(exponent):.2f}"

    first = []
    for cell in cells:
        noisy = measured(rate_experiment("fast", *cell, against="s", **options))
        noiseless = f"{noiseless_adaptive_exponent(*cell):.2f}"
        first.append([*cell, stated(adaptive_exponent(*cell)), noiseless, *noisy])
    second = [
        [*cell, stated(slow_exponent(*cell)), *measured(rate_experiment("slow", *cell, **options))]
        for cell in cells
    ]
    fast = [[*cell, -1, *measured(rate_experiment("fast", *cell, **options))] for cell in cells]
    return {
        "table-1": Table(
            "Table 1: exponent of s in the fast rate",
            ["d", "k", "stated", "without noise", *columns],
            first,
        ),
        "table-2": Table(
            "Table 2: exponent of n in the slow rate", ["d", "k", "stated", *columns], second
        ),
        "fast": Table(
            "Theorem 3.1: exponent of n in the fast rate", ["d", "k", "stated", *columns], fast
        ),
    }
