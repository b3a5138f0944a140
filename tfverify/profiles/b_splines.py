"""A quick proof that a whole spline is non-negative: none of its B-spline coefficients is negative.

B-splines are non-negative by their recurrence, whatever the knots. Integrating a combination of
them takes one running sum, so the coefficients cost O(k²) products of a long integer with a short
one. Bernstein coefficients cost as much for each piece.
"""

from collections.abc import Sequence
from itertools import accumulate
from math import comb

from flint import fmpq

from tfverify.profiles.spline import Terms, as_integers

_MOST_TERMS = 2


def is_plainly_nonnegative(knots: Sequence[fmpq], jumps: Sequence[Terms]) -> bool:
    """True shows Σ c·(knot − x)₊^power ≥ 0 from knots[0] on. False shows nothing.

    >>> knots = [fmpq(0), fmpq(1), fmpq(2)]
    >>> [is_plainly_nonnegative(knots, [((1, fmpq(c)),), ((1, fmpq(1)),)]) for c in (-2, -3)]
    [True, False]
    """
    powers = [power for terms in jumps for power, _ in terms]
    if not powers:
        return True
    degree = max(powers)
    copies = degree - min(powers) + 1
    return copies <= _MOST_TERMS and min(_coefficients(knots, jumps, degree, copies)) >= 0


def _coefficients(
    knots: Sequence[fmpq], jumps: Sequence[Terms], degree: int, copies: int
) -> list[int]:
    """Up to one positive factor, for the B-splines by their last knot, from the right.

    Each knot is repeated ``copies`` times, and the first one as often as needed. Step m has the
    coefficients of derivative degree − m, with its sign (−1)^(degree − m) taken out.
    """
    places, unit = as_integers(knots)
    ends = [place for place in reversed(places[1:]) for _ in range(copies)]
    starts = ends + [places[0]] * degree
    steps, _ = as_integers(
        [
            dict(terms).get(degree - m, fmpq(0)) * unit**m / comb(degree, m)
            for m in range(copies)
            for terms in reversed(jumps)
        ]
    )
    row = [0] * len(ends)
    for m in range(degree + 1):
        row = [c * (end - start) for c, end, start in zip(row, ends, starts[m:], strict=False)]
        if m < copies:  # this derivative steps at the knots
            for at, step in enumerate(steps[m * len(jumps) : (m + 1) * len(jumps)]):
                row[at * copies] += step
        row = list(accumulate(row))
    return row
