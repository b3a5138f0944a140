"""Section 7: the toolkit's margins and its estimator of the whole tensor are as defined."""

from itertools import product
from math import log, sqrt
from typing import Any

import numpy as np

import tfverify as tv
from paper_checks.evidence.agreement import ROUNDING, SOLVED, Pairs, agree
from paper_checks.reference import matrices, minima
from paper_checks.reference.instances import SMALL_TENSORS_SCOPE, small_tensors
from paper_checks.section_3.definitions import lambda_0
from tfverify import Evidence, Verdict, claim

Key = tuple[int | None, ...]


def _keys(d: int, k: int) -> list[Key]:
    """Per axis: None if it is in M, and otherwise h − 1."""
    return list(product([None, *range(k)], repeat=d))


def _embedding(shape: tuple[int, ...], k: int, key: Key) -> Any:
    """Multiplies a tensor on the axes in M by φ̃_h along each of the others."""
    factors = (
        np.eye(n) if h is None else matrices.orthonormalized(n, k)[:, [h]].astype(float)
        for n, h in zip(shape, key, strict=True)
    )
    return matrices.kron(factors).astype(float)


def reduced_margin(f: Any, k: int, key: Key) -> Any:
    """f̄ of Section 7.1: the projection of f on M(M, h) is f̄ times the φ̃_h."""
    sides = tuple(n for n, h in zip(f.shape, key, strict=True) if h is None)
    atoms = matrices.atoms(sides, k).astype(float) if sides else np.eye(1)
    coefficients = np.linalg.lstsq(_embedding(f.shape, k, key) @ atoms, f.ravel())[0]
    return (atoms @ coefficients).reshape(sides)


@claim("definition-7.1/floats", expect=Verdict.SUPPORTED, uses=["definition-7.1"])
def margins() -> Evidence:
    """In floats too, each margin is the projection on the span of its own atoms.

    Its lower-dimensional form and its mean square are those of Section 7.1.
    """

    def pairs(f: Any, k: int) -> Pairs:
        found, keys = tv.anova(f, k), _keys(f.ndim, k)
        reduced = [reduced_margin(f, k, key).ravel() for key in keys]
        parts = [_embedding(f.shape, k, key) @ r for key, r in zip(keys, reduced, strict=True)]
        yield np.hstack([found.reduced[key].ravel() for key in keys]), np.hstack(reduced)
        yield [found[key].ravel() for key in keys], parts
        yield [found.energies()[key] for key in keys], np.mean(np.square(parts), axis=1)
        yield found.inverse(), f

    return agree(small_tensors(), pairs, ROUNDING).covering(SMALL_TENSORS_SCOPE)


@claim("section-7.2/estimator", expect=Verdict.SUPPORTED, uses=["section-7.2/operator-corrected"])
def whole_tensor() -> Evidence:
    r"""The toolkit's estimate of a whole tensor is the sum of the fits to its margins.

    Each margin with $M \ne \emptyset$ is fitted by a separate solver, with $D_M^k = \prod_{i \in
    M} D_i^k$, and the others are kept. The toolkit's "theory" gives it $\lambda = \tilde\gamma
    \lambda_0(\log 2n + d \log(k+1))$, for $n_M$ entries of variance $\sigma^2 n_M/n$ and the
    $\tilde\gamma$ of the empty set.
    """
    sigma = 0.2

    def pairs(y: Any, k: int) -> Pairs:
        found = tv.denoise(y, k, sigma, lam="theory", tol=1e-12)
        t, total = log(2 * y.size) + y.ndim * log(k + 1), np.zeros(y.size)
        for key in _keys(y.ndim, k):
            part = reduced_margin(y, k, key)
            if part.ndim:
                noise = sigma * sqrt(part.size / y.size)
                longest = sqrt(np.mean(matrices.atoms(part.shape, k) ** 2, axis=0).max())
                lam = longest * lambda_0(part.size, noise, t)
                yield from [(found.margins[key].sigma, noise), (found.margins[key].fit.lam, lam)]
                part = minima.estimator(part, k, lam)
            total += _embedding(y.shape, k, key) @ part.ravel()
        yield from [(found.fitted.ravel(), total), (found.residual.ravel(), y.ravel() - total)]

    return agree(small_tensors(), pairs, SOLVED).covering(SMALL_TENSORS_SCOPE)
