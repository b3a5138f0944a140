"""The trend filtering estimator (Definition 2.3)."""

import math
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tfverify._support.inputs import InputError, integer, real, shown
from tfverify._support.progress import Advance, progress_bar
from tfverify.solver.arithmetic import precise
from tfverify.solver.arithmetic.double_double import Pair
from tfverify.solver.estimator.gap import with_third_part
from tfverify.solver.estimator.results import ConvergenceWarning, Fit, FitPath
from tfverify.solver.estimator.strategy import solve
from tfverify.solver.methods.problem import Candidate, Data, Problem
from tfverify.tensors.arrays import (
    Floats,
    as_floats,
    checked_order,
    frozen,
    require_size,
)
from tfverify.tensors.differences import scale_factor

MAX_SOLVER_ORDER = 20
MAX_SOLVER_ENTRIES = 2**25
DEFAULT_TOLERANCE = 1e-8

_warning = ContextVar("warning", default=True)


def _as_pair(value: Fraction) -> Pair:
    return float(value), float(value - Fraction(float(value)))


class Estimator:
    """One tensor, fitted at any λ.

    The data are multiplied by n^(k − 1) and by a power of two that brings them near 1. So the
    methods work on the very doubles that become ``coefficients``, and the gap is about those.
    """

    def __init__(self, y: ArrayLike, k: int) -> None:
        values = as_floats(y, "y", MAX_SOLVER_ENTRIES)
        self.k = integer(checked_order(values.shape, k), "k", most=MAX_SOLVER_ORDER)
        self.values, self.n = frozen(values.copy()), values.size
        self.tau_per_lam = scale_factor(self.n, self.k)
        factor = self.n ** (self.k - 1)
        magnitude = math.frexp(max(values.max(), -values.min()))[1]
        self.exponent = factor.bit_length() + magnitude
        if abs(magnitude) > 960 or self.exponent + self.k * values.ndim > 1020:
            raise InputError("y is too large or too small for D^k y to fit a double: rescale it")
        scale = factor * Fraction(2) ** -self.exponent
        self.data, self.unscale = Data(self.values, self.k, _as_pair(scale)), _as_pair(1 / scale)

    def lambda_max(self) -> float:
        largest = self.data.largest_correlation()
        # Rounded up, so that the fit at this very λ is zero.
        return largest / self.tau_per_lam / self.data.scale[0] * (1 + 2.0**-48)

    def fit(self, lam: float, tol: float, start: Fit | None, tick: Advance) -> Fit:
        scale = self.data.scale[0]
        tau = min(lam * scale * self.tau_per_lam, 1e300)
        if tau == 0:
            differences = precise.difference(precise.lift(self.values), self.k)[0]
            coefficients = differences * scale_factor(self.n, self.k - 1)
            return Fit(
                self.k, lam, self.values, np.zeros_like(self.values), coefficients, 0.0, tol, "none"
            )
        found, method = solve(Problem(self.data, -tau, tau, tol, tick), self._start(start, tau))
        residual, dual = found.residual * (1 / scale), found.dual
        if dual is not None:  # in pairs: scaling each part alone would round away the low one
            pairs = precise.combine(np.zeros_like(dual[:2]), self.unscale, dual[:2])
            finer = len(dual) > 2
            dual = (
                with_third_part(precise.lift(residual), pairs, self.k, tau / scale)[0]
                if finer
                else pairs
            )
        # In place: for d = k = 1, fresh memory costs as much as the method.
        coefficients = np.multiply(found.beta, 2.0**self.exponent, out=found.beta)
        return Fit(
            self.k,
            lam,
            self.values,
            residual,
            coefficients,
            found.gap,
            tol,
            method,
            dual,
        )

    def _start(self, fit: Fit | None, tau: float) -> Candidate | None:
        if fit is None:
            return None
        with np.errstate(all="ignore"):
            beta = np.ldexp(fit.coefficients, -self.exponent)
        # No fit to these data has larger jumps, so such a start would only mislead.
        if np.abs(beta).max() > 2.0 ** (self.k * beta.ndim) * np.linalg.norm(self.data.y[0]):
            return None
        dual = None if fit.dual is None else precise.lift(fit.dual[0] / fit.tau * tau)
        return Candidate(beta, dual)

    def beside_huge_jumps(self, lam: float, signs: Floats, tol: float) -> tuple[Floats, int, bool]:
        """The error of the fit to y plus a signal with these signs, as its jumps grow without end.

        Also how many other jumps that fit has, and whether it converged.
        """
        scale = self.data.scale[0]
        tau = min(lam * scale * self.tau_per_lam, 1e150)
        y = self.data.y[0]
        if tau == 0:
            return y / scale, int(np.sum(signs == 0)), True
        lower, upper = (tau * np.where(signs != 0, signs, side) for side in (-1, 1))
        found = solve(Problem(self.data, lower, upper, tol, floor=float(np.vdot(y, y)) / 2))[0]
        others = int(np.count_nonzero(found.beta[signs == 0]))
        return (y - found.residual) / scale, others, found.gap <= tol

    def path(self, lams: Iterable[float], tol: float) -> Iterator[Fit]:
        fit = None
        for lam in lams:
            yield (fit := self.fit(lam, tol, fit, lambda note: None))


