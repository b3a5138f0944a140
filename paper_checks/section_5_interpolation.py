"""Lemma 5.12 and its proof in Appendix C.3: the tensor of equation (3) is an interpolating one."""

from collections.abc import Callable, Iterator
from typing import Any

import sympy as sp
from sympy import Rational as R

import tfverify as tv
from paper_checks import cell_formulas, errata
from paper_checks.symbols import d, index
from tfverify import Evidence, Verdict, all_of, at_most, claim, equal, for_all, identity, inequality

PRINTED_POWER, TRUE_POWER = R(1, 2), 1


def corrected_tensor(S: tv.ActiveSet, signs: list[int]) -> Any:
    return tv.interpolating_tensor(S, signs).exact()


def printed_tensor(S: tv.ActiveSet, signs: list[int]) -> Any:
    """The lines below equation (3) put the sign into the factor for l = i and into all others."""
    return cell_formulas.equation_3(S, signs, lambda q, axis, i: q)


def exact_weights(S: tv.ActiveSet) -> Any:
    """Equation (2) with C = 1. On a shared face the larger value counts, which is the harder."""
    return cell_formulas.tensor(S, lambda place: cell_formulas.weight(S, place), larger=True)


def _cases(thorough: bool) -> Iterator[tuple[tv.ActiveSet, list[int]]]:
    yield tv.ActiveSet((4, 4), 1, [(1, 1)]), [-1]
    for k in range(1, 13 if thorough else 9):
        yield tv.ActiveSet(3 * k + 24, k, [5, k + 16]), [1, -1]
        yield tv.ActiveSet((2 * k + 5, 2 * k + 6), k, [(2, 3)]), [(-1) ** k]
    for k in (1, 2):
        yield tv.ActiveSet((3 * k + 7, 2 * k + 6), k, [(2, 2), (k + 5, 3)]), [-1, 1]
        yield tv.ActiveSet((2 * k + 3,) * 3, k, [(1, 2, 1)]), [-1]


def _interpolates(build: Callable[..., Any], thorough: bool) -> Evidence:
    def valid(S: tv.ActiveSet, signs: list[int]) -> Any:
        w = build(S, signs)
        blocks = [w[tuple(slice(t, t + S.k) for t in jump)] for jump in S.points]
        on_blocks = equal(blocks, [0 * block + q for block, q in zip(blocks, signs, strict=True)])
        room = 1 - exact_weights(S)
        return on_blocks and at_most(w, room) and at_most(-w, room)

    return for_all(_cases(thorough), valid)


@claim("lemma-5.12", expect=Verdict.REFUTED, erratum=errata.SIGN_OF_THE_TENSOR)
def tensor_as_printed(thorough: bool) -> Evidence:
    """The tensor of equation (3) is an interpolating tensor, for any signs."""
    return _interpolates(printed_tensor, thorough)


@claim("lemma-5.12/corrected", expect=Verdict.CERTIFIED, uses=["lemma-5.11", "equation-4/sharp"])
def tensor_corrected(thorough: bool) -> Evidence:
    r"""With the sign applied once, the tensor of equation (3) is an interpolating tensor.

    It equals the signs on $\tilde S$ and has $|w| \le 1 - v$ elsewhere, already for $C = 1$ and
    in cells of any width.
    """
    scope = f"one or two jumps; k ≤ {12 if thorough else 8} for d ≤ 2, and k ≤ 2 for d = 3"
    return _interpolates(corrected_tensor, thorough).covering(scope)


def _omega_is_below(power: Any) -> Evidence:
    def below(k: int, x: sp.Rational) -> Any:
        return at_most(tv.omega(k).exact(x), 1 - (x ** R(2 * k - 1, 2)) ** power)

    return for_all([(k, R(j, 16)) for k in range(1, 9) for j in range(1, 17)], below)


@claim("appendix-c.3/square-root", expect=Verdict.REFUTED, erratum=errata.SQUARE_ROOT)
def with_square_root() -> Evidence:
    r"""The factor along axis i is at most 1 − √v/C.

    For $k = 1$, equation (4) allows $C = 1$, and $v = \sqrt{x}$.
    """
    return _omega_is_below(PRINTED_POWER)


@claim("appendix-c.3/no-square-root", expect=Verdict.CERTIFIED, uses=["equation-4/sharp"])
def without_square_root() -> Evidence:
    """The factor along axis i is at most 1 − v/C."""
    return _omega_is_below(TRUE_POWER).covering("k ≤ 8, C = 1, x = 1/16…1")


def factor_bound(v: Any, C: Any) -> Any:
    return 1 - v / C


def printed_noise_weight(total: Any, C: Any) -> Any:
    """Equation (2), given the sum of the weights along the axes."""
    return total / (d * C)


@claim("appendix-c.3/product", expect=Verdict.PROVED, uses=["appendix-c.3/no-square-root"])
def other_factors_only_lower() -> Evidence:
    r"""A further factor in [0, 1] keeps a non-negative product below 1 − v/C.

    Factor by factor, this is the first display without its square root, for any $d$.
    """
    product, factor, v = sp.symbols("P w v", nonnegative=True)
    C = sp.Symbol("C", positive=True)
    given = [product <= 1 - v / C, factor <= 1]
    return inequality(product * factor, factor_bound(v, C), given)


@claim("appendix-c.3/mean", expect=Verdict.PROVED, uses=["appendix-c.3/product"])
def mean_of_the_bounds() -> Evidence:
    r"""The mean of the d bounds 1 − v_i/C is 1 − v, with the weight v of equation (2).

    This is the second display without its square roots.
    """
    v, C = sp.Function("v", nonnegative=True)(index), sp.Symbol("C", positive=True)
    mean = sp.Sum(factor_bound(v, C), (index, 1, d)) / d
    # With equal weights, a false variant has a counterexample that needs no choice of a function.
    same = sp.Symbol("u", positive=True)
    return all_of(
        identity(mean.subs(v, same), 1 - printed_noise_weight(d * same, C)),
        identity(mean, 1 - printed_noise_weight(sp.Sum(v, (index, 1, d)), C)),
    ).covering("every d, every C > 0 and all weights")
