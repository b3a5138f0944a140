"""Sections 6.1 and 6.2: mesh grids and their inverse scaling factor."""

from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

import tfverify as tv
from paper_checks import errata
from tfverify import Evidence, Verdict, all_of, at_most, claim, for_all, within

TOLERANCE = 0.1
CROSS_OVER_MESH = 1.0
CAPPED_OVER_FULL = 2.0


def harmonic(d: int) -> Fraction:
    return sum((Fraction(1, i) for i in range(1, d + 1)), Fraction(0))


def printed_size_exponent(d: int) -> Fraction:
    return d * harmonic(d)


def printed_exponent(d: int, k: int) -> Fraction:
    return -(2 * k - 1) / (2 * harmonic(d))


def printed_regular_exponent(d: int, k: int) -> Fraction:
    return Fraction(1 - 2 * k, 2 * d)


def side_exponent(d: int) -> Fraction:
    """An axis has n to this power entries."""
    return Fraction(1, d)


@cache
def measured(kind: str, d: int, k: int, side: int = 2**12) -> Any:
    return tv.compare_grids(d, k, side, kinds=[kind]).curves[kind]


@claim("definition-6.1/size", expect=Verdict.SUPPORTED)
def size_of_a_mesh_grid() -> Evidence:
    r"""A mesh grid and its enlargement have about δ^(d·H(d)) points.

    The counts are exact. What is only supported is their order, $s \asymp \tilde s \asymp
    \delta^{d H(d)}$, by the slope between two values of $\delta$.
    """

    def slopes(d: int) -> Any:
        deltas = {1: (100, 1000), 2: (64, 256), 3: (25, 49), 4: (8, 16)}[d]
        grids = [tv.mesh_grid((10**9,) * d, 2, delta) for delta in deltas]
        sizes = np.log([[float(grid.size), float(grid.enlarged_size)] for grid in grids])
        return (sizes[1] - sizes[0]) / np.log(deltas[1] / deltas[0])

    found = {d: slopes(d) for d in range(1, 5)}
    rows = [(d, *found[d], float(printed_size_exponent(d))) for d in found]
    evidence = within(
        found,
        lambda d: np.abs(found[d] / float(printed_size_exponent(d)) - 1).max(),
        TOLERANCE / 2,
        "relative error of the slope",
    )
    table = tv.Table("Slopes on log δ", ["d", "log s", "log s̃", "d·H(d)"], rows)
    return evidence.covering("d ≤ 4, k = 2").showing(table)


@claim(
    "lemma-6.3", expect=Verdict.SUPPORTED, uses=["definition-6.1/size", "appendix-d.1/worst-order"]
)
def mesh_grid_exponent(thorough: bool) -> Evidence:
    r"""On a mesh grid, γ̃ falls as s^(−(2k − 1)/(2H(d))).

    The lemma is an upper bound. The exact $\tilde\gamma$ follows that power, so for this grid
    the exponent cannot be improved.
    """
    # Higher orders need longer sides to fit grids of the same δ.
    orders, large = (range(1, 7), 19) if thorough else (range(1, 5), 16)
    cases = [(d, k) for d in (1, 2, 3) for k in orders]
    curves = {(d, k): measured("mesh", d, k, 2**large if d == 3 else 2**14) for d, k in cases}
    evidence = within(
        cases,
        lambda d, k: abs(curves[d, k].slope / printed_exponent(d, k) - 1),
        TOLERANCE,
        "relative error of the exponent",
    )
    rows = [
        (*case, c.slope, float(printed_exponent(*case)), c.sizes[-1]) for case, c in curves.items()
    ]
    series = [
        tv.Series(f"k = {k}", c.sizes, c.factors, "points")
        for (d, k), c in curves.items()
        if d == 3
    ]
    return evidence.covering(
        f"d ≤ 3, k ≤ {orders[-1]}, sides of 2^14, or 2^{large} for d = 3"
    ).showing(
        tv.Table("Slopes of log γ̃ on log s", ["d", "k", "measured", "printed", "largest s"], rows),
        tv.Chart("Mesh grids for d = 3", "s", "γ̃", series, "xy"),
    )


