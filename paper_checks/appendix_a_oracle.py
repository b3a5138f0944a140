"""Appendix A: the oracle inequalities."""

from fractions import Fraction
from functools import cache
from itertools import product
from typing import Any

import numpy as np
import sympy as sp
from flint import arb

import tfverify as tv
from paper_checks import errata
from paper_checks.balls import ball
from paper_checks.experiments import LINE, bounds_hold, coverage
from tfverify import Evidence, Verdict, all_of, claim, equal, for_all

CELLS = [*LINE, (2, 1), (2, 2), (2, 3), (2, 4)]


def printed_dimension(d: int, k: int, s: int) -> int:
    return k * s


def true_dimension(d: int, k: int, s: int) -> int:
    return k**d * s


@cache
def _smooth_directions(side: int, k: int, count: int) -> tuple[int, Fraction]:
    """How many orthonormal tensors of N⊥ are taken, and the sum of their ‖Δ^k·‖₁²."""
    points = np.array(range(side), dtype=object)
    polynomials = (tv.margin(points**degree, degree, exact=True) for degree in range(k, side))
    roughness = [np.abs(np.diff(p, k)).sum() ** 2 / (p @ p) for p in polynomials]
    smoothest = sorted(a * b for a, b in product(roughness, repeat=2))[:count]
    return len(smoothest), sum(smoothest, Fraction(0))


@claim("theorem-a.1", expect=Verdict.REFUTED, erratum=errata.DIMENSION)
def fast_bound_as_printed() -> Evidence:
    r"""The bound with fast rates holds with the term σ·√(ks/n).

    The check bounds a probability in ball arithmetic, without simulation. The estimate is
    $Y - \Delta' u$ with $\|u\|_\infty \le \tau$, so for any unit tensor $a$ of $\mathcal{N}^\perp$
    its length is at least $\langle Y, a \rangle - \tau \|\Delta a\|_1$. Taking for $a$ the
    projection of pure noise on smooth polynomials leaves a χ² variable.
    """
    k, side, x = 40, 82, 2
    S = tv.ActiveSet((side, side), k, [(1, 1)])
    squared_factor = tv.squared_antiprojections(S, exact=True).max()
    count, roughness = _smooth_directions(side, k, 115)
    with tv.precision(256):
        # τ = λ·n^k with λ = γ̃·λ₀(t), for σ = 1 and t = x.
        tau = (ball(squared_factor * S.n ** (2 * k - 1)) * 2 * (arb(2 * S.n).log() + x)).sqrt()
        allowed = arb(2 * x).sqrt() + arb(printed_dimension(2, k, 1)).sqrt()
        threshold = (allowed + tau * ball(roughness).sqrt()) ** 2
        holds_at_most = (threshold / 2).gamma_lower(arb(count) / 2, regularized=1)
        promised = 1 - 2 * arb(-x).exp()
        if not holds_at_most < promised:
            return Evidence(Verdict.UNDECIDED, "This instance is no counterexample.")
    found = (
        f"d = 2, k = {k}, sides {side}, one jump, f⁰ = g = 0, x = t = {x}, λ = γ̃·λ₀: the bound "
        f"holds with probability below {float(holds_at_most.upper()) + 0.0005:.3f}, "
        f"where {float(promised):.3f} is promised"
    )
    return Evidence(Verdict.REFUTED, "Fails in ball arithmetic.", counterexample=found)


@claim("theorem-a.1/corrected", expect=Verdict.SUPPORTED, uses=["section-4/synthesis-form"])
def fast_bound_corrected(thorough: bool) -> Evidence:
    r"""With σ·√(k^d·s/n), the bound with fast rates holds as often as promised.

    It is evaluated with the exact $\tilde\gamma$ and $\Gamma^2$. That the span of the enlarged
    set has dimension $k^d s$ is checked exactly.
    """

    def rank(S: tv.ActiveSet) -> Any:
        units = np.eye(S.enlarged_mask().size, dtype=int)[S.enlarged_mask().ravel()]
        atoms = [tv.synthesize(u.reshape(S.position_shape), S.k, exact=True).ravel() for u in units]
        return equal(sp.Matrix(atoms).rank(), true_dimension(S.d, S.k, S.size))

    sets = [tv.ActiveSet((6, 6), 2, [(1, 1)]), tv.ActiveSet((9, 5), 2, [(1, 1), (4, 1)])]
    return all_of(
        bounds_hold([coverage("fast", *cell, thorough) for cell in CELLS]), for_all(sets, rank)
    )


@claim("theorem-a.2", expect=Verdict.SUPPORTED, uses=["section-4/synthesis-form"])
def slow_bound(thorough: bool) -> Evidence:
    r"""The bound with slow rates holds as often as promised.

    It is evaluated with the exact $\tilde\gamma$, at the mesh grid that minimises it.
    """
    return bounds_hold([coverage("slow", *cell, thorough) for cell in CELLS])
