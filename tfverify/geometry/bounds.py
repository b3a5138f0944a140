"""The paper's bound ṽ, noise weights v and γ̃ (Section 5.5), beside the exact ones."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, reduce

import numpy as np
import sympy as sp

from tfverify._support.floats import note_floats
from tfverify._support.inputs import InputError, real
from tfverify._support.tables import Table, Tabulated
from tfverify.geometry.active_set import ActiveSet
from tfverify.geometry.antiprojection import antiprojections
from tfverify.geometry.tessellation import Tessellation, as_tessellation
from tfverify.tensors.arrays import (
    MAX_ENTRIES,
    MAX_EXACT_ENTRIES,
    Array,
    Floats,
    Integers,
    require_size,
)


@dataclass(frozen=True, repr=False, eq=False)
class PaperBounds(Tabulated):
    """Section 5.5 on one tessellation. Where cells share a face, the smaller value counts."""

    tessellation: Tessellation
    constant: float = field(metadata={"given": True})  # not computed, so no sign of rounding

    def _sum_over_axes(
        self, term: Callable[[Integers, Integers, int], Array], exact: bool
    ) -> Array:
        """Σ_i term(distance from the block, distance from block to face, side) on each cell."""
        active = self.tessellation.active
        require_size(
            active.position_shape, "the bound", MAX_EXACT_ENTRIES if exact else MAX_ENTRIES
        )
        total = np.zeros(active.position_shape, dtype=object if exact else float)
        filled = np.zeros(active.position_shape, dtype=bool)
        for m, widths in enumerate(self.tessellation.distances):
            terms = []
            for (below, above), side in zip(widths, active.shape, strict=True):
                steps = np.r_[below:0:-1, [0] * active.k, 1 : above + 1]
                reach = np.repeat([below, above], [below, active.k + above])
                terms.append(term(steps, reach, side))
            cell, values = self.tessellation.slices(m), reduce(np.add.outer, terms)
            np.minimum(values, total[cell], out=values, where=filled[cell])
            total[cell], filled[cell] = values, True
        if not exact:
            note_floats()
        return total

    @property
    def _power(self) -> int:
        return 2 * self.tessellation.active.k - 1

    @property
    def antiprojections(self) -> Floats:
        """ṽ of Lemma 5.10."""
        return np.sqrt(self._sum_over_axes(lambda j, _, n: (j / n) ** self._power, exact=False))

    @property
    def squared_antiprojections(self) -> Array:
        """ṽ² as exact Fractions."""
        return self._sum_over_axes(
            lambda j, _, n: (j.astype(object) * Fraction(1, n)) ** self._power, exact=True
        )

    @property
    def weights(self) -> Floats:
        """v of equation (2)."""
        active = self.tessellation.active

        def term(steps: Integers, reach: Integers, side: int) -> Floats:
            # Only correctly rounded operations, so that the error is known: see ``Weights``.
            return math.prod([steps / reach] * (active.k - 1), start=np.sqrt(steps / reach))

        return self._sum_over_axes(term, exact=False) / (active.d * self.constant)

    @property
    def exact_weights(self) -> Array:
        """v as sympy numbers. C counts as the double that ``constant`` holds."""

        def term(steps: Integers, reach: Integers, side: int) -> Array:
            shares = map(sp.Rational, steps.tolist(), reach.tolist())
            return np.array([share ** sp.Rational(self._power, 2) for share in shares])

        divisor = self.tessellation.active.d * sp.Rational(self.constant)
        return self._sum_over_axes(term, exact=True) / divisor

    @property
    def inverse_scaling_factor(self) -> float:
        """γ̃ as it stands below equation (2)."""
        note_floats()
        active = self.tessellation.active
        longest = self.tessellation.distances.max(axis=(0, 2)) / active.shape
        return self.constant * active.d * math.sqrt(np.sum(longest**self._power))

    @property
    def squared_inverse_scaling_factor(self) -> Fraction:
        """γ̃² as an exact Fraction. C counts as the double that ``constant`` holds."""
        active = self.tessellation.active
        longest = self.tessellation.distances.max(axis=(0, 2)).tolist()
        total = sum(share**self._power for share in map(Fraction, longest, active.shape))
        return (Fraction(self.constant) * active.d) ** 2 * total

    @cached_property
    def _truth(self) -> Floats:
        return antiprojections(self.tessellation.active)

    def table(self) -> Table:
        bound, truth = self.antiprojections, self._truth
        ratios = truth[bound > 0] / bound[bound > 0]
        tightest = ratios.argmax()
        pairs = {
            "γ̃": (truth.max(), self.inverse_scaling_factor),
            "longest antiprojection": (truth.max(), bound.max()),
            "antiprojection, where the bound is tightest": (
                truth[bound > 0][tightest],
                bound[bound > 0][tightest],
            ),
            "mean noise weight": (truth.mean() / truth.max(), self.weights.mean()),
        }
        rows = [(name, a, b, b / a) for name, (a, b) in pairs.items()]
        return Table(repr(self), ["", "exact", "paper", "paper / exact"], rows)

    def __repr__(self) -> str:
        return f"PaperBounds({self.tessellation.active!r}, C={self.constant:.6g})"


def paper_bounds(active: ActiveSet | Tessellation, constant: float = 1) -> PaperBounds:
    """ṽ, v and γ̃ of Section 5.5, with the constant C ≥ 1 of equation (2).

    The default C = 1 is the least that the profiles allow.

    >>> paper_bounds(ActiveSet((8,), 1, [3])).antiprojections.round(3)
    array([0.612, 0.5  , 0.354, 0.   , 0.354, 0.5  , 0.612])
    """
    if real(constant, "the constant C") < 1:
        raise InputError(f"the constant C must be at least 1, got {constant}")
    return PaperBounds(as_tessellation(active), float(constant))
