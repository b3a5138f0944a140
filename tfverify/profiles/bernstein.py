"""The sign of a rational polynomial on [0, 1], decided exactly.

Non-negative Bernstein coefficients prove non-negativity after one Taylor shift, which is far
cheaper than a Sturm sequence. Bisection makes the test complete, but it would never end at a
double root, so squared factors are divided out first.
"""

from collections import deque

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly


def bernstein_weights(polynomial: fmpq_poly, raised_by: int = 0) -> list[fmpz]:
    """Integers c_i with polynomial = Σ c_i s^i (1 − s)^(n − i) / polynomial.denom().

    n is the degree plus ``raised_by``.

    >>> bernstein_weights(fmpq_poly([1, 0, -1]))
    [1, 2, 0]
    """
    coefficients = polynomial.numer().coeffs() + [0] * raised_by
    shifted = fmpz_poly(coefficients[::-1])(fmpz_poly([1, 1]))
    return [shifted[i] for i in reversed(range(len(coefficients)))]


def has_nonnegative_weights(polynomial: fmpq_poly) -> bool:
    return all(weight >= 0 for weight in bernstein_weights(polynomial))


def negative_point(polynomial: fmpq_poly) -> fmpq | None:
    """A rational in (0, 1) where the polynomial is negative, or None if there is none.

    >>> s = fmpq_poly([0, 1])
    >>> negative_point((3 * s - 1) ** 2) is None
    True
    >>> negative_point((3 * s - 1) ** 2 - fmpq(1, 100))
    5/16
    """
    if has_nonnegative_weights(polynomial):
        return None
    odd = _odd_part(polynomial)
    intervals = deque([(fmpq(0), fmpq(1))])
    while intervals:
        start, width = intervals.popleft()
        if has_nonnegative_weights(odd(fmpq_poly([start, width]))):
            continue
        half = width / 2
        point = start + half
        if odd(point) < 0:
            # The point may be a root of a squared factor. Its close neighbours are not.
            step = fmpq(0)
            while polynomial(point + step) >= 0:
                step = (step or half) / 2
            return point + step
        intervals += [(start, half), (point, half)]
    return None


def _odd_part(polynomial: fmpq_poly) -> fmpq_poly:
    """The square-free polynomial that has the same sign wherever neither vanishes."""
    content, factors = polynomial.factor_squarefree()
    odd = fmpq_poly([content])
    for factor, multiplicity in factors:
        if multiplicity % 2:
            odd *= factor
    return odd
