"""Δ^k, its pseudoinverse X and their adjoints, to about 32 digits.

A precise tensor is an array whose first axis holds the high and the low parts. These are the
operators of ``tfverify.tensors``, compiled.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from tfverify.solver.double_double import Pair, add, divide, multiply, square_root, subtract
from tfverify.solver.jit import compiled, interruptible
from tfverify.tensors.arrays import Floats, require_size


def lift(values: Floats) -> Floats:
    pairs = np.zeros((2, *values.shape))
    pairs[0] = values
    return pairs


def combine(a: Floats, factor: Pair, b: Floats) -> Floats:
    """a + factor·b."""
    return _combine(a.reshape(2, -1), factor, b.reshape(2, -1)).reshape(a.shape)


def project(f: Floats, k: int) -> Floats:
    """The projection on N⊥. It overwrites its argument."""
    return _along_axes(f, lambda lines: _project(lines, _polynomials(lines.shape[2], k)))


def synthesize(beta: Floats, k: int, axes: int | None = None) -> Floats:
    """Xβ."""
    return _along_axes(
        beta,
        lambda lines: _project(_integrate(lines, k), _polynomials(lines.shape[2] + k, k)),
        axes,
    )


def correlate(residual: Floats, k: int, axes: int | None = None) -> Floats:
    """X′r, for r in N⊥."""
    return _along_axes(residual, lambda lines: _integrate_adjoint(lines, k), axes)


def difference(f: Floats, k: int) -> Floats:
    return _along_axes(f, lambda lines: _difference(lines.copy(), k, 1.0))


def adjoint(u: Floats, k: int) -> Floats:
    def pad_and_difference(lines: Floats) -> Floats:
        padded = np.zeros((2, lines.shape[1], lines.shape[2] + 2 * k, lines.shape[3]))
        padded[:, :, k:-k] = lines
        return _difference(padded, k, -1.0)

    return _along_axes(u, pad_and_difference)


def _along_axes(pairs: Floats, step: Callable[[Floats], Floats], axes: int | None = None) -> Floats:
    """Apply a step to each of the first ``axes`` axes, seen as (part, before, axis, after)."""
    shape = list(pairs.shape[1:])
    for axis in range(axes or len(shape)):
        lines = np.ascontiguousarray(pairs).reshape(2, math.prod(shape[:axis]), shape[axis], -1)
        with interruptible():
            pairs = step(lines)
        shape[axis] = pairs.shape[2]
    return np.ascontiguousarray(pairs).reshape(2, *shape)


@lru_cache(maxsize=4)
def _polynomials(n: int, k: int) -> Floats:
    require_size((2, n, k), "the polynomial basis", 2**28)
    return _orthonormal_polynomials(n, k)


@compiled
def _orthonormal_polynomials(n: int, k: int) -> Floats:
    """Gram's polynomials by their three-term recurrence."""
    basis = np.zeros((k, 2, n))
    constant = divide((1.0, 0.0), square_root((float(n), 0.0)))
    basis[0, 0, :], basis[0, 1, :] = constant[0], constant[1]
    previous = (0.0, 0.0)
    for m in range(1, k):
        top = multiply((float(m * m * (n - m)), 0.0), (float(n + m), 0.0))
        link = square_root(divide(top, (4.0 * (4 * m * m - 1), 0.0)))
        inverse = divide((1.0, 0.0), link)
        new, last, older = basis[m], basis[m - 1], basis[max(m - 2, 0)]
        for j in range(n):
            raised = multiply((j - (n - 1) / 2, 0.0), (last[0, j], last[1, j]))
            value = subtract(raised, multiply(previous, (older[0, j], older[1, j])))
            new[0, j], new[1, j] = multiply(value, inverse)
        previous = link
    return basis


@compiled
def _combine(a: Floats, factor: Pair, b: Floats) -> Floats:
    out = np.empty_like(a)
    for j in range(a.shape[1]):
        out[0, j], out[1, j] = add((a[0, j], a[1, j]), multiply(factor, (b[0, j], b[1, j])))
    return out


