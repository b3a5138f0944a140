"""How often the bounds of Theorems A.1 and A.2 hold, and with how much slack."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass

import numpy as np
from scipy.special import betaincinv

from tfverify._support.charts import Chart, Series
from tfverify._support.files import PathLike, to_json
from tfverify._support.floats import note_floats
from tfverify._support.inputs import integer
from tfverify._support.tables import Table, Tabulated
from tfverify._support.versions import versions
from tfverify.rates.experiments.one_signal import MAX_REPLICATES, checked_parameters, checked_side
from tfverify.rates.experiments.replicates import Execution, Replicate, Setting
from tfverify.rates.experiments.results import FORMAT, TYPE, replicates_to_csv
from tfverify.rates.experiments.signals import SignalFunction, make_signal
from tfverify.rates.experiments.slopes import CONFIDENCE
from tfverify.rates.theory.oracle import oracle_bound


@dataclass(frozen=True, repr=False)
class Coverage(Tabulated):
    """Errors beside their ``bound``, which is ``promised`` to hold with some probability."""

    regime: str
    d: int
    k: int
    side: int
    sigma: float
    seed: int
    bound: float
    promised: float
    replicates: tuple[Replicate, ...]
    versions: Mapping[str, str]

    @property
    def held(self) -> int:
        note_floats()
        return sum(replicate.error <= self.bound for replicate in self.replicates)

    @property
    def interval(self) -> tuple[float, float]:
        """Clopper and Pearson's exact 95% interval for the probability that the bound holds."""
        held, failed, tail = self.held, len(self.replicates) - self.held, (1 - CONFIDENCE) / 2
        low = betaincinv(held, failed + 1, tail) if held else 0
        return float(low), float(betaincinv(held + 1, failed, 1 - tail) if failed else 1)

    @property
    def slack(self) -> float:
        """The bound over the quantile of the errors that it promises to exceed."""
        note_floats()
        return self.bound / float(np.quantile([r.error for r in self.replicates], self.promised))

    @property
    def reading(self) -> str:
        """One of "holds", "violated" and "too small to tell"."""
        low, high = self.interval
        if not all(r.converged for r in self.replicates) or low < self.promised <= high:
            return "too small to tell"
        return "holds" if low >= self.promised else "violated"

    @property
    def title(self) -> str:
        theorem = "A.1" if self.regime == "fast" else "A.2"
        return f"Theorem {theorem}: d = {self.d}, k = {self.k}, side {self.side}"

    def table(self) -> Table:
        rows = {
            "bound": self.bound,
            "held in": f"{self.held} of {len(self.replicates)}",
            "95% interval": "[{:.3f}, {:.3f}]".format(*self.interval),
            "promised": self.promised,
            "slack": self.slack,
            "fits that are zero": sum(not r.jumps for r in self.replicates),
            "fits that did not converge": sum(not r.converged for r in self.replicates),
        }
        return Table(f"{self.title}: {self.reading}", [], rows.items())

    def chart(self) -> Chart:
        errors = np.sort([replicate.error for replicate in self.replicates])
        series = [
            Series("measured", errors, np.arange(1, len(errors) + 1) / len(errors)),
            Series("promised", [self.bound], [self.promised], "points"),
        ]
        return Chart(self.title, "mean squared error", "share of errors below it", series)

    def to_json(self) -> str:
        found = {name: getattr(self, name) for name in ("held", "interval", "slack", "reading")}
        return to_json(
            {"type": TYPE, "format": FORMAT, "kind": "coverage", **found, **asdict(self)}
        )

    def to_csv(self) -> str:
        """One row per replicate."""
        return replicates_to_csv(
            self, [({"side": self.side, "bound": self.bound}, self.replicates)]
        )

    def __repr__(self) -> str:
        return f"Coverage({self.title}: {self.reading}, slack {self.slack:.3g})"


def coverage_experiment(
    regime: str,
    d: int,
    k: int,
    *,
    signal: SignalFunction | None = None,
    side: int | None = None,
    replicates: int | None = None,
    x: float = 3,
    t: float = 3,
    sigma: float = 0.1,
    seed: int = 0,
    jobs: int = 1,
    scheduler: str | None = None,
    store: PathLike | None = None,
    progress: bool = False,
) -> Coverage:
    """Count how often Theorem A.1 ("fast") or A.2 ("slow") holds, with g = f⁰ and λ = γ̃·λ₀(t).

    The default x and t promise a probability of 0.9, which 100 replicates can confirm.

    >>> coverage_experiment("fast", 1, 2, side=200, replicates=50).reading
    'holds'
    """
    regime, d, k, sigma, seed = checked_parameters(regime, d, k, sigma, seed)
    side = checked_side({1: 1024, 2: 48}.get(d, 2 * k + 10) if side is None else side, d, k)
    count = integer(100 if replicates is None else replicates, "replicates", 3, MAX_REPLICATES)
    truth = make_signal(regime, (side,) * d, k, sigma, own=signal)
    bound = oracle_bound(
        regime, truth.active, truth.coefficients, sigma, signal=truth.values, x=x, t=t
    )
    setting = Setting(truth.values, k, sigma, bound.lam, (seed, d, k, side, 0))
    (run,) = Execution(jobs, scheduler, store, progress).run("coverage", [setting], count)
    return Coverage(
        regime, d, k, side, sigma, seed, bound.value, bound.probability, tuple(run), versions()
    )
