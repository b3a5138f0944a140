"""Rigorous values of the two witnesses, in ball arithmetic. The solver is never trusted."""

import math
from contextlib import AbstractContextManager
from typing import Any

import numpy as np
from flint import arb

from tfverify._support.inputs import InputError
from tfverify._support.precision import precision
from tfverify.tensors.arrays import Array, Floats, entrywise
from tfverify.tensors.dictionaries import integrate
from tfverify.tensors.differences import unscaled_adjoint

_END_BITS = 128


def enough_precision(n: int, k: int) -> AbstractContextManager[Any]:
    """Differences of order k cancel about k·log₂ n bits."""
    return precision(192 + 2 * k * (n.bit_length() + 4))


def rounded_up(ball: arb) -> float:
    """A double that no point of the ball exceeds."""
    if ball.is_zero():  # a ball that only contains zero is neither == 0 nor != 0
        return 0.0
    with precision(_END_BITS):
        value = math.nextafter(float(ball.upper()), math.inf)
    if not math.isfinite(value):
        raise InputError("the value overflows a double at this size and order")
    return value


def rounded_down(ball: arb) -> float:
    """A double at or below a value in the ball, which is known not to be negative."""
    with precision(_END_BITS):
        return math.nextafter(float(ball.lower()), 0) if ball > 0 else 0.0


def squared_length(balls: Array) -> arb:
    return sum((ball * ball for ball in balls.flat), arb(0))


def adjoint_balls(w: Floats, correction: Floats, k: int) -> Array:
    """Δ′(w + correction)."""
    balls = entrywise(arb, w)
    return unscaled_adjoint(balls + correction.astype(object) if correction.any() else balls, k)


def value_of_tensor(w: Floats, correction: Floats, n: int, k: int) -> float:
    """An upper bound on n‖D′w‖²."""
    with enough_precision(n, k):
        return rounded_up(squared_length(adjoint_balls(w, correction, k)) * n ** (2 * k - 1))


def value_of_signal(coefficients: Floats, pinned: Floats, room: Floats, n: int, k: int) -> float:
    """A lower bound on the squared quotient of Definition 5.7, at the f with D f = coefficients."""
    with enough_precision(n, k):
        at = np.nonzero(coefficients)
        prices = np.where(pinned[at] != 0, pinned[at], -room[at] * np.sign(coefficients[at]))
        gain = sum((arb(p) * b for p, b in zip(prices, coefficients[at], strict=True)), arb(0))
        if not gain > 0:
            return 0.0
        f = entrywise(arb, coefficients)
        for axis in range(f.ndim):
            f = integrate(f, k, axis)
        return rounded_down(gain * gain * n ** (2 * k - 1) / squared_length(f))
