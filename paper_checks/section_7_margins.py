"""Section 7: the ANOVA decomposition, and the estimator of the margins."""

from itertools import combinations
from math import prod
from typing import Any

import numpy as np
import sympy as sp

import tfverify as tv
from paper_checks.instances import small_tensors
from tfverify import Evidence, Verdict, claim, equal, for_all


def printed_margin_count(d: int, k: int) -> int:
    return (k + 1) ** d


def printed_dimension(varying: list[int], k: int) -> int:
    """Of one space M(M, h), given the sides in M."""
    return prod(n - k for n in varying)


@claim("definition-7.1", expect=Verdict.CERTIFIED, uses=["definition-4.1"])
def anova_identities() -> Evidence:
    r"""The (k + 1)^d margins are orthogonal and add up to the tensor, and so do their energies.

    Each is the projection on the span of its own atoms.
    """

    def projection(f: Any, k: int, key: tuple[int | None, ...]) -> Any:
        for n, degree in zip(f.shape, key, strict=True):
            atoms = sp.Matrix(tv.dictionary(n, k, exact=True))
            own = atoms[:, k:] if degree is None else atoms[:, degree]
            f = np.tensordot(f, np.array(own * (own.T * own).inv() * own.T), axes=(0, 0))
        return f

    def identities(f: Any, k: int) -> Any:
        anova = tv.anova(f, k, exact=True)
        parts = dict(anova)
        pairs = [
            (len(parts), printed_margin_count(f.ndim, k)),
            (sum(np.sum(part**2) for part in parts.values()), np.sum(f**2)),
            *zip(anova.inverse().flat, f.flat, strict=True),
            *((np.sum(a * b), 0) for a, b in combinations(parts.values(), 2)),
        ]
        for key in parts:
            pairs += zip(parts[key].flat, projection(f, k, key).flat, strict=True)
        return equal(*zip(*pairs, strict=True))

    return for_all(small_tensors(), identities).covering("integer tensors with d ≤ 3 and k ≤ 4")


@claim("section-7/dimensions", expect=Verdict.CERTIFIED, uses=["definition-7.1"])
def dimensions_add_up() -> Evidence:
    r"""The marginal spaces have the printed dimensions, which add up to n.

    That of $\mathcal{M}(M, h)$ is $\prod_{i \in M} (n_i - k)$. So the nullspace of $D^k$ has
    dimension $n - \prod_i (n_i - k)$, which is of order $n^{1-1/d}$ for equal sides.
    """

    def traces(shape: tuple[int, ...], k: int) -> dict[Any, Any]:
        """The rank of a projection is its trace."""
        units = np.eye(prod(shape), dtype=int)
        anovas = [tv.anova(unit.reshape(shape), k, exact=True) for unit in units]
        return {key: sum(a[key].flat[j] for j, a in enumerate(anovas)) for key in anovas[0]}

    def as_printed(shape: tuple[int, ...], k: int) -> Any:
        ranks = traces(shape, k)
        varying = ([n for n, h in zip(shape, key, strict=True) if h is None] for key in ranks)
        printed = [printed_dimension(sides, k) for sides in varying]
        return equal([*ranks.values(), prod(shape)], [*printed, sum(printed)])

    cases = [((5,), 3), ((3, 4), 1), ((4, 5), 2), ((2, 3, 4), 1)]
    return for_all(cases, as_printed).covering("d ≤ 3, k ≤ 3")
