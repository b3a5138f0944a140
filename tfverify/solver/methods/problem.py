"""The problem that every method solves, and the interface of a method.

    primal:  min ½‖y − Xβ‖² + Σ max(lower·β, upper·β),   with X the pseudoinverse of Δ^k
    dual:    min ½‖y − Δ′u‖²  over  lower ≤ u ≤ upper

The estimator has the bounds ±τ. Effective sparsity has y = 0 and bounds of its own per entry.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from tfverify._support.progress import Advance
from tfverify.solver.arithmetic import precise
from tfverify.solver.arithmetic.double_double import Pair
from tfverify.tensors.arrays import Floats, Shape, position_shape
from tfverify.tensors.differences import unscaled_difference


@dataclass(eq=False)
class Data:
    """y = scale·values, projected on N⊥. It is shared by all the fits on a path."""

    values: Floats
    k: int
    scale: Pair = (1.0, 0.0)
    _last: tuple[Floats, "Residual"] | None = field(default=None, repr=False)

    @cached_property
    def y(self) -> Floats:
        lifted = precise.lift(self.values)
        y = precise.project(precise.combine(np.zeros_like(lifted), self.scale, lifted), self.k)
        # A polynomial leaves only rounding errors, which must not be fitted.
        return y if np.abs(y[0]).max() > 100 * self._rounding else np.zeros_like(y)

    @cached_property
    def error(self) -> float:
        """By how much ‖y‖ may be off. It counts if the part in the nullspace dwarfs the rest."""
        if self.y[0].any():
            return self._rounding * self.values.size**0.5
        is_polynomial = not precise.difference(precise.lift(self.values), self.k).any()
        return 0.0 if is_polynomial else 100 * self._rounding * self.values.size**0.5

    @cached_property
    def _rounding(self) -> float:
        return 1e-30 * (self.scale[0] * float(np.abs(self.values).max()))

    @cached_property
    def noise_size(self) -> float:
        """The mean of |y|, if y were white noise with the same mean |Δ^k y|."""
        gain = math.comb(2 * self.k, self.k) ** (self.values.ndim / 2)
        return float(np.abs(unscaled_difference(self.y[0], self.k)).mean()) / gain

    def largest_correlation(self) -> float:
        """‖X′y‖∞, the least τ at which the fit is zero."""
        zero = np.zeros(position_shape(self.values.shape, self.k))
        return float(np.abs(self.residual(zero).correlations[0]).max())

    def residual(self, beta: Floats) -> "Residual":
        """A method and the gap often ask for the same one, so the last is kept."""
        if self._last is None or not np.array_equal(self._last[0], beta):
            self._last = (beta.copy(), self.residual_of_pairs(precise.lift(beta)))
        return self._last[1]

    def residual_of_pairs(self, beta: Floats) -> "Residual":
        if not beta.any():
            return Residual(self.y, self.k)
        return Residual(
            precise.combine(self.y, (-1.0, 0.0), precise.synthesize(beta, self.k)), self.k
        )


@dataclass(eq=False)
class Residual:
    """r = y − Xβ and its correlations X′r, as precise tensors."""

    r: Floats
    k: int

    @cached_property
    def correlations(self) -> Floats:
        return precise.correlate(self.r, self.k)


@dataclass(frozen=True, eq=False)
class Problem:
    """The bounds are both floats, ∓τ, or both arrays of the shape of β."""

    data: Data
    lower: Any
    upper: Any
    tolerance: float
    tick: Advance = lambda note: None
    floor: float = 0.0  # the gap is relative to at least this, for an objective that may pass zero

    @property
    def k(self) -> int:
        return self.data.k

    @property
    def shape(self) -> Shape:
        return position_shape(self.data.values.shape, self.k)

    @property
    def uniform(self) -> bool:
        return np.ndim(self.upper) == 0

    @cached_property
    def flat_bounds(self) -> tuple[Floats, Floats]:
        lower, upper = (np.full(self.shape, bound).ravel() for bound in (self.lower, self.upper))
        return lower, upper

    @cached_property
    def slack(self) -> float:
        """A violation of the bounds that is too small to chase."""
        # Bounds per entry are met by clipping, whose kinks cost far more than a uniform shrinking.
        share = max(self.tolerance / 50, 1e-14) if self.uniform else 1e-15
        return share * float(np.abs([self.lower, self.upper]).max())

    def penalty(self, beta: Floats) -> Floats:
        return np.maximum(self.lower * beta, self.upper * beta)


@dataclass(frozen=True, eq=False)
class Candidate:
    """Coefficients with exact zeros, and perhaps a precise dual point that vouches for them."""

    beta: Floats
    dual: Floats | None = None


# From a start, a search yields ever better candidates. The caller judges them, and stops it. A
# search that returns has stalled.
Search = Callable[[Problem, Candidate], Iterator[Candidate]]


@dataclass(frozen=True)
class Method:
    """``polishes`` are tried in turn on a fit of this search that needs its dual point.

    They are tried on every fit if it is ``rough``: within the tolerance, but not near the minimiser
    to the last digits.
    """

    name: str
    search: Search
    polishes: tuple[Search, ...] = ()
    rough: bool = False
