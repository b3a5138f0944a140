"""The paper's printed values, and the claims about them. One module per section or appendix.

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
        "was compared, and the journal version may differ."
    ),
    sections={
        "1": "Introduction",
        "2": "Model, notation and estimator",
        "3": "Contributions",
        "4": "Synthesis form",
        "5": "Adaptivity",
        "6": "Not-so-slow ℓ¹-rates",
        "7": "Denoising lower-dimensional margins",
        "8": "Denoising the whole tensor",
        "A": "Oracle inequalities with fast and slow rates",
        "B": "Proofs of Section 4",
        "C": "Proofs of Section 5",
        "D": "Proofs of Section 6",
    },
)
