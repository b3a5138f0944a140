"""Turning Monte Carlo experiments into evidence. Such evidence supports, and never refutes."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import tfverify as tv
from paper_checks.evidence.orders import Exponent
from tfverify import Evidence, Verdict

ORDERS = range(1, 7)
LINE = [(1, k) for k in ORDERS]
FAST_RIVALS: dict[str, Exponent] = {
    "the slow rate of Table 2": tv.slow_exponent,
    "n^(−5/4)": lambda d, k: -1.25,
}
SLOW_RIVALS: dict[str, Exponent] = {
    "the order k + 1": lambda d, k: tv.slow_exponent(d, k + 1),
    "a regular grid": lambda d, k: tv.slow_rate(d, k, "regular").error.n,
    "1/n": lambda d, k: -1,
}
# Smaller than the defaults of ``tfverify rates``, which --thorough uses.
_QUICK = {
    1: {"sides": [2**j for j in range(8, 15)], "replicates": 24},
    2: {"sides": [24, 32, 48, 64, 96], "replicates": 16},
}


@cache
def whole_tensor_rate(regime: str, d: int, k: int, thorough: bool) -> Any:
    options: dict[str, Any] = {} if thorough else _QUICK[d]
    return tv.rate_experiment(regime, d, k, whole=True, **options)


@cache
def coverage(regime: str, d: int, k: int, thorough: bool) -> Any:
    side = {1: 512, 2: 24}[d]
    return tv.coverage_experiment(regime, d, k, side=side, replicates=200 if thorough else 50)


def _scope(results: list[Any]) -> str:
    last = {result.d: result.k for result in results}
    return ", ".join(f"k ≤ {k} for d = {d}" for d, k in last.items())


def _evidence(results: list[Any], readings: list[str], good: set[str], summary: str) -> Evidence:
    for result, reading in zip(results, readings, strict=True):
        if reading not in good:
            where = f"d = {result.d}, k = {result.k}: {reading}"
            return Evidence(
                Verdict.UNDECIDED, "An experiment does not support it.", counterexample=where
            )
    return Evidence(Verdict.SUPPORTED, summary, _scope(results))


def rates_agree(
    experiments: list[Any], printed: Exponent, rivals: Mapping[str, Exponent]
) -> Evidence:
    """The theorems are upper bounds, so an error that falls faster agrees with them.

    A rival is rejected where the same rule reads the slope as faster or slower than it.
    """
    stated = [float(printed(e.d, e.k)) for e in experiments]
    readings = [e.reading_against(value) for e, value in zip(experiments, stated, strict=True)]
    rejections = {
        name: sum(
            e.reading_against(rival(e.d, e.k)) in ("faster than stated", "slower than stated")
            for e, reading in zip(experiments, readings, strict=True)
            if reading == "matches"
        )
        for name, rival in rivals.items()
    }
    rejected = [f"{name} (in {count})" for name, count in rejections.items() if count]
    standing = [name for name, count in rejections.items() if not count]
    summary = (
        f"None of {len(readings)} measured slopes is slower than stated, and "
        f"{readings.count('matches')} match. Rivals rejected: {', '.join(rejected) or 'none'}."
        + (f" Not rejected: {', '.join(standing)}." if standing else "")
    )
    if not rejected:
        return Evidence(Verdict.UNDECIDED, summary)
    rows = [
        (e.d, e.k, e.slope, "[{:.2f}, {:.2f}]".format(*e.interval), value, reading)
        for e, value, reading in zip(experiments, stated, readings, strict=True)
    ]
    title = f"Slopes of log error on log {experiments[0].against}"
    return _evidence(experiments, readings, {"matches", "faster than stated"}, summary).showing(
        tv.Table(title, ["d", "k", "slope", "interval", "stated", "reading"], rows),
        experiments[1].chart(),
    )


def bounds_hold(results: list[Any]) -> Evidence:
    summary = (
        f"In {len(results)} settings the bound held at least as often as promised, with 95% "
        f"confidence. It exceeds the promised quantile of the error by a factor of "
        f"{min(r.slack for r in results):.2g} or more."
    )
    rows = [
        (r.d, r.k, r.side, f"{r.held} of {len(r.replicates)}", r.interval[0], r.promised, r.slack)
        for r in results
    ]
    header = ["d", "k", "side", "held", "lower confidence limit", "promised", "slack"]
    evidence = _evidence(results, [r.reading for r in results], {"holds"}, summary)
    return evidence.showing(tv.Table("Coverage", header, rows), results[1].chart())