@compiled
def _project(f: Floats, basis: Floats) -> Floats:
    _, before, n, after = f.shape
    lanes = 64 if after == 1 else after  # partial sums side by side, so that the loops vectorise
    high, low = np.empty(lanes), np.empty(lanes)
    for o in range(before):
        f0, f1 = f[0, o].ravel(), f[1, o].ravel()
        for degree in range(len(basis)):
            q0, q1 = basis[degree, 0], basis[degree, 1]
            high[:], low[:] = 0.0, 0.0
            if after == 1:
                _project_line(f0, f1, q0, q1, high, low)
                continue
            for j in range(n):
                q, a, b = (q0[j], q1[j]), f0[j * after :], f1[j * after :]
                for i in range(after):
                    high[i], low[i] = add((high[i], low[i]), multiply(q, (a[i], b[i])))
            for j in range(n):
                q, a, b = (q0[j], q1[j]), f0[j * after :], f1[j * after :]
                for i in range(after):
                    a[i], b[i] = subtract((a[i], b[i]), multiply(q, (high[i], low[i])))
    return f


@compiled
def _project_line(
    f0: Floats, f1: Floats, q0: Floats, q1: Floats, high: Floats, low: Floats
) -> None:
    n, lanes = len(f0), 16 if len(f0) < 1024 else len(high)
    for start in range(0, n, lanes):
        a, b, c, d = f0[start:], f1[start:], q0[start:], q1[start:]
        for i in range(min(lanes, n - start)):
            high[i], low[i] = add((high[i], low[i]), multiply((c[i], d[i]), (a[i], b[i])))
    weight = (0.0, 0.0)
    for i in range(lanes):
        weight = add(weight, (high[i], low[i]))
    for j in range(n):
        f0[j], f1[j] = subtract((f0[j], f1[j]), multiply(weight, (q0[j], q1[j])))


@compiled
def _cumulate(
    source: Floats, first: int, target: Floats, to: int, count: int, step: int, k: int, sign: float
) -> None:
    """k running sums over ``count`` entries of the axis, in the direction ``step``."""
    _, before, _, after = source.shape
    sums = np.empty((after, k, 2))
    for o in range(before):
        sums[:] = 0.0
        for j in range(count):
            read, write = first + step * j, to + step * j
            for i in range(after):
                value = (source[0, o, read, i], source[1, o, read, i])
                for order in range(k):
                    value = add(value, (sums[i, order, 0], sums[i, order, 1]))
                    sums[i, order, 0], sums[i, order, 1] = value
                target[0, o, write, i], target[1, o, write, i] = sign * value[0], sign * value[1]


@compiled
def _integrate(beta: Floats, k: int) -> Floats:
    _, before, count, after = beta.shape
    half = count // 2
    f = np.zeros((2, before, count + k, after))
    _cumulate(beta, half - 1, f, half - 1, half, -1, k, (-1.0) ** k)
    _cumulate(beta, half, f, half + k, count - half, 1, k, 1.0)
    return f


@compiled
def _integrate_adjoint(r: Floats, k: int) -> Floats:
    _, before, n, after = r.shape
    count = n - k
    u = np.empty((2, before, count, after))
    _cumulate(r, 0, u, 0, count // 2, 1, k, (-1.0) ** k)
    _cumulate(r, n - 1, u, count - 1, count - count // 2, -1, k, 1.0)
    return u


@compiled
def _difference(f: Floats, k: int, sign: float) -> Floats:
    _, before, n, after = f.shape
    for o in range(before):
        a, b = f[0, o].ravel(), f[1, o].ravel()
        ahead, ahead_low = a[after:], b[after:]
        for order in range(1, k + 1):
            for j in range((n - order) * after):
                high, low = subtract((ahead[j], ahead_low[j]), (a[j], b[j]))
                a[j], b[j] = sign * high, sign * low
    return f[:, :, : n - k]
