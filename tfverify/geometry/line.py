"""Squared antiprojections in one dimension, in O(n).

The atoms' Gram matrix is (DD′)⁻¹, so the squared antiprojections are the diagonal of the inverse
of DD′ restricted to the positions outside S̃. A block of k positions cuts that banded matrix in
two, which leaves one Toeplitz matrix per free run. The first column x of its inverse is a product
of binomials, and the Gohberg–Semencul formula gives the diagonal from x.
"""

from itertools import pairwise
from math import comb, prod

import numpy as np
from flint import fmpq

from tfverify.tensors.arrays import Array, Integers, entrywise

_CHUNK = 2**15  # keeps the temporaries in the cache


def run_diagonal(length: int, side: int, k: int, exact: bool, out: Array | None = None) -> Array:
    """‖Aφ̃‖²/n on a run of free positions."""
    out = np.empty(length, dtype=object if exact else float) if out is None else out
    one = fmpq(1) if exact else 1.0

    def column(p: Array) -> Array:
        """x_p/x_1, divided by side^(k − 1) factor by factor so that nothing overflows."""
        x = (length + 1 - p) / length
        for i in range(1, k):
            x *= (p + (i - 1)) * (length + 1 + i - p) / (one * i * side * (length + i))
        return x

    first = prod((one * (length + i) / (length + k + i) for i in range(k)), start=one / side)
    half, carried = (length + 1) // 2, 0 * one
    for start in range(0, half, _CHUNK):
        stop = min(start + _CHUNK, half)
        numbers = np.arange(start + 1, stop + 1)
        p = entrywise(fmpq, numbers.astype(object)) if exact else numbers.astype(float)
        near, far = column(p), column(length + 2 - p)
        out[start:stop] = carried + np.cumsum((near - far) * (near + far)) * first
        carried = out[stop - 1]
    out[half:] = out[: length - half][::-1]
    return out


def free_runs(side: int, k: int, jumps: Integers) -> tuple[Integers, Integers]:
    """The starts and lengths of the runs between the blocks of the sorted jumps."""
    starts = np.concatenate([[0], jumps + k])
    lengths = np.concatenate([jumps, [side - k]]) - starts
    return starts[lengths > 0], lengths[lengths > 0]


def squared_on_line(side: int, k: int, jumps: Integers, exact: bool) -> Array:
    squares = np.full(side - k, fmpq(0)) if exact else np.zeros(side - k)
    starts, lengths = free_runs(side, k, jumps)
    for length in map(int, np.unique(lengths)):
        first, *others = starts[lengths == length]
        run = run_diagonal(length, side, k, exact, out=squares[first : first + length])
        if length > len(others):
            for start in others:
                squares[start : start + length] = run
        else:
            squares[np.add.outer(others, np.arange(length))] = run
    return squares


def largest_on_a_run(length: int, side: int, k: int) -> fmpq:
    """The middle entry of ``run_diagonal``, which is its largest, for a run of any length.

    It is a sum of a polynomial in p, so Newton's forward differences give it from a few terms.
    """

    def term(p: int) -> int:
        near, far = (comb(q + k - 2, k - 1) * comb(length - q + k, k) for q in (p, length + 2 - p))
        return near * near - far * far

    half, total = (length + 1) // 2, 0
    differences = list(map(term, range(1, min(half, 4 * k - 1) + 1)))
    for order in range(len(differences)):
        total += differences[0] * comb(half, order + 1)
        differences = [b - a for a, b in pairwise(differences)]
    unit = comb(length + k - 1, k) * comb(length + 2 * k - 1, k)
    return fmpq(total, unit * side ** (2 * k - 1))
