"""Appendix C.1: the steps in the proof of Lemma 5.10."""

from collections.abc import Callable
from math import comb
from typing import Any

import sympy as sp
from sympy import Rational as R

from paper_checks import errata
from paper_checks.instances import lines
from paper_checks.section_4_dictionary import original
from tfverify import Evidence, Verdict, all_of, at_most, claim, equal, for_all

ClosedForm = Callable[[int, int], int]


def printed_closed_form(k: int, steps: int) -> int:
    """n^(k − 1)·φ_j(j′), where steps = j′ − j."""
    return (steps + 1) ** (k - 1)


def true_closed_form(k: int, steps: int) -> int:
    return comb(steps + k - 1, k - 1)


def printed_sum_bound(k: int, m: int) -> sp.Rational:
    return R(m ** (2 * k - 1), 2 * k - 1)


def true_sum_bound(k: int, m: int) -> sp.Rational:
    return R(m ** (2 * k - 1))


def printed_factor(n: int, order: int) -> sp.Rational:
    return R(1, n**order)


def _atoms_are(form: ClosedForm, thorough: bool) -> Evidence:
    def atoms(n: int, k: int) -> Any:
        def entry(row: int, column: int) -> sp.Rational:
            steps = row - (column + k - 1)
            return R(form(k, steps), n ** (k - 1)) if steps >= 0 else R(0)

        return equal(original(n, k)[:, k - 1 :], sp.Matrix(n, n - k + 1, entry))

    return for_all(lines(thorough), atoms)


@claim("equation-5", expect=Verdict.CERTIFIED, section="C", uses=["definition-4.1"])
def differences_of_consecutive_atoms(thorough: bool) -> Evidence:
    r"""Differences of consecutive atoms are atoms of lower order: the first equality of (5).

    $\sum_{l=0}^{k'} (-1)^l \binom{k'}{l} \phi^k_{t+l} = n^{-k'} \phi^{k-k'}_t$ for $k' < k$. So a
    block of $k$ atoms spans every polynomial of degree below $k$ that is cut off at $t$.
    """

    def holds(n: int, k: int, order: int) -> Any:
        atoms = original(n, k)
        shifted = (atoms[:, k - 1 + lag : n - order + lag] for lag in range(order + 1))
        terms = [(-1) ** lag * comb(order, lag) * block for lag, block in enumerate(shifted)]
        lower = original(n, k - order)[:, k - 1 : n - order]
        return equal(sum(terms[1:], terms[0]), printed_factor(n, order) * lower)

    cases = [(n, k, order) for n, k in lines(thorough) for order in range(min(k, n - k + 1))]
    return for_all(cases, holds).covering(f"k ≤ {cases[-1][1]}, n ≤ k + 8, every t and k′")


@claim("appendix-c.1/closed-form", expect=Verdict.REFUTED, erratum=errata.CLOSED_FORM)
def closed_form(thorough: bool) -> Evidence:
    r"""The atoms are truncated powers.

    $\phi^k_j(j') = n^{1-k} (j'-j+1)^{k-1}$ for $j' \ge j \ge k$.
    """
    return _atoms_are(printed_closed_form, thorough)


@claim("appendix-c.1/closed-form-corrected", expect=Verdict.CERTIFIED)
def closed_form_corrected(thorough: bool) -> Evidence:
    """The atoms are truncated binomial coefficients, which the printed powers bound."""
    cases = [(k, steps) for k in range(1, 13) for steps in range(50)]
    bounded = for_all(
        cases, lambda k, j: at_most(true_closed_form(k, j), printed_closed_form(k, j))
    )
    evidence = all_of(_atoms_are(true_closed_form, thorough), bounded)
    return evidence.covering(f"k ≤ {lines(thorough)[-1][1]}, n ≤ k + 8")


def _sum_is_at_most(bound: Callable[[int, int], sp.Rational]) -> Evidence:
    cases = [(k, m) for k in range(1, 13) for m in range(1, 51)]
    return for_all(
        cases, lambda k, m: at_most(sum(i ** (2 * k - 2) for i in range(1, m + 1)), bound(k, m))
    )


@claim("appendix-c.1/sum-integral", expect=Verdict.REFUTED, erratum=errata.SUM_AND_INTEGRAL)
def sum_below_integral() -> Evidence:
    r"""The sum of the powers is at most their integral.

    $\sum_{i=1}^m i^{2k-2} \le m^{2k-1}/(2k-1)$, where $m = t - j$.
    """
    return _sum_is_at_most(printed_sum_bound)


@claim("appendix-c.1/sum-corrected", expect=Verdict.CERTIFIED)
def sum_corrected() -> Evidence:
    r"""The sum of the powers is at most m^(2k − 1), which is all that Lemma 5.10 needs."""
    return _sum_is_at_most(true_sum_bound).covering("k ≤ 12, m ≤ 50")