@claim("section-6/hyperbolic-cross", expect=Verdict.SUPPORTED, uses=["lemma-6.3"], finding=True)
def cross_beats_mesh() -> Evidence:
    r"""For d ≥ 2 a dyadic hyperbolic cross beats the mesh grid, at equal size and in its exponent.

    Theorem A.2 holds for any active set. So the exponents of Table 2 are upper bounds that are
    probably not sharp for $d \ge 2$. If the slope of the cross tends to $-(2k-1)/2$, as we
    conjecture, the rate is $n^{-2k/(2k+1)}$ up to logarithms in every dimension. For $k = 1$
    compare Fang, Guntuboyina and Sen, arXiv:1903.01395.
    """

    def at_equal_size(d: int, k: int) -> float:
        cross, mesh = measured("hyperbolic", d, k), measured("mesh", d, k)
        size = np.log(min(cross.sizes[-1], mesh.sizes[-1]))
        logs = (np.interp(size, np.log(c.sizes), np.log(c.factors)) for c in (cross, mesh))
        return float(np.exp(np.subtract(*logs)))

    def slopes(d: int, k: int) -> tuple[float, float]:
        return measured("mesh", d, k).slope, measured("hyperbolic", d, k).slope

    cases = [(2, 1), (2, 2), (2, 3), (2, 4), (3, 1), (3, 2)]
    rows = [(*case, *slopes(*case), at_equal_size(*case)) for case in cases]
    header = ["d", "k", "mesh slope", "cross slope", "γ̃ of cross / γ̃ of mesh"]
    evidence = all_of(
        within(cases, at_equal_size, CROSS_OVER_MESH, "ratio of γ̃ at the largest common size"),
        within(cases, lambda d, k: np.divide(*slopes(d, k)), CROSS_OVER_MESH, "ratio of slopes"),
    )
    return evidence.covering("k ≤ 4 for d = 2, k ≤ 2 for d = 3, sides of 2^12").showing(
        tv.Table("The cross against the mesh grid", header, rows),
        tv.compare_grids(2, 2, 2**12).chart(),
    )


@claim("section-6.3/regular-factor", expect=Verdict.SUPPORTED, uses=["lemma-5.10"])
def regular_grid_exponent() -> Evidence:
    r"""On a regular grid, the exact γ̃ falls as s^(−(2k − 1)/(2d)).

    This is the order behind Theorem 3.1, and behind the remarks in Sections 5.7 and 6.3.
    """
    return within(
        [(d, k) for d in (1, 2, 3) for k in range(1, 5)],
        lambda d, k: abs(measured("regular", d, k).slope / printed_regular_exponent(d, k) - 1),
        TOLERANCE,
        "relative error of the exponent",
    ).covering("d ≤ 3, k ≤ 4, sides of 2^12")


@claim("section-6.3/grid-fits", expect=Verdict.REFUTED, erratum=errata.MESH_FITS)
def mesh_grid_fits() -> Evidence:
    r"""The mesh grid of the best size fits on the tensor.

    Its finest level has $\delta^d = s^{1/H(d)}$ points, and an axis has $n^{1/d}$.
    """
    cases = [(d, k) for k in range(1, 5) for d in range(1, 16)]
    evidence = for_all(
        cases, lambda d, k: at_most(tv.slow_rate(d, k).size.n / harmonic(d), side_exponent(d))
    )
    return evidence.noting("The numbers compared are exponents of n, so it fails for all large n.")


@claim("section-6.3/capped-grid", expect=Verdict.SUPPORTED, uses=["lemma-6.3"])
def capped_grid() -> Evidence:
    """Capping the levels at the length of an axis keeps γ̃ at the order it has without the cap."""

    def ratio(d: int, k: int, delta: int, side: int) -> float:
        capped, full = (tv.mesh_grid((n,) * d, k, delta) for n in (side, 4 * delta**d))
        return tv.inverse_scaling_factor(capped) / tv.inverse_scaling_factor(full)

    cases = [(2, k, delta, delta**2 // 2) for k in (1, 2) for delta in (16, 32)]
    cases += [(3, 1, 8, 128), (3, 2, 8, 256), (4, 1, 4, 64), (5, 1, 2, 16)]
    evidence = within(cases, ratio, CAPPED_OVER_FULL, "ratio of γ̃ with and without the cap")
    return evidence.covering("2 ≤ d ≤ 5 and k ≤ 2, with axes 2 to 4 times too short")
