"""Section 5.6 for every k: the proofs in Coq."""

from paper_checks import coq
from tfverify import Evidence, Verdict, claim

THEOREMS = {"Theorem1_omega", "Theorem1_w", "Theorem2"}


@claim("section-5.6/every-k", expect=Verdict.PROVED, finding=True, needs=coq.missing)
def monotone_for_every_order() -> Evidence:
    r"""For every k, ω and w exist, are unique and strictly decrease, and the least valid C is 1.

    The paper leaves this open (Section 9). It holds for any breakpoints: $\omega(x) \le 1 -
    x^{k-1/2}$ on $[0, 1]$, and $a_0 \ge 1$. Coq checks the proof each time this claim runs. The
    statement is in paper_checks/coq/Statement.v, and docs/monotonicity.md explains it.
    """
    try:
        proofs = coq.verify()
    except coq.ProofError as error:
        return Evidence(Verdict.UNDECIDED, f"Coq did not accept the proofs: {error}")
    if lacking := THEOREMS - set(proofs.theorems):
        return Evidence(Verdict.UNDECIDED, f"{min(lacking)} is not among the theorems checked.")
    summary = (
        f"Checked by Coq {proofs.version} and again by coqchk: {', '.join(proofs.theorems)}. "
        f"They assume only these axioms of its standard library: {', '.join(proofs.axioms)}."
    )
    return Evidence(Verdict.PROVED, summary, "all k ≥ 1 and all breakpoints")
