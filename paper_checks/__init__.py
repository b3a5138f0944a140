"""The paper's printed values, and the claims about them. One folder per section or appendix.

Statements use the paper's 1-based indices. Code and counterexamples use the library's
positions: the paper's index minus k + 1.
"""

from tfverify import Source

PAPER = Source(
    title="Tensor denoising with trend filtering",
    citation="Francesco Ortelli and Sara van de Geer, arXiv:2101.10692.",
    version=(
        "Checked against the paper's LaTeX source, which carries no version number (SHA-256 "
        "a1fc6a900bfb2c46…). Statements are numbered as that source numbers them; no PDF "
        "was compared, and the journal version may differ. Counterexamples give positions from 0: "
        "the paper's index is the position plus k + 1."
    ),
    summary=(
        "The exponents of Tables 1 and 2 follow from the paper's lemmas, and no check contradicts "
        "a rate that its theorems are meant to give. Three results are false as printed: Theorem "
        "3.1 through a stray 1/n, Theorem 8.1 for k = 2 through a factor repeated in a definition "
        "of Section 7.2, and Lemma 5.12 for even d and a negative jump through a repeated sign. "
        "All three are evidently slips of notation, and the corrected results pass their checks."
    ),
    open_problems={
        "section-5.6/every-k": "Does the construction of ω and w work for every k?",
        "minimax": "Are the rates of Table 2 minimax for d ≥ 2?",
    },
    tables=("table-1", "table-2", "theorem-3.1/corrected", "theorem-3.2"),
    sections={
        "2": "Model, notation and estimator",
        "3": "Contributions",
        "4": "Synthesis form",
        "5": "Adaptivity",
        "6": "Not-so-slow ℓ¹-rates",
        "7": "Denoising lower-dimensional margins",
        "8": "Denoising the whole tensor",
        "9": "Conclusion",
        "A": "Oracle inequalities with fast and slow rates",
        "B": "Proofs of Section 4",
        "C": "Proofs of Section 5",
        "D": "Proofs of Section 6",
    },
    unchecked={
        "Statements for all sizes and orders.": (
            "A certificate covers the instances listed with it, and an $O(\\cdot)$ statement can "
            "only be supported. Theorem 5.2 for $k > 4$ joins the proof in Coq with the paper's "
            "written lemmas: the toolkit's docs/monotonicity.md says which step is which."
        ),
        "The proofs of Theorems A.1 and A.2.": (
            "The paper cites them from other work. Their conclusions are tested by simulation."
        ),
        "The exponents of Table 2 for d ≥ 2.": (
            "They follow from the paper's lemmas, and its finite bound is tested. The sizes within "
            "reach of a simulation are too small to read most of the exponents themselves."
        ),
        "The minimax rate for all sizes.": (
            "Its proof, in the toolkit's docs/minimax.md, is a written one. Each step but "
            "Assouad's argument has a claim."
        ),
        "Theorem 8.1 with an empty active set.": (
            "Then $d_{i,\\max}$ is undefined, so there is no statement to check."
        ),
        "The review of the literature (Section 1).": "It reports the results of other papers.",
        "Evident misprints.": (
            "These have one obvious reading, which the checks use: $\\sigma$ for $\\sigma^2$ as "
            "the variance in Section 2; $[k : n_i]$ for $[k+1 : n_i]$ in Definition 5.8, and the "
            "sum from 2 in the proof of Lemma 5.9; $n_1$ for $n_d$ in the partition of Section 7; "
            "the power $k+1$ for $k-1$ at the start of Appendix D.1."
        ),
    },
)
