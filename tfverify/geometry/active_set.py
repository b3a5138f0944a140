"""Active sets and their enlargement (Sections 2.3 and 5)."""

import math
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tfverify._support.inputs import InputError, shown
from tfverify._support.tables import Table, Tabulated
from tfverify.tensors.arrays import (
    Integers,
    Shape,
    checked_order,
    checked_shape,
    frozen,
    position_shape,
    require_size,
)


@dataclass(frozen=True, init=False, repr=False, eq=False)
class ActiveSet(Tabulated):
    """Jump locations, as 0-based positions in the array D^k f. They keep the order given.

    ``shape`` is that of f. The paper's index of a position is position + k + 1.

    >>> S = ActiveSet((10,), 2, [3, 7])
    >>> S.enlarged.ravel()
    array([3, 4, 7])
    """

    shape: Shape
    k: int

    def __init__(self, shape: Any, k: int, points: Any) -> None:
        self._set_shape(shape, k)
        self.__dict__["points"] = _checked_points(points, self.position_shape)

    def _set_shape(self, shape: Any, k: int) -> None:
        object.__setattr__(self, "shape", checked_shape(shape))
        object.__setattr__(self, "k", checked_order(self.shape, k))

    @property
    def d(self) -> int:
        return len(self.shape)

    @property
    def n(self) -> int:
        return math.prod(self.shape)

    @property
    def position_shape(self) -> Shape:
        """The shape of D^k f."""
        return position_shape(self.shape, self.k)

    @cached_property
    def points(self) -> Integers:
        """S, as an array of shape (s, d)."""
        raise NotImplementedError  # set by the constructor; grids build it on first use

    @property
    def size(self) -> int:
        """s, the number of jumps."""
        return len(self.points)

    @cached_property
    def enlarged(self) -> Integers:
        """S̃, sorted: the block of k^d positions that starts at each jump, cut at the border."""
        require_size((self.size, self.k**self.d, self.d), "the enlarged set")
        offsets = np.indices((self.k,) * self.d).reshape(self.d, -1).T
        blocks = (self.points[:, None] + offsets).reshape(-1, self.d)
        rows, repeated = _sorted_rows(blocks[(blocks < self.position_shape).all(axis=1)])
        return frozen(rows[~repeated])

    @property
    def enlarged_size(self) -> int:
        """s̃."""
        return len(self.enlarged)

    def enlarged_mask(self) -> NDArray[np.bool_]:
        """True on S̃, in an array of the shape of D^k f."""
        require_size(self.position_shape, "the mask")
        mask = np.zeros(self.position_shape, dtype=bool)
        mask[tuple(self.enlarged.T)] = True
        return mask

    def table(self) -> Table:
        return Table(repr(self), [f"axis {axis}" for axis in range(self.d)], self.points)

    def __repr__(self) -> str:
        listed = self.points[:, 0] if self.d == 1 else self.points
        jumps = listed.tolist() if self.size <= 4 else f"{self.size} jumps"
        return f"ActiveSet({self.shape}, k={self.k}, {jumps})"


def require_active_set(value: Any) -> ActiveSet:
    if not isinstance(value, ActiveSet):
        raise InputError(f"expected an ActiveSet, got {shown(value)}")
    return value


def point_name(point: Any) -> str:
    coordinates = tuple(map(int, point))
    return str(coordinates[0] if len(coordinates) == 1 else coordinates)


def integer_array(values: Any, name: str) -> Integers:
    try:
        array = np.array(sorted(values) if isinstance(values, set | frozenset) else values)
    except ValueError:
        raise InputError(f"{name} must all have the same number of coordinates") from None
    if array.dtype == object and all(
        isinstance(v, Integral) and abs(int(v)) < 2**62 for v in array.flat
    ):
        array = array.astype(np.int64)
    if array.size and array.dtype.kind not in "iu":
        raise InputError(f"{name} must be integers within range, got {shown(values)}")
    return array.astype(np.int64)


def _checked_points(values: Any, limits: Shape) -> Integers:
    points, d = integer_array(values, "the points"), len(limits)
    if points.size == 0 or (d == 1 and points.ndim == 1):
        points = points.reshape(-1, d)
    if points.ndim != 2 or points.shape[1] != d:
        raise InputError(f"the points must be a list of {d}-tuples, got shape {points.shape}")
    outside = ((points < 0) | (points >= limits)).any(axis=1)
    if outside.any():
        raise InputError(
            f"the point {point_name(points[outside][0])} is out of range: positions run from 0 "
            f"to {point_name(np.subtract(limits, 1))}, the indices of D^k f"
        )
    rows, repeated = _sorted_rows(points)
    if repeated.any():
        raise InputError(f"the point {point_name(rows[repeated][0])} is a duplicate")
    return frozen(points)


def _sorted_rows(points: Integers) -> tuple[Integers, NDArray[np.bool_]]:
    """The rows in order, and which repeat the one before. np.unique is many times slower."""
    rows = points[np.lexsort(points.T[::-1])]
    return rows, np.asarray(~np.diff(rows, axis=0, prepend=-1).any(axis=1))
