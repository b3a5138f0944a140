"""Section 3: Theorems 3.1 and 3.2."""

from typing import Any

import sympy as sp

import tfverify as tv
from paper_checks import errata, symbols
from paper_checks import section_3_tables as tables
from paper_checks.experiments import LINE, SLOW_RIVALS, rate, rates_agree
from paper_checks.zero_estimator import middle_atom_energy, n, outgrows
from tfverify import Evidence, Verdict, all_of, claim, within

PRINTED_POWER_OF_N = -1  # beside λ² in the remainder of Theorem 3.1


def printed_adaptive_exponent(d: int, k: int) -> Any:
    return tables.ADAPTIVE_EXPONENTS[0].subs({symbols.d: d, symbols.k: k})


def printed_slow_exponent(d: int, k: int) -> Any:
    return tables.SLOW_EXPONENTS["n"].subs({symbols.d: d, symbols.k: k})


@claim("theorem-3.1", expect=Verdict.REFUTED, erratum=errata.REMAINDER)
def remainder_as_printed() -> Evidence:
    r"""On a regular grid the remainder is O(λ²·s^(2k)·log(n/s)/n)."""
    lam = sp.Symbol("lambda", positive=True)
    # A step of height h correlates with no atom by more than h·n/4.
    error = (2 * lam) ** 2 * middle_atom_energy(1)
    family = (
        "d = k = s = 1, any λ ≥ λ₀(log 2n), and g = f⁰ a centred step of height 2λ: the error is "
        "λ², and the printed remainder is O(λ²·log(n)/n)"
    )
    return outgrows(1, error, lam**2 * sp.log(n) * n**PRINTED_POWER_OF_N, family)


@claim(
    "theorem-3.1/corrected",
    expect=Verdict.SUPPORTED,
    uses=["theorem-5.2", "table-1", "section-5.6.2/regular-grid"],
)
def error_against_s(thorough: bool) -> Evidence:
    r"""On a regular grid the remainder is O(λ²·s^(2k)·log(n/s)), with the exponents of Table 1.

    They are measured twice: from the error of the estimator, and without noise from the exact
    $\tilde\gamma^2 \Gamma^2$.
    """
    noisy = rates_agree(
        [rate("fast", *cell, thorough, "s") for cell in LINE],
        printed_adaptive_exponent,
        {"s^(2k)": lambda d, k: 2 * k},
    )
    cells = [*LINE, *((2, k) for k in range(1, 5))]
    found = {cell: tv.noiseless_adaptive_exponent(*cell) for cell in cells}
    noiseless = within(
        cells,
        lambda d, k: abs(found[d, k] / printed_adaptive_exponent(d, k) - 1),
        0.15,
        "relative error of the noiseless exponent",
    )
    rows = [(*cell, found[cell], printed_adaptive_exponent(*cell)) for cell in cells]
    table = tv.Table("Slopes of log γ̃²Γ² on log s", ["d", "k", "measured", "Table 1"], rows)
    return all_of(noisy, noiseless.covering("without noise also k ≤ 4 for d = 2").showing(table))


@claim("theorem-3.2", expect=Verdict.SUPPORTED, uses=["theorem-a.2", "lemma-6.3", "table-2"])
def slow_rate(thorough: bool) -> Evidence:
    r"""For a signal of bounded variation, the error falls at the rate of Table 2.

    The signal is $\sin 3\pi x$ on each axis, and $\lambda = \tilde\gamma \lambda_0$ at the mesh
    grid that minimises the bound of Theorem A.2.
    """
    cells = [*LINE, (2, 1), (2, 2)]
    return rates_agree(
        [rate("slow", *cell, thorough) for cell in cells], printed_slow_exponent, SLOW_RIVALS
    )
