"""False variants of the claims that compare the library with the paper's definitions."""

from fractions import Fraction

from sympy import Rational

from paper_checks import section_5_antiprojections as antiprojections
from paper_checks import section_5_interpolation as interpolation

from .changes import becomes, times

MUTATIONS = {
    "lemma-5.10": [(antiprojections, "squared_bound", times(Fraction(9, 10)))],
    "lemma-5.11": [(antiprojections, "squared_scaling_factor", times(Fraction(999, 1000)))],
    "lemma-5.12": [(interpolation, "printed_tensor", becomes(interpolation.corrected_tensor))],
    "lemma-5.12/corrected": [
        (interpolation, "corrected_tensor", times(Rational(999, 1000))),
        (interpolation, "exact_weights", times(Rational(101, 100))),
    ],
    "appendix-c.3/square-root": [(interpolation, "PRINTED_POWER", becomes(1))],
    "appendix-c.3/no-square-root": [(interpolation, "TRUE_POWER", becomes(Rational(1, 2)))],
}
