"""Sections 5.3 and 5.6.2: bounds on the effective sparsity."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

import tfverify as tv
from paper_checks.growth import LEVEL, last_slope
from tfverify import Evidence, Verdict, all_of, at_most, claim, for_all, within

ORDERS = range(1, 9)
CONSTANT = 2  # with C = 1 and d = k = 1, equation (3) is optimal and both sides tie
ORDERS_WITH_A_LOGARITHM = {1, 2}


def lemma_bound(S: tv.ActiveSet, signs: Any) -> Any:
    """Exact ends around the right side of Lemma 5.9, or for k ≤ 2 around one of its terms."""
    best = tv.best_interpolating_tensor(S, signs, tv.paper_bounds(S, CONSTANT))
    found = best if S.k > 2 else tv.interpolating_tensor(S, signs).bound
    return np.array([Fraction(found.lower), Fraction(found.upper)])


def printed_order(S: tv.ActiveSet) -> float:
    return tv.sparsity_order(S)


def printed_grid_exponent(k: int) -> float:
    return 2 * k


def _tight(enclosure: Any) -> float:
    """The value, or NaN if the solver left it open. NaN fails every check."""
    return enclosure.upper if enclosure.is_tight else math.nan


def _centred(d: int, k: int, half_width: int) -> tv.ActiveSet:
    return tv.ActiveSet((2 * half_width + 2 * k,) * d, k, [(half_width,) * d])


def _sets_with_signs() -> Iterator[tuple[tv.ActiveSet, list[int]]]:
    for k in ORDERS:
        S = tv.ActiveSet(60 + 4 * k, k, [14, 40 + k])
        yield from [(S, [1, 1]), (S, [1, -1])]
    for k in (1, 2, 3):
        yield tv.ActiveSet((22, 25), k, [(4, 5), (12, 15)]), [-1, 1]
    yield tv.ActiveSet((10, 11, 12), 2, [(3, 4, 3)]), [-1]


@claim("lemma-5.9", expect=Verdict.CERTIFIED, uses=["lemma-5.12/corrected"])
def interpolating_tensors_bound_sparsity() -> Evidence:
    r"""Every interpolating tensor bounds the effective sparsity.

    $\Gamma^2 \le n \min_w \|(D^k)' w\|_2^2$. Both sides are enclosed in ball arithmetic. For
    $k \le 2$ they can be equal, which no enclosure can show, so there $\Gamma^2$ is compared with
    the tensor of equation (3).
    """
    ends = {}
    for S, q in _sets_with_signs():
        gamma = tv.effective_sparsity(S, q, tv.paper_bounds(S, CONSTANT))
        ends[S, tuple(q)] = (Fraction(gamma.lower), Fraction(gamma.upper), *lemma_bound(S, q))

    def below(S: tv.ActiveSet, signs: tuple[int, ...]) -> Any:
        least, most, bound_least, bound_most = ends[S, signs]
        if bound_least < most and least <= bound_most:
            raise ArithmeticError(f"the enclosures overlap for {S!r}")
        return at_most(most, bound_least)

    evidence = for_all(ends, below)

    chains = {k: tv.sparsity_chain(_centred(1, k, 100), [1]) for k in ORDERS}
    rows = [
        (k, constant, *(step.upper / chain.order for step in steps))
        for k, chain in chains.items()
        for constant, steps in chain.steps.items()
    ]
    header = ["k", "C", "true Γ²", "best tensor", "equation (3)"]
    title = "The constant hidden in Lemma 5.13 at each step: one jump, half-width 100"
    return evidence.covering("k ≤ 8 for d = 1, k ≤ 3 for d = 2, k = 2 for d = 3; C = 2").showing(
        tv.Table(title, header, rows)
    )


@claim(
    "lemma-5.13",
    expect=Verdict.SUPPORTED,
    uses=["lemma-5.9", "lemma-c.1", "appendix-c.6/factorization"],
)
def order_of_the_bound(thorough: bool) -> Evidence:
    r"""The energy of the interpolating tensor has the printed order, beyond k = 4 too.

    The order is $\sum_i \log(e d_{i,\max}) \sum_m \sum_z (n/d_m^z)^{2k-1}$. The ratio of the
    energy to it levels off or falls as the cells grow, for square cells and for narrow ones.
    """
    widths = [64, 256, 1024, *([4096] if thorough else [])]
    layouts = {
        "d = 1": lambda k, h: tv.ActiveSet(6 * h + 3 * k, k, [h, 4 * h + k]),
        "d = 2": lambda k, h: tv.regular_grid((3 * (h + k),) * 2, k, 2),
        "d = 2, narrow": lambda k, h: tv.ActiveSet((2 * (h + k), 40), k, [(h, 12)]),
        "d = 3": lambda k, h: _centred(3, k, h),
    }

    def ratio(S: tv.ActiveSet) -> float:
        return tv.interpolating_tensor(S, tv.alternating_signs(S)).bound.upper / printed_order(S)

    ratios = {
        (name, k): [ratio(make(k, h)) for h in widths]
        for name, make in layouts.items()
        for k in ORDERS
    }
    evidence = within(
        ratios,
        lambda layout, k: last_slope(widths, ratios[layout, k]),
        LEVEL,
        "log-log slope of the ratio",
    )
    rows = [(name, *(ratios[name, k][-1] for k in ORDERS)) for name in layouts]
    title = f"The hidden constant at half-width {widths[-1]}"
    return evidence.covering(f"d ≤ 3, k ≤ 8, half-widths up to {widths[-1]}").showing(
        tv.Table(title, ["", *(f"k = {k}" for k in ORDERS)], rows)
    )


@claim("section-5.6.2/regular-grid", expect=Verdict.SUPPORTED, uses=["lemma-5.13"])
def scaling_on_regular_grids() -> Evidence:
    r"""On a regular grid the true Γ² grows as s^(2k)·log(n/s), and no slower in s.

    The signs alternate and $n/s$ is held fixed. Since the $m$ jumps on an axis leave $m + 1$ gaps,
    $s$ is counted as $(m+1)^d$.
    """

    def slope(d: int, k: int) -> float:
        counts, spacing = {1: ((63, 127), 12 + 2 * k), 2: ((15, 23), 4 + 2 * k)}[d]
        grids = [tv.regular_grid(((m + 1) * spacing,) * d, k, m) for m in counts]
        values = [_tight(tv.effective_sparsity(S, tv.alternating_signs(S), "paper")) for S in grids]
        return last_slope([(m + 1) ** d for m in counts], values)

    slopes = {(d, k): slope(d, k) for d, last in ((1, 8), (2, 2)) for k in range(1, last + 1)}
    evidence = within(
        slopes,
        lambda d, k: abs(slopes[d, k] - printed_grid_exponent(k)),
        0.2,
        "error of the exponent",
    )
    rows = [(d, k, value, printed_grid_exponent(k)) for (d, k), value in slopes.items()]
    table = tv.Table("The exponent of s in the true Γ²", ["d", "k", "measured", "printed"], rows)
    return evidence.covering("k ≤ 8 for d = 1, k ≤ 2 for d = 2").showing(table)


@claim("lemma-5.13/logarithm", expect=Verdict.SUPPORTED, uses=["lemma-5.13"], finding=True)
def is_the_logarithm_real() -> Evidence:
    r"""The logarithm in Lemma 5.13 is real for k ≤ 2. For k ≥ 3 it comes from the proof.

    Definition 5.7 pins $w$ at the jump alone, so $w$ may leave 1 like a parabola. That stays below
    $1 - x^{k-1/2}$ only if $k \ge 3$. Definition 5.8 pins $w$ on $k$ points, which forces the
    power $x^{k-1/2}$ and with it the logarithm. The evidence is for $d = 1$ and one jump: each
    doubling of the half-width $h$ adds a constant to $(h/n)^{2k-1} \Gamma^2$ if there is a
    logarithm, and geometrically less if there is none.
    """

    def scaled(k: int, h: int) -> float:
        S = _centred(1, k, h)
        return _tight(tv.effective_sparsity(S, [1], "paper")) * (h / S.n) ** (2 * k - 1)

    widths = {k: [(512 if k <= 2 else 256) * 2**j for j in range(3)] for k in ORDERS}
    values = {k: [scaled(k, h) for h in widths[k]] for k in ORDERS}
    decay = {k: np.divide(*np.diff(values[k])[::-1]) for k in ORDERS}
    with_log = ORDERS_WITH_A_LOGARITHM
    evidence = all_of(
        within(
            with_log, lambda k: abs(decay[k] - 1), 0.05, "distance of the increments' ratio from 1"
        ),
        within(
            set(ORDERS) - with_log, lambda k: abs(decay[k]), 0.75, "ratio of increments for k ≥ 3"
        ),
    )
    hs = [2**j for j in range(4, 11)]
    curves = [[scaled(k, h) for h in hs] for k in (1, 2, 3, 4)]
    series = [tv.Series(f"k = {k}", hs, np.divide(c, c[-1])) for k, c in enumerate(curves, 1)]
    rows = [(k, widths[k][0], *values[k], decay[k]) for k in ORDERS]
    return evidence.covering("d = 1, k ≤ 8, the weights of equation (2) with C = 1").showing(
        tv.Chart(
            "The true Γ²: a straight line is a logarithm",
            "half-width h",
            "(h/n)^(2k−1)·Γ², relative to the last",
            series,
            "x",
        ),
        tv.Table(
            "(h/n)^(2k−1)·Γ²", ["k", "h", "at h", "at 2h", "at 4h", "ratio of increments"], rows
        ),
    )
