"""Appendix A: the toolkit's oracle bounds are the right-hand sides of the two theorems."""

from itertools import product
from math import exp, log, sqrt
from typing import Any

import numpy as np

import tfverify as tv
from paper_checks.evidence.agreement import SOLVED, Pairs, agree
from paper_checks.reference import matrices, minima
from paper_checks.section_3.definitions import lambda_0
from paper_checks.section_5.definitions import SCOPE, small_sets
from tfverify import Evidence, Verdict, claim

SIGMA = 0.3


def fast_terms(S: tv.ActiveSet, b: Any, lam: float, x: float, v: Any) -> tuple[float, float]:
    on_set = matrices.columns(S, S.points)
    gamma = sqrt(minima.effective_sparsity(S, np.sign(b[on_set]), v))
    root = SIGMA * sqrt(2 * x / S.n) + SIGMA * sqrt(S.k**S.d * S.size / S.n) + lam * gamma
    return 4 * lam * np.abs(np.delete(b, on_set)).sum(), root**2


def slow_terms(S: tv.ActiveSet, b: Any, lam: float, x: float, v: Any) -> tuple[float, float]:
    size = len(matrices.enlarged(S.points.tolist(), S.k))
    return 4 * lam * np.abs(b).sum(), (SIGMA * sqrt(2 * x / S.n) + SIGMA * sqrt(size / S.n)) ** 2


def _term_by_term(regime: str, terms: Any) -> Evidence:
    def pairs(S: tv.ActiveSet, multiple: int) -> Pairs:
        rng, (v, factor) = np.random.default_rng(0), minima.least_weights(S)
        b, signal = rng.standard_normal(S.position_shape), rng.standard_normal(S.shape)
        x, t = (log(2 * S.n),) * 2 if multiple == 1 else (2, 3)
        lam = factor * lambda_0(S.n, SIGMA, t) * multiple
        # The least λ, with x = t = log 2n, is the toolkit's default.
        given: Any = {} if multiple == 1 else {"lam": lam, "x": x, "t": t}
        found = tv.oracle_bound(regime, S, b, SIGMA, signal=signal, **given)

        g = matrices.atoms(S.shape, S.k).astype(float) @ b.ravel()
        approximation = np.mean((g - minima.estimator(signal, S.k, 0).ravel()) ** 2)
        variation, estimation = terms(S, b.ravel(), lam, x, v)
        yield from [(found.lam, lam), (found.probability, 1 - exp(-x) - exp(-t))]
        yield from [(found.approximation, approximation), (found.variation, variation)]
        yield found.estimation, estimation
        yield found.value, approximation + variation + estimation

    cases = product(small_sets(), (1, 5))
    return agree(cases, pairs, SOLVED).covering(f"{SCOPE}; the least λ and a larger one")


@claim("theorem-a.1/formula", expect=Verdict.SUPPORTED, uses=["definition-5.7"])
def fast_bound() -> Evidence:
    r"""The toolkit's fast bound is that of Theorem A.1 term by term, with k^d·s for k·s.

    It is $\|g - f^0_{\mathcal{N}^\perp}\|_2^2/n + 4\lambda \|(D^k g)_{-S}\|_1 + (\sigma
    \sqrt{2x/n} + \sigma \sqrt{k^d s/n} + \lambda\Gamma)^2$, with probability $1 - e^{-x} -
    e^{-t}$. The least $\lambda$ is $\tilde\gamma \lambda_0(t)$.
    """
    return _term_by_term("fast", fast_terms)


@claim("theorem-a.2/formula", expect=Verdict.SUPPORTED, uses=["definition-5.5"])
def slow_bound() -> Evidence:
    r"""The toolkit's slow bound is that of Theorem A.2, term by term.

    It is $\|g - f^0_{\mathcal{N}^\perp}\|_2^2/n + 4\lambda \|D^k g\|_1 + (\sigma \sqrt{2x/n} +
    \sigma \sqrt{\tilde s/n})^2$, with the probability and the least $\lambda$ of Theorem A.1.
    """
    return _term_by_term("slow", slow_terms)
