"""Antiprojections, γ̃ and noise weights (Definitions 5.3 to 5.5), by the best method for the set."""

import math

import numpy as np

from tfverify._support.floats import note_floats
from tfverify._support.inputs import InputError
from tfverify.geometry.active_set import ActiveSet, require_active_set
from tfverify.geometry.line import free_runs, run_diagonal, squared_on_line
from tfverify.geometry.nested import squared_on_grid
from tfverify.geometry.nested_grid import NestedGrid
from tfverify.geometry.nested_maximum import largest_square
from tfverify.geometry.scattered import squared_for_any_set
from tfverify.tensors.arrays import (
    MAX_ENTRIES,
    MAX_EXACT_ENTRIES,
    Array,
    Floats,
    for_user,
    require_size,
)

_SMALLEST_SQUARE = 1e-290


def squared_antiprojections(active: ActiveSet, *, exact: bool = False) -> Array:
    """‖Aφ̃_j‖²/n for every position j, as floats or as exact Fractions.

    >>> squared_antiprojections(ActiveSet((4,), 1, [0]), exact=True).tolist()
    [Fraction(0, 1), Fraction(1, 6), Fraction(1, 6)]
    """
    limit = MAX_EXACT_ENTRIES if exact else MAX_ENTRIES
    require_size(require_active_set(active).position_shape, "the antiprojections", limit)
    if active.d == 1:
        squares = squared_on_line(active.n, active.k, np.sort(active.points[:, 0]), exact)
    elif grid := _as_grid(active):
        squares = squared_on_grid(grid, exact)
    else:
        squares = squared_for_any_set(active, exact)
    if not exact:
        note_floats()
        _require_no_underflow(int(np.sum(squares < _SMALLEST_SQUARE)) <= active.enlarged_size)
    return for_user(squares)


def antiprojections(active: ActiveSet) -> Floats:
    """‖Aφ̃_j‖₂/√n for every position j: the least ṽ that Definition 5.3 allows.

    A removes from an atom its projection on the atoms of the enlarged set.

    >>> antiprojections(ActiveSet((8,), 1, [3])).round(3)
    array([0.306, 0.354, 0.306, 0.   , 0.306, 0.354, 0.306])
    """
    squares = squared_antiprojections(active)
    return np.sqrt(squares, out=squares)


def inverse_scaling_factor(active: ActiveSet) -> float:
    """γ̃, the longest antiprojection (Definition 5.4). For a grid no tensor is built.

    >>> round(inverse_scaling_factor(ActiveSet((8,), 1, [3])), 3)
    0.354
    """
    note_floats()
    if require_active_set(active).enlarged_size == math.prod(active.position_shape):
        return 0.0
    if active.d == 1:
        longest = int(free_runs(active.n, active.k, np.sort(active.points[:, 0]))[1].max())
        require_size([longest], "the longest run")
        square = run_diagonal(longest, active.n, active.k, exact=False).max()
    elif grid := _as_grid(active):
        square = largest_square(grid)
    else:
        square = squared_antiprojections(active).max()
    _require_no_underflow(square >= _SMALLEST_SQUARE)
    return math.sqrt(square)


def noise_weights(active: ActiveSet) -> Floats:
    """The antiprojections divided by γ̃: the least weights v that Definition 5.5 allows.

    >>> noise_weights(ActiveSet((8,), 1, [3])).round(3)
    array([0.866, 1.   , 0.866, 0.   , 0.866, 1.   , 0.866])
    """
    lengths = antiprojections(active)
    return lengths / (lengths.max() or 1)


def guaranteed_squares(active: ActiveSet) -> Floats:
    """Squared antiprojections rounded from exact values or tight balls: right to 2⁻⁵¹."""
    scattered = active.d > 1 and not _as_grid(active)
    squares = squared_antiprojections(active, exact=not scattered).astype(float)
    _require_no_underflow(int(np.sum(squares < _SMALLEST_SQUARE)) <= active.enlarged_size)
    return squares


def _as_grid(active: ActiveSet) -> NestedGrid | None:
    """The set as a nested grid, if it is one or is a product."""
    if isinstance(active, NestedGrid):
        return active
    axes = [np.unique(column) for column in active.points.T]
    if math.prod(map(len, axes)) != active.size:
        return None
    return NestedGrid(active.shape, active.k, [[axis] for axis in axes], [(0,) * active.d])


def _require_no_underflow(condition: bool) -> None:
    if not condition:
        raise InputError(
            "the squared antiprojections underflow a double at this size and order: "
            "use squared_antiprojections(S, exact=True)"
        )
