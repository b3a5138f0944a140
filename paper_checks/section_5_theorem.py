"""Theorem 5.2, and how it follows from Theorem A.1."""

from typing import Any

import sympy as sp

from paper_checks import errata
from paper_checks.experiments import LINE, rate, rates_agree
from paper_checks.growth import refuted_if_unbounded
from tfverify import Evidence, Verdict, claim, inequality

PRINTED_FACTOR_OF_X, TRUE_FACTOR_OF_X = 1, 2
x, rank, adaptive = sp.symbols("x r a", positive=True)


def printed_fast_exponent(d: int, k: int) -> Any:
    return -1


@claim(
    "theorem-5.2",
    expect=Verdict.SUPPORTED,
    uses=["theorem-a.1/corrected", "lemma-5.13", "lemma-5.11", "section-5.7/deviation-corrected"],
)
def fast_rate(thorough: bool) -> Evidence:
    r"""With a fixed number of jumps the error falls as 1/n, up to logarithms, beyond k = 4 too.

    The signal has one jump in the centre, and $\lambda = \tilde\gamma \lambda_0$ with the exact
    $\tilde\gamma$. The theorem's own $\lambda$ is larger by a constant factor.
    """
    cells = [*LINE, (2, 1), (2, 2)]
    return rates_agree([rate("fast", *cell, thorough) for cell in cells], printed_fast_exponent)


def _excess(factor: Any) -> sp.Expr:
    """The squared term of Theorem A.1 minus the explicit term of Theorem 5.2, in units of σ²/n."""
    return (sp.sqrt(2 * x) + rank + adaptive) ** 2 - 2 * (sp.sqrt(factor * x) + rank) ** 2


@claim("section-5.7/deviation", expect=Verdict.REFUTED, erratum=errata.DEVIATION)
def deviation_as_printed() -> Evidence:
    r"""The squared term of Theorem A.1 is at most the explicit term of Theorem 5.2 plus O(λ²Γ²).

    That is, $(\sqrt{2x} + r + a)^2 \le 2(\sqrt{x} + r)^2 + O(a^2)$, where $r^2$ is the dimension
    and $a^2 = n \lambda^2 \Gamma^2/\sigma^2$.
    """
    excess = sp.expand(_excess(PRINTED_FACTOR_OF_X).subs({rank: 1, adaptive: 1}))
    found = f"r = a = 1: the left side exceeds the explicit term by {excess}, which is unbounded"
    return refuted_if_unbounded(
        excess, x, summary="Fails by an exact formula.", scope="every large x", family=found
    )


@claim("section-5.7/deviation-corrected", expect=Verdict.PROVED)
def deviation_corrected() -> Evidence:
    r"""With √(2x), the explicit term of Theorem 5.2 follows from Theorem A.1.

    $(\sqrt{2x} + r + a)^2 \le 2(\sqrt{2x} + r)^2 + 2a^2$.
    """
    root = sp.Symbol("b", positive=True)  # √(2x), so that the difference is a perfect square
    return inequality(_excess(TRUE_FACTOR_OF_X).subs(x, root**2 / 2), 2 * adaptive**2).covering(
        "all positive x, r and a"
    )
