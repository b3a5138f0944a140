"""Choosing λ by Stein's unbiased risk estimate, and estimating σ."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from tfverify._support.progress import Advance
from tfverify.solver.estimator.fitting import Estimator
from tfverify.solver.estimator.results import Fit
from tfverify.tensors.arrays import as_floats, checked_order
from tfverify.tensors.differences import unscaled_difference

PATH_TOLERANCE = 1e-6
_MAX_STEPS = 80
_MANY_JUMPS = 500


def estimate_sigma(y: ArrayLike, k: int) -> tuple[float, bool]:
    """σ from the median size of the total differences, and whether that estimate has collapsed.

    A few jumps do not move the median. Differences of order at least 2 are used where the sides
    allow, so that slopes do not count.

    >>> noise = np.random.default_rng(0).standard_normal(10_000)
    >>> sigma, collapsed = estimate_sigma(np.arange(10_000) + 3 * noise, 1)
    >>> round(sigma, 1), collapsed
    (3.0, False)
    """
    values = as_floats(y, "y")
    order = min(max(checked_order(values.shape, k), 2), min(values.shape) - 1)

    def spread(order: int) -> tuple[float, int, int]:
        """The estimate, how many differences it rests on, and how many of them vanish."""
        sizes = np.abs(unscaled_difference(values, order))
        gain = math.comb(2 * order, order) ** (values.ndim / 2)
        zeros = np.count_nonzero(sizes <= 1e-15 * gain * np.abs(values).max())
        return float(np.median(sizes) / ndtri(0.75) / gain), sizes.size, int(zeros)

    sigma, count, zeros = spread(order)
    # Padding, coarse rounding and linear interpolation make differences vanish, which noise never
    # does. With a quarter of them gone, the median is a third too small.
    vanishing = zeros > min(count / 4 + math.sqrt(count) / 2, count / 2)
    # Independent noise gives the same estimate at every order. Smooth interpolation does not.
    smooth = min(values.shape) > order + 10 and spread(order + 2)[0] < sigma / 4
    return sigma, vanishing or smooth


@dataclass(frozen=True)
class PathPoint:
    """``risk`` estimates ‖f̂ − f⁰‖² in units of the noise variance."""

    lam: float
    jumps: int
    risk: float


def choose_by_sure(
    estimator: Estimator, sigma: float, tol: float, tick: Advance
) -> tuple[Fit, tuple[PathPoint, ...]]:
    """Walk down from λ_max until the risk has clearly turned, then bisect around the best λ.

    The number of jumps is an unbiased estimate of a Lasso's degrees of freedom.
    """
    k, rough = estimator.k, max(tol, PATH_TOLERANCE)
    sigma = max(sigma, 1e-14 * float(np.abs(estimator.values).max()))  # rounding is noise too
    best = estimator.fit(estimator.lambda_max(), rough, None, tick)
    dimension = best.coefficients.size
    points: list[PathPoint] = []

    def excess(fit: Fit) -> float:
        """By how much the residuals exceed the noise."""
        return float(np.sum((fit.residual / sigma) ** 2)) - dimension

    def record(fit: Fit) -> PathPoint:
        nonlocal best
        point = PathPoint(
            fit.lam, fit.jumps, excess(fit) + 2 * fit.jumps if fit.converged else math.inf
        )
        if all(point.risk < earlier.risk for earlier in points):
            best = fit
        points.append(point)
        return point

    # The number of knots grows like λ^(−1/k) or slower, so higher orders take longer steps.
    step, fit, point, rises = 1.6**k, best, record(best), 0
    # Noise and an error in σ alone can put the estimated risk this far above the true one.
    allowance = 4 * math.sqrt(dimension) + 0.02 * dimension
    far, landing, skipped = 0.1 * dimension + allowance, fit, 0
    while (
        fit.lam > 0
        and len(points) < _MAX_STEPS
        and (fit.jumps < dimension or point.risk > 1.01 * dimension)
    ):
        strides = 2 if excess(fit) > far else 1
        if strides > 1 and fit.data.ndim > 1 and fit.jumps > _MANY_JUMPS:
            # The next fits would be the slowest of all, and they are far from the best. So leap to
            # where the excess should be gone, though not below the noise.
            shrinking = max((points[-2].risk - 2 * points[-2].jumps) / excess(fit), 1.01)
            to_noise = math.log(fit.tau / sigma * 2 ** (k - 2), step**2)
            strides *= max(int(min(math.log(excess(fit) / far, shrinking), to_noise)), 1)
        fit = estimator.fit(fit.lam / step**strides, rough, fit, tick)
        if strides > 2:
            landing, skipped = fit, strides - 1
        point, least = record(fit), min(p.risk for p in points)
        rises = rises + 1 if point.risk > least + 4 else 0
        # A better fit would need less variance than the least risk so far.
        turned = rises >= 2 or point.risk > least + allowance / 4
        if (turned and 2 * fit.jumps >= least - allowance) or fit.tau < 1e-4 * sigma / 2**k:
            break
    for _ in range(skipped):  # climb back until the risk has turned on this side too
        if excess(landing) > min(
            far, min(p.risk for p in points) + allowance / 4 - 2 * landing.jumps
        ):
            break
        record(landing := estimator.fit(landing.lam * step, rough, landing, tick))
    for _ in range(2):
        lams = sorted(point.lam for point in points)
        place = lams.index(centre := best.lam)
        for neighbour in lams[max(place - 1, 0) : place] + lams[place + 1 : place + 2]:
            if max(neighbour / centre, centre / neighbour) > 1.01 * math.sqrt(step):
                record(estimator.fit(math.sqrt(neighbour) * math.sqrt(centre), rough, best, tick))
    path = _smoothed(sorted(points, key=lambda point: -point.lam), step)
    # Differences in the estimate of about √jumps are noise, and then the simpler fit is safer.
    chosen = min(path, key=lambda point: point.risk + math.sqrt(point.jumps)).lam
    if chosen == best.lam and best.gap <= tol:
        return replace(best, tolerance=tol), path
    return estimator.fit(chosen, tol, best, tick), path


def _smoothed(points: list[PathPoint], step: float) -> tuple[PathPoint, ...]:
    """Average the degrees of freedom over neighbouring λ, or the minimum chases their luck."""
    if len(points) < 3:
        return tuple(points)
    places = np.log([point.lam for point in points]) / math.log(step)
    counts, smoothed = np.log1p([point.jumps for point in points]), []
    for place, point in zip(places, points, strict=True):
        weights = np.exp(-((places - place) ** 2) / 2) + 1e-6
        local = math.expm1(np.polyfit(places - place, counts, 1, w=weights)[1])
        noise = 2 * math.sqrt(point.jumps)
        smoothed.append(
            replace(point, risk=point.risk + 2 * min(max(local - point.jumps, -noise), noise))
        )
    return tuple(smoothed)
