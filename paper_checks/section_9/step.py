"""The abstract and Section 9: the rate for piecewise polynomials."""

import math
from functools import cache

import numpy as np

import tfverify as tv
from paper_checks import errata
from paper_checks.evidence.orders import order_against_rivals
from tfverify import Evidence, Verdict, claim

SIZES, REPLICATES = (2**10, 2**12, 2**14), 12


def step_exponent(k: int) -> float:
    """A ramp of width h costs h in bias, and needs a penalty of order h^(1 − k)."""
    return -2 * k / (4 * k - 1)


@cache
def least_risk(n: int, k: int) -> float:
    """For a unit step in unit noise, at the best of a grid of λ. NaN if that is an end of it."""
    step, rng = 1.0 * (np.arange(n) >= n // 2), np.random.default_rng([n, k])
    truth = tv.margin(step, k)
    lams = tv.lambda_max(step, k) * 2.0 ** (-k * np.arange(1, 13) / 2)
    errors = []
    for _ in range(REPLICATES):
        path = tv.trend_filter_path(step + rng.standard_normal(n), k, lams=lams, tol=1e-6)
        errors.append([np.mean((f.margin - truth) ** 2) if f.converged else np.nan for f in path])
    risks = np.array(errors).mean(axis=0)
    return float(risks.min()) if 0 < risks.argmin() < len(lams) - 1 else math.nan


@claim("section-9/step", expect=Verdict.SUPPORTED, erratum=errata.STEP)
def rate_for_a_step() -> Evidence:
    r"""For a step and k = 2, 3, even the best λ gives about n^(−2k/(4k − 1)), and not 1/n.

    A step is a polynomial on each of two intervals, but its $k$ jumps are adjacent and have no
    tessellation. The estimator replaces it by a ramp. The rivals are the rate $\log^2(n)/n$ of
    Section 9, by its slope over the sizes used, and the rate of Table 2.
    """
    risks = {k: [least_risk(n, k) for n in SIZES] for k in (2, 3)}
    log_size = np.log(SIZES)
    slopes = {(k,): float(np.polyfit(log_size, np.log(r), 1)[0]) for k, r in risks.items()}
    promised = np.polyfit(log_size, 2 * np.log(log_size) - log_size, 1)[0]
    rivals = {"log²(n)/n": lambda k: promised, "Table 2": lambda k: tv.slow_exponent(1, k)}
    evidence = order_against_rivals(
        slopes, step_exponent, rivals, tolerance=0.1, what="exponent of n", parameters=["k"]
    )
    series = [tv.Series(f"k = {k}", SIZES, r) for k, r in risks.items()]
    return evidence.covering(f"d = 1, n = 2^10…2^14, {REPLICATES} draws").showing(
        tv.Chart("A unit step, at the best λ", "n", "mean squared error", series, "xy")
    )
