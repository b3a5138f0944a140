"""Sections 2.1 and 2.2: product tensors, projections and the difference operator."""

import math
from itertools import permutations
from typing import Any

import numpy as np

import tfverify as tv
from paper_checks.growth import LEVEL, last_slope
from paper_checks.instances import SMALL_TENSORS_SCOPE, small_tensors
from tfverify import Evidence, Verdict, all_of, claim, equal, for_all, within


def outer(vectors: list[Any]) -> Any:
    return math.prod(np.ix_(*vectors))


def projection(f: Any, k: int) -> Any:
    return tv.margin(f, k, exact=True)


def printed_power_of_n(k: int) -> int:
    return k - 1


@claim("section-2.1/products", expect=Verdict.CERTIFIED)
def product_structure() -> Evidence:
    """Entry-wise products of product tensors factorize, and so do their scalar products.

    So one pair of orthogonal factors makes two product tensors orthogonal.
    """

    def factorizes(sides: tuple[int, ...]) -> Any:
        f, g = ([np.arange(n, dtype=object) ** power - n for n in sides] for power in (1, 2))
        both = [a * b for a, b in zip(f, g, strict=True)]
        scalar = equal(np.sum(outer(f) * outer(g)), math.prod(map(sum, both)))
        return equal(outer(f) * outer(g), outer(both)) and scalar

    return for_all([(5,), (3, 4), (2, 5, 3)], factorizes).covering("d ≤ 3")


@claim("section-2.1/projections", expect=Verdict.CERTIFIED)
def projections() -> Evidence:
    r"""The margin is an orthogonal projection, and what it leaves lies in the nullspace.

    In particular $\langle P\epsilon, f \rangle = \langle \epsilon, P f \rangle$, which lets
    Section 5.7 work with independent errors.
    """
    return all_of(
        for_all(
            small_tensors(), lambda f, k: equal(projection(projection(f, k), k), projection(f, k))
        ),
        for_all(small_tensors(), lambda f, k: equal(tv.difference(f - projection(f, k), k), 0)),
        for_all(
            small_tensors(),
            lambda f, k: equal(np.sum(projection(f**2, k) * f), np.sum(f**2 * projection(f, k))),
        ),
    ).covering(SMALL_TENSORS_SCOPE)


@claim("definition-2.1", expect=Verdict.CERTIFIED)
def total_differences() -> Evidence:
    r"""The operators of the axes commute, and their product carries the factor n^(k − 1)."""

    def in_any_order(f: Any, k: int) -> Any:
        products = []
        for axes in permutations(range(f.ndim)):
            g = f.astype(object)
            for axis in axes:
                g = f.shape[axis] ** printed_power_of_n(k) * np.diff(g, k, axis=axis)
            products.append(g)
        return equal(products, [tv.difference(f, k, exact=True)] * len(products))

    return for_all(small_tensors(), in_any_order).covering(SMALL_TENSORS_SCOPE)


@claim("definition-2.2", expect=Verdict.SUPPORTED, uses=["definition-2.1"])
def canonical_scaling() -> Evidence:
    """The Vitali variation of a sampled smooth function stays bounded as the grid is refined."""
    sides = [256, 512]

    def variation(d: int, k: int, side: int) -> float:
        # The variation of a product is the product of the variations.
        wave = np.sin(3 * np.pi * np.arange(1, side + 1) / side)
        return (side ** printed_power_of_n(k) * np.abs(np.diff(wave, k)).sum()) ** d

    cases = [(d, k) for d in (1, 2, 3) for k in range(1, 5)]
    return within(
        cases,
        lambda d, k: abs(last_slope(sides, [variation(d, k, side) for side in sides])),
        LEVEL,
        "log-log slope",
    ).covering("sin 3πx on each axis; d ≤ 3, k ≤ 4")
