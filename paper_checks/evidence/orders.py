"""Evidence for an order of growth. It counts only if the same data could have told against it."""

import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from tfverify import Evidence, Table, Verdict

Case = tuple[Any, ...]
Exponent = Callable[..., Any]


def order_against_rivals(
    measured: Mapping[Case, float],
    stated: Exponent,
    rivals: Mapping[str, Exponent],
    *,
    tolerance: float,
    what: str,
    parameters: Sequence[str],
    relative: bool = False,
    upper_bound: bool = False,
) -> Evidence:
    """Supported if every measured exponent fits the stated one, and some rival does not fit.

    The exponents are functions of a case. A rival gives None where it has no meaning. It is
    rejected by the test that the stated exponent has to pass: a miss by more than the tolerance.
    That is a share of the exponent if ``relative``. An ``upper_bound`` is missed only from above.
    """

    def error(found: float, value: Any) -> float:
        excess = found - float(value)
        if relative:
            excess /= max(abs(float(value)), sys.float_info.min)
        return excess if upper_bound else abs(excess)

    def misses(exponent: Exponent) -> list[Case]:
        values = {case: exponent(*case) for case in measured}
        return [
            case
            for case, value in values.items()
            if value is not None and not error(measured[case], value) <= tolerance
        ]

    def cell(value: Any) -> Any:
        return "" if value is None else float(value)

    def amount(value: float) -> str:
        return f"{100 * value:.2g}%" if relative else f"{value:.2g}"

    if not measured:
        return Evidence(Verdict.UNDECIDED, "There was no instance to check.")
    rows = [
        (*case, found, *(cell(exponent(*case)) for exponent in (stated, *rivals.values())))
        for case, found in measured.items()
    ]
    table = Table(f"The {what}", [*parameters, "measured", "stated", *rivals], rows)
    if failed := misses(stated):
        where = ", ".join(f"{n} = {v}" for n, v in zip(parameters, failed[0], strict=True))
        found = f"{where}: {measured[failed[0]]:.3g} against {float(stated(*failed[0])):.3g}"
        summary = f"The {what} misses the stated value by more than {amount(tolerance)}."
        return Evidence(Verdict.UNDECIDED, summary, counterexample=found).showing(table)

    furthest = amount(max(0, *(error(found, stated(*case)) for case, found in measured.items())))
    distance = f"is at most {furthest} above" if upper_bound else f"is within {furthest} of"
    summary = (
        f"In {len(measured)} cases the {what} {distance} the stated value, "
        f"against a tolerance of {amount(tolerance)}."
    )
    counts = {name: len(misses(rival)) for name, rival in rivals.items()}
    return _with_rivals(
        Evidence(Verdict.SUPPORTED, summary).showing(table),
        rejected=[f"{name} (in {n} of {len(measured)})" for name, n in counts.items() if n],
        standing=[name for name, n in counts.items() if not n],
    )


def against_rivals(
    test: Callable[[Any], Evidence], stated: Any, rivals: Mapping[str, Any]
) -> Evidence:
    """The same rule for a statement that is no single exponent. Each rival takes the same test."""
    evidence = test(stated)
    if evidence.verdict is not Verdict.SUPPORTED:
        return evidence
    standing = [name for name, rival in rivals.items() if test(rival).verdict is Verdict.SUPPORTED]
    return _with_rivals(evidence, [name for name in rivals if name not in standing], standing)


def _with_rivals(evidence: Evidence, rejected: Sequence[str], standing: Sequence[str]) -> Evidence:
    evidence = evidence.noting(f"Rivals rejected: {', '.join(rejected) or 'none'}.")
    if standing:
        evidence = evidence.noting(f"Not rejected: {', '.join(standing)}.")
    return evidence if rejected else replace(evidence, verdict=Verdict.UNDECIDED)
