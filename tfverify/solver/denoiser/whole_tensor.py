"""The estimator of the whole tensor: one trend filter per ANOVA margin (Sections 7 and 8)."""

import math
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tfverify._support.inputs import InputError, integer, one_of, real
from tfverify._support.progress import progress_bar
from tfverify._support.tables import Table, Tabulated
from tfverify.solver.denoiser.tuning import PathPoint, choose_by_sure, estimate_sigma
from tfverify.solver.estimator.fitting import (
    DEFAULT_TOLERANCE,
    MAX_SOLVER_ENTRIES,
    Estimator,
    checked_tolerance,
    warn_unless_converged,
)
from tfverify.solver.estimator.results import Fit
from tfverify.tensors.arrays import Floats, as_floats, frozen
from tfverify.tensors.decomposition import Anova, Key, anova, margin_name
from tfverify.tensors.dictionaries import longest_atom


def universal_lambda(n: int, sigma: float, t: float) -> float:
    """λ₀(t) = σ·√((2 log 2n + 2t)/n) (Section 3.1).

    >>> round(universal_lambda(100, 1.0, 1.0), 4)
    0.3549
    """
    n, sigma, t = integer(n, "n"), real(sigma, "sigma"), real(t, "t")
    return sigma * math.sqrt(2 * (math.log(2 * n) + t) / n)


@dataclass(frozen=True, repr=False, eq=False)
class MarginFit(Tabulated):
    """The fit to one reduced margin, whose noise has the size ``sigma`` = σ·√(n_M/n).

    ``share`` is its part of the estimate's energy, leaving out the polynomials. ``path`` lists
    the values of λ that SURE tried.
    """

    fit: Fit
    sigma: float
    share: float
    path: tuple[PathPoint, ...]

    def table(self) -> Table:
        fit = self.fit.table()
        own = [("σ of the margin", self.sigma), ("share of energy", f"{self.share:.1%}")]
        return Table(fit.title, [], [*fit.rows, *own])

    def __repr__(self) -> str:
        return f"MarginFit({self.fit!r})"


@dataclass(frozen=True, repr=False, eq=False)
class Denoised(Tabulated):
    """The estimate of a whole tensor. ``margins`` has the keys of ``anova``.

    The k^d margins that are polynomials are kept as they are, and are not listed.
    """

    k: int
    data: Floats
    residual: Floats
    sigma: float
    margins: Mapping[Key, MarginFit]

    @cached_property
    def fitted(self) -> Floats:
        return self.data - self.residual

    @property
    def jumps(self) -> int:
        return sum(margin.fit.jumps for margin in self.margins.values())

    @property
    def converged(self) -> bool:
        return all(margin.fit.converged for margin in self.margins.values())

    def table(self) -> Table:
        rows = (
            (
                margin_name(key),
                m.fit.lam,
                m.fit.jumps,
                f"{m.share:.1%}",
                f"{m.fit.gap:.0e}",
                m.fit.converged,
            )
            for key, m in self.margins.items()
        )
        return Table(
            repr(self), ["margin", "λ", "jumps", "share of energy", "gap", "converged"], rows
        )

    def __repr__(self) -> str:
        state = f"{self.jumps} jumps" + ("" if self.converged else ", NOT converged")
        return f"Denoised({self.data.shape}, k={self.k}, sigma={self.sigma:.4g}, {state})"


def denoise(
    y: ArrayLike,
    k: int,
    sigma: float | None = None,
    *,
    lam: str | float | Mapping[Key, float] = "sure",
    tol: float = DEFAULT_TOLERANCE,
    progress: bool = False,
) -> Denoised:
    """Estimate every margin with its own trend filter (Section 7.2), with D_M = Π_(i∈M) D_i.

    ``lam`` is "sure", "theory", one λ for all margins, or a mapping from margins to their λ.
    "theory" is γ̃·λ₀(log 2n + d·log(k + 1)) of Theorem 8.1, with the γ̃ of the empty set: the
    least λ that is valid whatever the jumps are. Without ``sigma``, it is estimated,
    with a warning if the data show too little independent noise for that.

    >>> signal = np.add.outer(np.arange(40) > 20, np.arange(50) > 10).astype(float)
    >>> y = signal + 0.2 * np.random.default_rng(0).standard_normal((40, 50))
    >>> bool(np.std(denoise(y, 1).fitted - signal) < 0.04)
    True
    """
    values, tol = frozen(as_floats(y, "y", MAX_SOLVER_ENTRIES).copy()), checked_tolerance(tol)
    given, found = None if sigma is None else real(sigma, "sigma"), {}
    # On a large image the steps before the first fit take a while too, so the clock runs for them.
    with progress_bar("denoising", None, progress) as advance:
        sigma, collapsed = estimate_sigma(values, k) if given is None else (given, False)
        parts = anova(values, k)
        keys = [key for key in parts if None in key]
        rules = _rules(lam, keys)
        for number, key in enumerate(keys, 1):
            estimator = Estimator(parts.reduced[key], k)
            noise = sigma * math.sqrt(estimator.n / values.size)

            def tick(note: str, number: int = number) -> None:
                advance(f"margin {number} of {len(keys)}: {note}")

            rule = rules[key]
            if rule == "sure" and noise:
                found[key] = (*choose_by_sure(estimator, noise, tol, tick), noise)
                continue
            if isinstance(rule, str):
                t = math.log(2 * values.size) + values.ndim * math.log(parts.k + 1)
                factor = math.prod(longest_atom(side, parts.k) for side in estimator.values.shape)
                rule = factor * universal_lambda(estimator.n, noise, t)
            found[key] = (estimator.fit(rule, tol, None, tick), (), noise)
    if collapsed and any(isinstance(rule, str) for rule in rules.values()):
        warnings.warn(
            f"the estimate of the noise has collapsed to σ = {sigma:.2g}, as it does for "
            "interpolated, padded, coarsely rounded or noiseless data. If there is more noise, "
            "pass sigma (--sigma on the command line)",
            stacklevel=2,
        )
    warn_unless_converged(fit for fit, _, _ in found.values())

    unit = np.abs(values).max() or 1
    energies = {key: float(np.mean((fit.margin / unit) ** 2)) for key, (fit, _, _) in found.items()}
    total = sum(energies.values()) or 1
    margins = {
        key: MarginFit(fit, noise, energies[key] / total, path)
        for key, (fit, path, noise) in found.items()
    }
    residuals = Anova(values.shape, parts.k, {key: m.fit.residual for key, m in margins.items()})
    return Denoised(parts.k, values, residuals.inverse(), sigma, margins)


def _rules(lam: Any, keys: list[Key]) -> dict[Key, str | float]:
    if isinstance(lam, str):
        return dict.fromkeys(keys, one_of(lam, "lam", ("sure", "theory")))
    if not isinstance(lam, Mapping):
        return dict.fromkeys(keys, real(lam, "lam"))
    if odd := set(lam) ^ set(keys):
        raise InputError(
            f"lam must have one entry per margin, as keyed by anova: see {min(odd, key=str)}"
        )
    return {key: real(lam[key], f"lam[{key}]") for key in keys}
