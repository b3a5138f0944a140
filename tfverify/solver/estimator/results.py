"""What the estimator returns."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from tfverify._support.charts import Chart, Series
from tfverify._support.tables import Table, Tabulated
from tfverify.solver.arithmetic import precise
from tfverify.tensors.arrays import Floats


class ConvergenceWarning(UserWarning):
    """A fit missed its tolerance."""


@dataclass(frozen=True, repr=False, eq=False)
class Fit(Tabulated):
    """A fit, and the relative duality gap that bounds its distance from the minimum.

    ``coefficients`` is D^k f with exact zeros. ``dual`` is None if the gap follows from them
    alone. Otherwise the exact sum of its rows is the dual point u, with |u| ≤ τ, that proves it.
    There are two rows, or three if τ is some 10²² times the residuals or more.
    """

    k: int
    lam: float
    data: Floats
    residual: Floats
    coefficients: Floats
    gap: float
    tolerance: float
    method: str
    dual: Floats | None = None

    @property
    def tau(self) -> float:
        return self.lam * self.data.size**self.k

    @property
    def converged(self) -> bool:
        return self.gap <= self.tolerance

    @cached_property
    def fitted(self) -> Floats:
        """The margin plus the data's own part in the nullspace, as other packages return it."""
        return self.data - self.residual

    @cached_property
    def margin(self) -> Floats:
        """The estimator of Definition 2.3, in N⊥."""
        if self.lam == 0:
            return precise.project(precise.lift(self.data), self.k)[0]
        unit = 2.0 ** np.frexp(np.abs(self.coefficients).max())[1]
        unscaled = precise.synthesize(precise.lift(self.coefficients / unit), self.k)[0]
        return unscaled / float(self.data.size ** (self.k - 1)) * unit

    @property
    def jumps(self) -> int:
        return int(np.count_nonzero(self.coefficients))

    @property
    def degrees_of_freedom(self) -> int:
        """Of ``fitted``: the jumps plus the dimension of the nullspace."""
        return self.jumps + self.data.size - self.coefficients.size

    def table(self) -> Table:
        rows = {
            "λ": self.lam,
            "τ": self.tau,
            "jumps": self.jumps,
            "degrees of freedom": self.degrees_of_freedom,
            "relative duality gap": f"{self.gap:.1e}",
            "converged": self.converged,
            "method": self.method,
        }
        return Table(
            f"Trend filter of order k = {self.k} on shape {self.data.shape}", [], rows.items()
        )

    def __repr__(self) -> str:
        state = f"gap {self.gap:.0e}" + ("" if self.converged else ", NOT converged")
        return (
            f"Fit({self.data.shape}, k={self.k}, lam={self.lam:.4g}, {self.jumps} jumps, {state})"
        )


@dataclass(frozen=True, repr=False, eq=False)
class FitPath(Tabulated, Sequence[Fit]):
    """A sequence of fits to the same data."""

    fits: tuple[Fit, ...]

    def __len__(self) -> int:
        return len(self.fits)

    def __getitem__(self, index: Any) -> Any:
        return self.fits[index]

    def table(self) -> Table:
        rows = (
            (f.lam, f.jumps, float(np.std(f.residual)), f"{f.gap:.0e}", f.converged) for f in self
        )
        return Table(repr(self), ["λ", "jumps", "residual's RMS", "gap", "converged"], rows)

    def chart(self) -> Chart:
        jumps = Series("jumps", (fit.lam for fit in self), (fit.jumps for fit in self), "points")
        return Chart("Jumps along the path", "λ", "jumps", [jumps], "x")

    def __repr__(self) -> str:
        return f"FitPath({len(self)} fits)"
