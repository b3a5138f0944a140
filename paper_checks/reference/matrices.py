"""The paper's linear algebra as dense matrices, written from its text and without the toolkit.

Tensors are flattened, so an operator with product structure is a Kronecker product. Entries are
exact unless a function says otherwise.
"""

from collections.abc import Iterable
from functools import cache, reduce
from itertools import product
from math import comb
from typing import Any

import numpy as np
import sympy as sp

import tfverify as tv

Shape = tuple[int, ...]


def kron(factors: Iterable[Any]) -> Any:
    return reduce(np.kron, (np.array(factor, dtype=object) for factor in factors))


def difference(shape: Shape, k: int) -> Any:
    """D^k of Definition 2.1."""

    def along(n: int) -> Any:
        matrix = np.zeros((n - k, n), dtype=object)
        for j, lag in product(range(k, n), range(k + 1)):
            matrix[j - k, j - lag] = n ** (k - 1) * (-1) ** lag * comb(k, lag)
        return matrix

    return kron(map(along, shape))


def projection(columns: Any) -> Any:
    """On the span of independent columns."""
    span = sp.Matrix(columns).to_DM().to_field()
    gram = span.transpose() * span
    return np.array((span * gram.inv() * span.transpose()).to_Matrix())


def margin(shape: Shape, k: int) -> Any:
    """The projection on N⊥, which the rows of D^k span."""
    return projection(difference(shape, k).T)


@cache
def original(n: int, k: int) -> Any:
    """Φ^k of Section 4.1, by its recursion."""
    if k == 1:
        return np.array(sp.ones(n).lower_triangular())
    lower = original(n, k - 1)
    tails = np.cumsum(lower[:, ::-1], axis=1)[:, ::-1]  # column j sums the atoms from j on
    return np.hstack([lower[:, : k - 1], tails[:, k - 1 :] / n])


@cache
def orthonormalized(n: int, k: int) -> Any:
    """Φ̃^k of Definition 4.1."""
    atoms = original(n, k).copy()
    atoms[:, k:] -= projection(atoms[:, :k]) @ atoms[:, k:]
    for j in range(1, k):
        atoms[:, j] -= projection(atoms[:, :j]) @ atoms[:, j]
    for j in range(k):
        atoms[:, j] *= sp.sqrt(n / (atoms[:, j] @ atoms[:, j]))
    return atoms


def atoms(shape: Shape, k: int) -> Any:
    """The atoms of Definition 4.3 that span N⊥, one column per position."""
    return kron(orthonormalized(n, k)[:, k:] for n in shape)


def enlarged(points: Iterable[Any], k: int) -> list[tuple[int, ...]]:
    """S̃: the union of the blocks [t : t + k − 1]."""
    return sorted({j for jump in points for j in product(*(range(t, t + k) for t in jump))})


def columns(S: tv.ActiveSet, positions: Iterable[Any]) -> list[int]:
    every = list(product(*map(range, S.position_shape)))
    return [every.index(tuple(j)) for j in positions]


def squared_antiprojections(S: tv.ActiveSet) -> Any:
    """‖(I − P_S̃)φ̃_j‖²/n of Definition 5.3, in the shape of D^k f."""
    every = sp.Matrix(atoms(S.shape, S.k)).to_DM().to_field()
    span = every.extract(range(S.n), columns(S, enlarged(S.points.tolist(), S.k)))
    rest = every - span * (span.transpose() * span).lu_solve(span.transpose() * every)
    squares = np.diagonal(np.array((rest.transpose() * rest).to_Matrix()))
    return squares.reshape(S.position_shape) / S.n