def _given_weight(lam: Any, tau: Any) -> float:
    if (lam is None) == (tau is None):
        raise InputError("give exactly one of lam (the paper's λ) and tau (which is λ·n^k)")
    return real(tau, "tau") if lam is None else real(lam, "lam")


def checked_lambda(lam: Any, tau: Any, n: int, k: int) -> float:
    weight = _given_weight(lam, tau)
    return float(Fraction(weight) / n**k) if lam is None else weight


def checked_tolerance(tol: Any) -> float:
    if not 1e-15 <= (tolerance := real(tol, "tol")) < 1:
        raise InputError(f"tol must lie between 1e-15 and 1, got {tol}")
    return tolerance


@contextmanager
def without_convergence_warnings() -> Iterator[None]:
    """For a caller that reports convergence itself. A warnings filter would silence all threads."""
    token = _warning.set(False)
    try:
        yield
    finally:
        _warning.reset(token)


def warn_unless_converged(fits: Iterable[Fit]) -> None:
    if _warning.get() and (missed := [fit for fit in fits if not fit.converged]):
        worst = max(missed, key=lambda fit: fit.gap)
        count = f"{len(missed)} fits did not converge. The worst" if missed[1:] else "The fit"
        message = f"{count} has a gap of {worst.gap:.1e}, above the tolerance {worst.tolerance:.1e}"
        warnings.warn(message, ConvergenceWarning, stacklevel=3)


def trend_filter(
    y: ArrayLike,
    k: int,
    *,
    lam: float | None = None,
    tau: float | None = None,
    tol: float = DEFAULT_TOLERANCE,
    warm_start: Fit | None = None,
    progress: bool = False,
) -> Fit:
    """Minimise ‖(y − f)_N⊥‖²/n + 2λ·TV_k(f) (Definition 2.3), to a relative duality gap ``tol``.

    Give the paper's ``lam``, or the weight ``tau`` = λ·n^k of ½‖y − f‖² + τ‖Δ^k f‖₁.

    >>> fit = trend_filter([0, 0, 4, 4], 1, tau=1)
    >>> fit.fitted, fit.coefficients, fit.converged
    (array([0.5, 0.5, 3.5, 3.5]), array([0., 3., 0.]), True)
    """
    weight, tol = _given_weight(lam, tau), checked_tolerance(tol)
    estimator = Estimator(y, k)
    if warm_start is not None:
        if not isinstance(warm_start, Fit):
            raise InputError(f"warm_start must be an earlier fit, got {shown(warm_start)}")
        if (warm_start.k, warm_start.data.shape) != (estimator.k, estimator.values.shape):
            raise InputError("warm_start must be a fit of the same shape and order")
    with progress_bar("fitting", None, progress) as tick:
        lam = weight / estimator.tau_per_lam if lam is None else weight
        fit = estimator.fit(lam, tol, warm_start, tick)
    warn_unless_converged([fit])
    return fit


def lambda_max(y: ArrayLike, k: int) -> float:
    """The least λ at which the estimated margin is zero.

    >>> round(lambda_max([0, 0, 4, 4], 1), 12)
    1.0
    """
    return Estimator(y, k).lambda_max()


def trend_filter_path(
    y: ArrayLike,
    k: int,
    *,
    lams: Iterable[float] | None = None,
    tol: float = DEFAULT_TOLERANCE,
    progress: bool = False,
) -> FitPath:
    """Fits at each λ, each started from the last. By default 21 values from λ_max to λ_max/10⁴.

    >>> [fit.jumps for fit in trend_filter_path([0, 1, 4, 6], 1, lams=[2, 0.8, 0.1])]
    [0, 1, 3]
    """
    estimator, tol = Estimator(y, k), checked_tolerance(tol)
    if lams is None:
        lams = estimator.lambda_max() * np.geomspace(1, 1e-4, 21)
    if not isinstance(lams, Iterable):
        raise InputError(f"lams must be a list of numbers, got {shown(lams)}")
    checked = [real(lam, "each of lams") for lam in lams]
    require_size((2, len(checked), estimator.n), "the path")
    fits = {}
    with progress_bar("path", len(set(checked)), progress) as advance:
        for fit in estimator.path(sorted(set(checked), reverse=True), tol):
            fits[fit.lam] = fit
            advance(f"{fit.jumps} jumps")
    warn_unless_converged(fits.values())
    return FitPath(tuple(fits[lam] for lam in checked))
