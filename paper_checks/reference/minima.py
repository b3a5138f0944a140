"""The paper's convex problems on small tensors, solved in floats without the toolkit.

Each has a dual that is least squares in a box, which scipy's active-set method solves to rounding.
"""

from typing import Any

import numpy as np
from scipy.optimize import lsq_linear

import tfverify as tv
from paper_checks.reference import matrices


def _in_a_box(matrix: Any, target: Any, radius: Any) -> Any:
    return lsq_linear(matrix, target, (-radius, radius), method="bvls", tol=1e-14).x


def estimator(y: Any, k: int, lam: float) -> Any:
    """The f in N⊥ that minimises ‖(y − f)_N⊥‖²/n + 2λ‖D f‖₁ (Definition 2.3).

    It is the margin of y minus nλ·D′u, for the u in [−1, 1] that makes this shortest.
    """
    adjoint = matrices.difference(y.shape, k).astype(float).T
    margin = adjoint @ np.linalg.lstsq(adjoint, y.ravel())[0]
    step = y.size * lam * adjoint
    return (margin - step @ _in_a_box(step, margin, 1)).reshape(y.shape)


def shortest_adjoint(S: tv.ActiveSet, fixed: dict[tuple[int, ...], int], v: Any) -> Any:
    """D′w for the w that makes it shortest, given some entries and |w| ≤ 1 − v at all others."""
    adjoint = matrices.difference(S.shape, S.k).astype(float).T
    w, room = np.zeros(v.size), 1 - v.ravel()
    w[matrices.columns(S, fixed)] = list(fixed.values())
    free = (w == 0) & (room > 1e-12)
    w[free] = _in_a_box(adjoint[:, free], -adjoint @ w, room[free])
    return adjoint @ w


def effective_sparsity(S: tv.ActiveSet, signs: Any, v: Any) -> float:
    """Γ² of Definition 5.7: its objective at an f whose value no other f can exceed."""
    jumps = list(map(tuple, S.points.tolist()))
    direction = shortest_adjoint(S, dict(zip(jumps, signs, strict=True)), v)
    f = direction / np.sqrt(np.mean(direction**2))
    b, on_set = matrices.difference(S.shape, S.k).astype(float) @ f, matrices.columns(S, jumps)
    value = signs @ b[on_set] - np.delete((1 - v.ravel()) * np.abs(b), on_set).sum()
    # By Cauchy and Schwarz, the objective is at most √n‖D′w‖ for every f.
    is_maximum = np.isclose(value**2, S.n * direction @ direction, rtol=1e-9)
    return float(value**2) if is_maximum else np.nan


def least_weights(S: tv.ActiveSet) -> tuple[Any, float]:
    """The least v and γ̃ that Definitions 5.3 to 5.5 allow."""
    lengths = np.sqrt(matrices.squared_antiprojections(S).astype(float))
    return lengths / lengths.max(), lengths.max()
