"""Squared antiprojections for nested grids, with no linear algebra.

On an axis the levels span nested spaces, so an atom's squared length splits into the energy first
captured by each level and the energy never captured. The squared antiprojection is the sum of the
products of those energies over the tuples of levels outside the grid. No term is negative, so
nothing cancels.
"""

import numpy as np

from tfverify._support.blas import one_blas_thread
from tfverify.geometry.line import squared_on_line
from tfverify.geometry.nested_grid import NestedGrid
from tfverify.tensors.arrays import Array, require_size

MAX_RESIDUALS = 2**24


def residuals(grid: NestedGrid, axis: int, exact: bool) -> Array:
    """For each position, its squared antiprojection with no jump and then with each level."""
    levels = [np.zeros(0, dtype=np.int64), *grid.levels[axis]]
    require_size((grid.shape[axis], len(levels)), f"the energies on axis {axis}", MAX_RESIDUALS)
    columns = [squared_on_line(grid.shape[axis], grid.k, level, exact) for level in levels]
    return np.stack(columns, axis=-1)


def energies(residual: Array) -> Array:
    """What each level captures first, and last what none does."""
    captured = residual.copy()
    captured[..., :-1] -= residual[..., 1:]
    return captured


def outside(grid: NestedGrid) -> Array:
    """1 for the tuples of levels, "never" included, whose energy the grid misses."""
    return np.pad(~grid._included, (0, 1), constant_values=True).astype(np.int8)


@one_blas_thread()
def squared_on_grid(grid: NestedGrid, exact: bool) -> Array:
    squares = outside(grid).astype(object if exact else float)
    for axis in range(grid.d):
        squares = np.tensordot(squares, energies(residuals(grid, axis, exact)), axes=(0, 1))
    return squares
