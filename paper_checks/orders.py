"""Evidence for an order of growth. It counts only if the same data could have told against it."""

from collections.abc import Callable, Mapping, Sequence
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
) -> Evidence:
    """Supported if every measured exponent fits the stated one, and some rival does not fit.

    The exponents are functions of a case. A rival gives None where it has no meaning. It is
    rejected by the test that the stated exponent has to pass: a miss by more than the tolerance.
    """

    def misses(exponent: Exponent) -> list[Case]:
        values = {case: exponent(*case) for case in measured}
        return [
            case
            for case, value in values.items()
            if value is not None and not abs(measured[case] - float(value)) <= tolerance
        ]

    def cell(value: Any) -> Any:
        return "" if value is None else float(value)

    rows = [
        (*case, found, *(cell(exponent(*case)) for exponent in (stated, *rivals.values())))
        for case, found in measured.items()
    ]
    table = Table(f"The {what}", [*parameters, "measured", "stated", *rivals], rows)
    if failed := misses(stated):
        where = ", ".join(f"{n} = {v}" for n, v in zip(parameters, failed[0], strict=True))
        found = f"{where}: {measured[failed[0]]:.3g} against {float(stated(*failed[0])):.3g}"
        summary = f"The {what} misses the stated value by more than {tolerance:g}."
        return Evidence(Verdict.UNDECIDED, summary, counterexample=found).showing(table)

    counts = {name: len(misses(rival)) for name, rival in rivals.items()}
    rejected = [
        f"{name} (in {count} of {len(measured)})" for name, count in counts.items() if count
    ]
    standing = [name for name, count in counts.items() if not count]
    furthest = max(abs(found - float(stated(*case))) for case, found in measured.items())
    summary = (
        f"In {len(measured)} cases the {what} is within {furthest:.2g} of the stated value, "
        f"against a tolerance of {tolerance:g}. Rivals rejected: {', '.join(rejected) or 'none'}."
    )
    summary += f" Not rejected: {', '.join(standing)}." if standing else ""
    return Evidence(Verdict.SUPPORTED if rejected else Verdict.UNDECIDED, summary).showing(table)
