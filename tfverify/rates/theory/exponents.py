"""The exponents of Tables 1 and 2, derived from the trade-offs in the proofs.

Every quantity is a product of powers, so its logarithm is linear in log n, log log n, log s and
log TV. A trade-off is then a linear equation, and an exponent is a coefficient.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

import sympy as sp

from tfverify._support.exact import latex
from tfverify._support.inputs import InputError, integer, one_of

MAX_DIMENSION = 1000

_n, _log_n, _s, _tv = sp.symbols("n log_n s tv", cls=sp.Dummy)  # each stands for its logarithm
_slope, _logarithm = sp.symbols("slope logarithm", cls=sp.Dummy)
_UNIVERSAL_LAMBDA = (_log_n - _n) / 2


@dataclass(frozen=True, repr=False)
class Power:
    """The exponents in n^n · (log n)^log · TV^tv."""

    n: sp.Expr
    log: sp.Expr
    tv: sp.Expr

    def __repr__(self) -> str:
        return f"n^({self.n}) log(n)^({self.log}) TV^({self.tv})"

    def latex(self) -> str:
        n, log, tv = map(latex, (self.n, self.log, self.tv))
        return rf"n^{{{n}}} \, (\log n)^{{{log}}} \, \mathrm{{TV}}^{{{tv}}}"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.latex()}$"


@dataclass(frozen=True)
class SlowRate:
    """The best size of the grid, and the λ and the error that it gives (Section 6.3)."""

    size: Power
    lam: Power
    error: Power

    def _repr_latex_(self) -> str:
        named = {"s": self.size, r"\lambda": self.lam, r"\text{error}": self.error}
        rows = r" \\ ".join(rf"{name} &\asymp {power.latex()}" for name, power in named.items())
        return rf"$\displaystyle \begin{{aligned}}{rows}\end{{aligned}}$"


def _parameter(value: Any, name: str, most: int | None = None) -> sp.Expr:
    if isinstance(value, sp.Expr) and value.free_symbols:
        if value.has(sp.Float):
            raise InputError(f"{name} must not hold floats")
        return value
    return sp.Integer(integer(value, name, most=most))


def grid_exponent(d: Any, k: Any, grid: str = "mesh") -> sp.Expr:
    """The exponent of s in γ̃, on a "mesh" grid (Lemma 6.3), a "regular" or a "hyperbolic" one.

    An antiprojection scales as (distance to the grid)^(k − 1/2). A regular grid has s^(1/d)
    points per axis. A mesh grid has s ≍ δ^(d·H(d)) points, and δ^d on its finest level.
    A hyperbolic cross has as many on its finest level as in all, up to logarithms.

    >>> grid_exponent(2, 1), grid_exponent(2, 1, "regular")
    (-1/3, -1/4)
    """
    d, k = _parameter(d, "d", MAX_DIMENSION), _parameter(k, "k")
    return sp.factor(sp.diff(_scaling_factor(d, k, grid), _s))


def _scaling_factor(d: sp.Expr, k: sp.Expr, grid: str) -> sp.Expr:
    """The logarithm of γ̃."""
    if one_of(grid, "grid", ("mesh", "regular", "hyperbolic")) != "hyperbolic":
        return -(k - sp.S.Half) * _s / (sp.harmonic(d) if grid == "mesh" else d)
    # At level L ≍ log n there are L^(d − 1) tuples of levels, each with 2^L points and an equal
    # share of γ̃².
    tuples = (d - 1) * _log_n
    return tuples / 2 - (k - sp.S.Half) * (_s - tuples)


def adaptive_exponent(d: Any, k: Any) -> sp.Expr:
    """The exponent of s in λ²Γ² on a regular grid: an entry of Table 1. d and k may be symbols.

    >>> adaptive_exponent(3, 4)
    17/3
    >>> adaptive_exponent(sp.Symbol("d"), 2)
    4 - 3/d
    """
    d, k = _parameter(d, "d", MAX_DIMENSION), _parameter(k, "k")
    lam = grid_exponent(d, k, "regular") * _s + _UNIVERSAL_LAMBDA
    cell_volume = _n - _s
    effective_sparsity = _s + (2 * k - 1) * (_n - cell_volume)  # Lemma 5.13, summed over s cells
    return sp.expand(sp.diff(2 * lam + effective_sparsity, _s))


def slow_rate(d: Any, k: Any, grid: str = "mesh") -> SlowRate:
    """Balance λ·TV against s/n in Theorem A.2, with λ = γ̃·λ₀ (Section 6.3 and its remarks).

    >>> slow_rate(1, 1).error
    n^(-2/3) log(n)^(1/3) TV^(2/3)
    >>> slow_rate(3, 1, grid="hyperbolic").error
    n^(-2/3) log(n)^(5/3) TV^(2/3)
    """
    factor = _scaling_factor(_parameter(d, "d", MAX_DIMENSION), _parameter(k, "k"), grid)
    exponents = {_slope: sp.diff(factor, _s), _logarithm: sp.diff(factor, _log_n)}
    return SlowRate(
        *(Power(*(sp.cancel(value.subs(exponents)) for value in slopes)) for slopes in _balance())
    )


@cache
def _balance() -> list[list[sp.Expr]]:
    """The exponents in s, λ and the error, for any γ̃ = s^slope·(log n)^logarithm."""
    lam = _slope * _s + _logarithm * _log_n + _UNIVERSAL_LAMBDA
    (size,) = sp.solve(sp.Eq(lam + _tv, _s - _n), _s)
    quantities = (quantity.subs(_s, size) for quantity in (_s, lam, _s - _n))
    return [[sp.factor(sp.diff(q, v)) for v in (_n, _log_n, _tv)] for q in quantities]


def slow_exponent(d: Any, k: Any) -> sp.Expr:
    """The exponent of n in Theorem 3.2: an entry of Table 2. d and k may be symbols.

    >>> slow_exponent(3, 2)
    -29/40
    >>> slow_exponent(1, sp.Symbol("k"))
    -2*k/(2*k + 1)
    """
    return slow_rate(d, k).error.n
