"""The minimax risk over TV_k ≤ V, which Section 3 of the paper leaves open for d ≥ 2."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np

from tfverify._support.exact import to_fraction
from tfverify._support.inputs import InputError, integer, real, shown
from tfverify._support.precision import precision
from tfverify._support.tables import Table, Tabulated
from tfverify.geometry.active_set import ActiveSet
from tfverify.risk.cross_bound import BITS, cross_bound, dyadic_cross
from tfverify.risk.hard_family import HardFamily, bump, hard_family
from tfverify.solver.estimator.fitting import MAX_SOLVER_ORDER
from tfverify.sparsity.enclosure import rounded_down, rounded_up
from tfverify.tensors.arrays import MAX_EXACT_ENTRIES, Array, Shape, entrywise, require_size

MAX_SIZE_BITS, MAX_DIMENSION = 600, 64


@dataclass(frozen=True, repr=False)
class MinimaxBounds(Tabulated):
    """No estimator has a worst risk below ``lower``. Ours, at ``lam``, has none above ``upper``.

    The upper end comes from the cross of this ``level``, with s̃ = ``enlarged_size`` and γ̃ at most
    ``inverse_scaling_factor``. The lower end comes from so many ``boxes`` on each axis.
    """

    shape: Shape
    k: int
    variation: float
    sigma: float
    lower: float
    upper: float
    lam: float
    level: int
    enlarged_size: int
    inverse_scaling_factor: float
    _family: HardFamily

    @property
    def boxes(self) -> tuple[int, ...]:
        return self._family.boxes

    @property
    def ratio(self) -> float:
        """How far apart the ends are."""
        return self.upper / self.lower if self.lower else math.inf

    def cross(self) -> ActiveSet:
        """The active set behind the upper end."""
        require_size([max(self.shape)], "an axis of the cross", MAX_EXACT_ENTRIES)
        if not self.level:
            return ActiveSet(self.shape, self.k, [])
        return dyadic_cross(self.shape, self.k, self.level)

    def hard_signal(self, signs: Any) -> Array:
        """A member of the family behind the lower end, in Fractions. Give one sign per box."""
        require_size(self.shape, "the signal", MAX_EXACT_ENTRIES)
        values = np.asarray(signs, dtype=object)
        if values.shape != self.boxes or not all(sign in (1, -1) for sign in values.flat):
            raise InputError(f"the signs must be +1 or -1, in an array of shape {self.boxes}")
        values = entrywise(int, values) * self._family.amplitude
        for side, count in zip(self.shape, self.boxes, strict=True):
            bumps = np.kron(np.eye(count, dtype=object), bump(side // count, self.k))
            padded = np.hstack([bumps, np.zeros((count, side % count), dtype=object)])
            values = np.tensordot(values, padded, axes=(0, 0))
        return entrywise(to_fraction, values)

    def table(self) -> Table:
        rows = {
            "every estimator: at least": self.lower,
            "trend filtering: at most": self.upper,
            "ratio": self.ratio,
            "λ": self.lam,
            "level of the cross": self.level,
            "boxes with a free sign": float(math.prod(self.boxes)),
        }
        size = f"d = {len(self.shape)}, n = {math.prod(self.shape):.6g}, k = {self.k}"
        return Table(f"The worst risk for TV ≤ {self.variation:g}: {size}", [], rows.items())

    def __repr__(self) -> str:
        return f"MinimaxBounds([{self.lower:.4g}, {self.upper:.4g}], λ = {self.lam:.4g})"


def minimax_bounds(
    shape: Any, k: int, variation: float, sigma: float = 1, *, level: int | None = None
) -> MinimaxBounds:
    """Ends around the least worst E‖f̂ − f⁰‖²/n on N⊥, over all f⁰ with TV_k ≤ V.

    Both fall as n^(−2k/(2k + 1)) up to logarithms, in every dimension: see docs/minimax.md. No
    tensor is built, and n may be up to 2^600. ``level`` overrides the best level of the cross.
    The ends are rigorous, except that for small tensors the upper one uses a γ̃ computed in floats.

    >>> small, large = (minimax_bounds((2**bits,) * 3, 2, 1) for bits in (100, 200))
    >>> round(math.log2(large.lower / small.lower) / 300, 2)
    -0.8
    """
    sides = _checked_sides(shape, k := integer(k, "k", most=MAX_SOLVER_ORDER))
    variation, sigma = real(variation, "the variation"), real(sigma, "sigma", positive=True)
    level = None if level is None else integer(level, "level", 0)
    above, below = (
        cross_bound(sides, k, variation, sigma, level),
        hard_family(sides, k, variation, sigma),
    )
    with precision(BITS):
        ends = rounded_down(below.risk), rounded_up(above.risk), float(above.lam)
        factor = rounded_up(above.factor)
    return MinimaxBounds(
        sides, k, variation, sigma, *ends, above.level, above.enlarged_size, factor, below
    )


def _checked_sides(shape: Any, k: int) -> Shape:
    given = (shape,) if isinstance(shape, Integral) else shape
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"the shape must be a tuple of integers, got {shown(shape)}")
    sides = tuple(integer(side, f"a side for k = {k}", k + 1) for side in given)
    integer(len(sides), "the number of axes", most=MAX_DIMENSION)
    if math.prod(sides) > 2**MAX_SIZE_BITS:
        raise InputError(f"the shape has more entries than the limit of 2^{MAX_SIZE_BITS}")
    return sides
