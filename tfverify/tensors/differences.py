"""The operator D^k (Definition 2.1), its adjoint and Vitali total variation."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tfverify._support.inputs import InputError, integer
from tfverify.tensors.arrays import Array, as_tensor, checked_order, for_user, require_size


def unscaled_difference(f: Array, k: int) -> Array:
    """Δ^k along every axis."""
    for axis in range(f.ndim):
        f = np.diff(f, k, axis=axis)
    return f


def unscaled_adjoint(w: Array, k: int) -> Array:
    """(Δ^k)′ along every axis."""
    for axis in range(w.ndim):
        zeros = np.zeros_like(w, shape=[k if i == axis else n for i, n in enumerate(w.shape)])
        w = (-1) ** k * np.diff(w, k, axis=axis, prepend=zeros, append=zeros)
    return w


def scale_factor(n: int, power: int, exact: bool = False) -> Any:
    """n^power, as an integer or as a double."""
    if exact:
        return n**power
    if power * math.log2(n) > 1000:
        raise InputError(f"n^{power} with n = {n} overflows a double: use a smaller k")
    return float(n**power)


def difference(f: ArrayLike, k: int, *, exact: bool = False) -> Array:
    """D^k f: differences of order k along every axis, times n^(k − 1) (Definition 2.1).

    Here and in the other tensor functions, Fractions or ``exact=True`` give Fractions.

    >>> difference([1, 4, 9, 16], 2)
    array([8., 8.])
    """
    tensor = as_tensor(f, "f", exact)
    k = checked_order(tensor.shape, k)
    scale = scale_factor(tensor.size, k - 1, tensor.dtype == object)
    return for_user(unscaled_difference(tensor, k) * scale)


def difference_adjoint(w: ArrayLike, k: int, *, exact: bool = False) -> Array:
    """(D^k)′w, which is longer than w by k on every axis (Lemma 5.9).

    >>> difference_adjoint([1, 3], 1)
    array([-1., -2.,  3.])
    """
    tensor, k = as_tensor(w, "w", exact), integer(k, "k")
    shape = [side + k for side in tensor.shape]
    require_size(shape, "the adjoint")
    scale = scale_factor(math.prod(shape), k - 1, tensor.dtype == object)
    return for_user(unscaled_adjoint(tensor, k) * scale)


def vitali_tv(f: ArrayLike, k: int, *, exact: bool = False) -> Any:
    """TV_k(f) = ‖D^k f‖₁ (Definition 2.2).

    Differencing magnifies rounding by n^(k − 1). For a fit, sum its coefficients instead.

    >>> vitali_tv([[0, 0], [0, 3]], 1)
    3.0
    """
    total = np.abs(difference(f, k, exact=exact)).sum()
    return float(total) if isinstance(total, np.floating) else total
