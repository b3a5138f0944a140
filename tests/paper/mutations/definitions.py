"""False variants of the claims that compare the library with the paper's definitions."""

from fractions import Fraction
from math import log, sqrt

from sympy import Rational

from paper_checks.appendix_a import definitions as appendix_a
from paper_checks.appendix_c import definitions as appendix_c
from paper_checks.appendix_c import weights
from paper_checks.reference import cell_formulas, matrices, minima
from paper_checks.section_2 import definitions as section_2
from paper_checks.section_3 import definitions as section_3
from paper_checks.section_5 import antiprojections, interpolation
from paper_checks.section_5 import definitions as section_5
from paper_checks.section_5 import sparsity_definitions as sparsity
from paper_checks.section_6 import definitions as section_6
from paper_checks.section_7 import definitions as section_7
from tfverify.geometry.bounds import PaperBounds

from .changes import becomes, plus, times

NEARLY = Fraction(999, 1000)


def property_times(factor):
    return lambda true: property(lambda self: true.fget(self) * factor)


def one_term_times(index, factor):
    def change(function):
        def false(*arguments):
            return [t * factor if i == index else t for i, t in enumerate(function(*arguments))]

        return false

    return change


def of_the_next_order(function):
    return lambda first, k: function(first, k + 1)


def without_the_last(function):
    return lambda *arguments: function(*arguments)[:-1]


def widened(distances):
    return lambda S: [[(a, b + 1) for a, b in cell] for cell in distances(S)]


def with_log_n(_):
    return lambda n, sigma, t: sigma * sqrt((2 * log(n) + 2 * t) / n)


def strictly(is_interpolating):
    return lambda w, S, signs, v: is_interpolating(w, S, signs, v + 2**-30)


MUTATIONS = {
    "definition-2.1/matrix": [
        (matrices, "difference", times(-1)),
        (matrices, "margin", times(NEARLY)),
    ],
    "definition-2.1/floats": [(matrices, "difference", times(NEARLY))],
    "definition-2.3/minimiser": [
        (minima, "estimator", lambda true: lambda y, k, lam: true(y, k, lam * 0.999)),
        (section_2, "lambda_max", times(0.999)),
    ],
    "section-3.1/universal-choice": [(section_3, "lambda_0", with_log_n)],
    "section-3.1/larger-tables": [
        (section_3, "adaptive", of_the_next_order),
        (section_3, "slow", of_the_next_order),
    ],
    "definition-4.3": [(matrices, "atoms", times(NEARLY))],
    "definition-4.3/floats": [(matrices, "atoms", times(NEARLY))],
    "section-5/enlarged-set": [(matrices, "enlarged", of_the_next_order)],
    "definition-5.1/cells": [(cell_formulas, "distances", widened)],
    "definition-5.3": [(matrices, "enlarged", lambda true: lambda points, k: true(points, 1))],
    "definition-5.5": [(matrices, "squared_antiprojections", times(NEARLY))],
    "equation-2": [
        (cell_formulas, "squared_bound", times(NEARLY)),
        (cell_formulas, "weight", times(NEARLY)),
        (section_5, "squared_scaling_factor", times(NEARLY)),
    ],
    "equation-2/floats": [
        (section_5, "printed_bounds", one_term_times(index, NEARLY)) for index in range(3)
    ],
    "definition-5.6": [(sparsity, "chessboard", lambda true: lambda c: [1] * len(true(c)))],
    "definition-5.7": [
        (minima, "effective_sparsity", becomes(sparsity.least_energy)),
        (sparsity, "paper_weights", times(0.999)),
    ],
    "definition-5.8": [(sparsity, "is_interpolating", strictly)],
    "lemma-5.9/minimum": [(sparsity, "least_energy", becomes(minima.effective_sparsity))],
    "equation-3": [(sparsity, "signed_once", becomes(interpolation.printed_tensor))],
    "equation-3/floats": [
        (sparsity, "signed_once", becomes(interpolation.printed_tensor)),
        (sparsity, "energy", times(0.999)),
    ],
    "lemma-5.13/formula": [
        (sparsity, "e", becomes(1)),
        (sparsity, "least_energy", times(0.999)),
    ],
    "section-6/regular-grid": [(section_6, "equispaced", without_the_last)],
    "definition-6.1": [
        (section_6, "is_allowed", becomes(lambda levels: True)),
        (section_6, "nearest_root", plus(1)),
    ],
    "lemma-6.3/exponents": [(section_6, "EXPONENTS")],
    "definition-7.1/floats": [(section_7, "reduced_margin", times(0.999))],
    "section-7.2/estimator": [
        (section_7, "lambda_0", with_log_n),
        (minima, "estimator", lambda true: lambda y, k, lam: true(y, k, lam * y.size ** (k - 1))),
    ],
    "theorem-a.1/formula": [
        (appendix_a, "fast_terms", one_term_times(index, 0.999)) for index in range(2)
    ],
    "theorem-a.2/formula": [
        (appendix_a, "slow_terms", one_term_times(index, 0.999)) for index in range(2)
    ],
    "appendix-c.4/solution": [(appendix_c, "values", of_the_next_order)],
    "appendix-c.4/floats": [(appendix_c, "matched", lambda true: lambda kind, k: true("w", k))],
    "appendix-c.4/equivalent": [(appendix_c, "values", of_the_next_order)],
    "lemma-5.10": [(antiprojections, "squared_bound", times(Fraction(9, 10)))],
    "lemma-5.11": [
        (PaperBounds, "squared_inverse_scaling_factor", property_times(NEARLY)),
        (PaperBounds, "exact_weights", property_times(NEARLY)),
        (PaperBounds, "exact_weights", property_times(1 / NEARLY)),
        (PaperBounds, "squared_antiprojections", property_times(1 / NEARLY)),
    ],
    "lemma-5.12": [(interpolation, "printed_tensor", becomes(interpolation.corrected_tensor))],
    "lemma-5.12/corrected": [
        (interpolation, "corrected_tensor", times(Rational(999, 1000))),
        (interpolation, "exact_weights", times(Rational(101, 100))),
    ],
    "appendix-c.3/square-root": [(weights, "PRINTED_POWER", becomes(1))],
    "appendix-c.3/no-square-root": [(weights, "TRUE_POWER", becomes(Rational(1, 2)))],
}
