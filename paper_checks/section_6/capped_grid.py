"""Sections 6.3 and 8.2: mesh grids whose finest levels need more points than an axis has.

A case is (d, m, k, δ): a margin with m axes of a tensor with d axes. Theorem 3.2 has m = d.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import tfverify as tv
from paper_checks.appendix_d.mesh import PIECE_CONSTANT, piece_constant
from paper_checks.evidence.orders import against_rivals
from paper_checks.section_6.grids import harmonic
from tfverify import Evidence, Verdict, all_of, claim, within

CAPPED_OVER_FULL = 2.0
# Each (m, k) starts at the first d whose axes are too short.
MARGINS = [
    (d, m, k, delta)
    for m, k, dimensions, deltas in [
        (1, 1, (4, 6), (64, 4096)),
        (1, 2, (6,), (64, 4096)),
        (2, 1, (5, 6), (16, 64)),
        (2, 2, (7,), (16, 64)),
        (3, 1, (5, 6), (4, 8)),
    ]
    for d in dimensions
    for delta in deltas
]
WHOLE_TENSORS = [(6, 6, 1, 2), (6, 6, 1, 4), (6, 6, 1, 8), (7, 7, 1, 6)]


def axis_length(d: int, m: int, k: int, delta: int) -> int:
    """n^(1/d), for the n at which δ is best: δ^m = s^(1/H(m)) = n^(1/(2H(m) + 2k − 1))."""
    return round(delta ** float(m * (2 * harmonic(m) + 2 * k - 1) / d))


@cache
def _mesh(side: int, m: int, k: int, delta: int) -> tv.NestedGrid:
    return tv.mesh_grid((side,) * m, k, delta)


@cache
def _factor(build: Callable[..., tv.NestedGrid], side: int, m: int, k: int, delta: int) -> float:
    return tv.inverse_scaling_factor(build(side, m, k, delta))


def capped(side: int, m: int, k: int, delta: int) -> tv.NestedGrid:
    return _mesh(side, m, k, delta)


def shrunk(side: int, m: int, k: int, delta: int) -> tv.NestedGrid:
    return _mesh(side, m, k, int((side - k) ** (1 / m)))


def regular(side: int, m: int, k: int, delta: int) -> tv.NestedGrid:
    return tv.regular_grid((side,) * m, k, round(_mesh(side, m, k, delta).size ** (1 / m)))


def capped_levels(side: int, m: int, k: int, delta: int) -> Any:
    return _mesh(side, m, k, delta).levels[0]


def levels_that_fit(side: int, m: int, k: int, delta: int) -> Any:
    """A level that does not fit adds nothing to the one before."""
    levels = _mesh(side, m, k, delta).levels[0]
    fitting = [level for level in levels if len(level) < side - k]
    return fitting + fitting[-1:] * (m - len(fitting))


GRID_RIVALS = {"a δ small enough to fit": shrunk, "a regular grid as large": regular}
LEVEL_RIVALS = {"leaving out the levels that do not fit": levels_that_fit}


@claim(
    "section-6.3/capped-grid",
    expect=Verdict.SUPPORTED,
    uses=["lemma-6.3", "appendix-d.1/worst-order"],
)
def capped_grid() -> Evidence:
    r"""Capping the levels at the length of an axis keeps the bound on γ̃ in terms of δ.

    Every case has the size that the proof of Theorem 3.2 or 8.2 chooses, and an axis too short
    for it. For the margins of Theorem 8.2 the exact $\tilde\gamma$ is compared with that on axes
    long enough; for $|M| = 1$ the cap takes every index, and it is 0. The rivals are a $\delta$
    small enough to fit, and a regular grid as large. For Theorem 3.2 the gap opens at $d = 6$,
    where the exact $\tilde\gamma$ is out of reach. There each piece of Appendix D.1 keeps its
    bound, which is all that the proof of Lemma 6.3 needs. The rival leaves out the levels that do
    not fit.
    """

    def crowding(d: int, m: int, k: int, delta: int) -> float:
        return axis_length(d, m, k, delta) / delta**m

    def keeps_the_factor(build: Callable[..., tv.NestedGrid]) -> Evidence:
        def ratio(d: int, m: int, k: int, delta: int) -> float:
            full = _factor(_mesh, 4 * delta**m, m, k, delta)
            return _factor(build, axis_length(d, m, k, delta), m, k, delta) / full

        return within(MARGINS, ratio, CAPPED_OVER_FULL, "ratio of γ̃ with and without the cap")

    def keeps_the_pieces(levels: Callable[..., Any]) -> Evidence:
        def constant(d: int, m: int, k: int, delta: int) -> float:
            side = axis_length(d, m, k, delta)
            return piece_constant(side, k, levels(side, m, k, delta), delta)

        return within(WHOLE_TENSORS, constant, PIECE_CONSTANT, "constant of the pieces for d ≥ 6")

    return all_of(
        within(MARGINS + WHOLE_TENSORS, crowding, 0.99, "ratio of an axis to the points needed"),
        against_rivals(keeps_the_factor, capped, GRID_RIVALS),
        against_rivals(keeps_the_pieces, capped_levels, LEVEL_RIVALS),
    ).covering("margins with |M| ≤ 3 and k ≤ 2 for 4 ≤ d ≤ 7; whole tensors with d = 6, 7, k = 1")
