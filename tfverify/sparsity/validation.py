"""Checking a tensor against Definition 5.8."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from tfverify._support.inputs import InputError, real
from tfverify._support.tables import Table, Tabulated
from tfverify.geometry.active_set import ActiveSet, point_name, require_active_set
from tfverify.geometry.bounds import paper_bounds
from tfverify.sparsity.constraints import checked_signs, pinned_values, resolve_weights
from tfverify.sparsity.interpolation import InterpolatingTensor
from tfverify.tensors.arrays import as_floats


@dataclass(frozen=True, repr=False)
class Validation(Tabulated):
    """A floating-point check. ``position`` is the entry that is furthest off, if any is."""

    position: tuple[int, ...] | None
    counterexample: str | None
    tolerance: float

    @property
    def holds(self) -> bool:
        return self.position is None

    def __bool__(self) -> bool:
        return self.holds

    def table(self) -> Table:
        return Table("Definition 5.8", [], [[self._outcome()]])

    def _outcome(self) -> str:
        return f"fails {self.counterexample}" if self.position else f"holds to {self.tolerance:g}"

    def __repr__(self) -> str:
        return f"Validation({self._outcome()})"


def validate_interpolating_tensor(
    w: Any,
    active: ActiveSet | None = None,
    signs: Any = None,
    weights: Any = "paper",
    *,
    tolerance: float = 1e-14,
) -> Validation:
    """Does w equal the signs on S̃, and is |w| ≤ 1 − v elsewhere (Definition 5.8)?

    A result of ``interpolating_tensor`` brings its own set, signs and tessellation.

    >>> validate_interpolating_tensor([0, 0.5, 1, 0, 0], ActiveSet((6,), 1, [2]), [1])
    Validation(fails at position 1: |w| = 0.5 exceeds 1 − v = 0.292893)
    """
    if isinstance(w, InterpolatingTensor) and active is None:
        active, signs = w.active, w.signs if signs is None else signs
        paper = isinstance(weights, str) and weights == "paper"
        weights = paper_bounds(w.tessellation) if paper else weights
    active, values = require_active_set(active), as_floats(w, "w")
    if values.shape != active.position_shape:
        raise InputError(f"w must have shape {active.position_shape}, got {values.shape}")
    pinned = pinned_values(active, checked_signs(active, signs), blocks=True)
    room = resolve_weights(active, weights).most_room
    excess = np.where(pinned != 0, np.abs(values - pinned), np.abs(values) - room)
    at = tuple(map(int, np.unravel_index(excess.argmax(), excess.shape)))
    if excess[at] <= real(tolerance, "tolerance"):
        return Validation(None, None, tolerance)
    if pinned[at]:
        fault = f"w = {values[at]:.6g} is not the sign {pinned[at]:+.0f}"
    else:
        fault = f"|w| = {abs(values[at]):.6g} exceeds 1 − v = {room[at]:.6g}"
    return Validation(at, f"at position {point_name(at)}: {fault}", tolerance)
