"""Means of replicates. A fit that did not converge spoils its mean: leaving it out would bias."""

import math
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
from scipy.special import stdtrit

from tfverify._support.files import to_json
from tfverify._support.floats import note_floats
from tfverify._support.inputs import integer
from tfverify.rates.experiments.one_signal import MAX_LEVEL_ENTRIES, MAX_REPLICATES
from tfverify.rates.experiments.replicates import Replicate
from tfverify.rates.experiments.results import FORMAT, TYPE
from tfverify.rates.experiments.slopes import CONFIDENCE
from tfverify.solver.estimator.fitting import MAX_SOLVER_ORDER
from tfverify.solver.estimator.results import ConvergenceWarning
from tfverify.tensors.arrays import Shape, checked_order, checked_shape, require_size

# The error of a fit to noise is tiny beside the objective that the gap is measured against.
TOLERANCE = 1e-7


def checked_simulation(
    shape: Any, k: int, replicates: int, seed: int
) -> tuple[Shape, int, int, int]:
    sides = checked_shape(shape)
    require_size(sides, "a simulated tensor", MAX_LEVEL_ENTRIES)
    return (
        sides,
        integer(checked_order(sides, k), "k", most=MAX_SOLVER_ORDER),
        integer(replicates, "replicates", 1, MAX_REPLICATES),
        integer(seed, "seed", 0),
    )


def mean_error(replicates: Sequence[Replicate]) -> float:
    note_floats()
    return float(np.mean([r.error if r.converged else math.nan for r in replicates]))


def standard_error(replicates: Sequence[Replicate]) -> float:
    if len(replicates) < 2:
        return math.inf
    return float(np.std([r.error for r in replicates], ddof=1) / math.sqrt(len(replicates)))


def interval_of_mean(replicates: Sequence[Replicate]) -> tuple[float, float]:
    """Student's 95% interval, cut at zero."""
    mean = mean_error(replicates)
    reach = stdtrit(max(len(replicates) - 1, 1), (1 + CONFIDENCE) / 2) * standard_error(replicates)
    return float(np.maximum(mean - reach, 0)), float(mean + reach)


def warn_of_missed(runs: Iterable[Sequence[Replicate]]) -> None:
    if missed := sum(not replicate.converged for run in runs for replicate in run):
        message = f"{missed} fits did not converge, so the means that need them are NaN"
        warnings.warn(message, ConvergenceWarning, stacklevel=3)


def experiment_to_json(kind: str, result: Any, *derived: str) -> str:
    """JSON has no NaN and no infinity, so those become null."""

    def finite(value: Any) -> Any:
        if isinstance(value, tuple):
            return list(map(finite, value))
        return None if isinstance(value, float) and not math.isfinite(value) else value

    found = {name: finite(getattr(result, name)) for name in derived}
    return to_json({"type": TYPE, "format": FORMAT, "kind": kind, **found, **asdict(result)})
