"""Section 3: Theorem 3.1 as printed."""

import sympy as sp

from paper_checks import errata
from paper_checks.evidence.zero_estimator import middle_atom_energy, n, outgrows
from paper_checks.section_5.cells import reaches_past_the_cells
from tfverify import Evidence, Verdict, claim

PRINTED_POWER_OF_N = -1  # beside λ² in the remainder of Theorem 3.1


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


@claim("theorem-3.1/range", expect=Verdict.CERTIFIED, erratum=errata.RANGE_OF_THEOREM_3_1)
def range_of_theorem_3_1() -> Evidence:
    """For k ≥ 2, the range [k + 2 : n − 1] has indices too near the border for a cell."""
    return reaches_past_the_cells("theorem 3.1", 2)
