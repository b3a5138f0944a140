"""Running claims, so that a crash in one costs only that one."""

import time
import traceback
from collections.abc import Iterable, Sequence
from pathlib import Path

from tfverify._support.inputs import InputError
from tfverify._support.progress import progress_bar
from tfverify._support.versions import versions
from tfverify.claims.claim import Claim, Source
from tfverify.claims.evidence import Evidence, Verdict
from tfverify.claims.registry import installed_claims, registry_of
from tfverify.claims.report import Outcome, Report


def check(*claims: str | Claim, thorough: bool = False, progress: bool = False) -> Report:
    """Check the paper: all of it, or the claims with the given ids. Your own claims work too.

    >>> check("table-1").passed
    True
    """
    if not all(isinstance(item, str | Claim) for item in claims):
        raise InputError("check takes claims and ids of claims")
    own = [item for item in claims if isinstance(item, Claim)]
    names = [item for item in claims if isinstance(item, str)]
    source, selected = Source("Your claims"), own
    if names or not own:
        registry = installed_claims()
        source, selected = registry.source, [*registry.select(names), *own]
    return run(source, registry_of(source, selected).claims, thorough, progress)


def run(source: Source, claims: Sequence[Claim], thorough: bool, progress: bool) -> Report:
    if not claims:
        raise InputError("there is no claim to check")
    outcomes = {}
    with progress_bar("checking", len(claims), progress) as advance:
        for outcome in _outcomes(claims, thorough):
            outcomes[outcome.statement.id] = outcome
            advance(outcome.statement.id)
    return Report(source, tuple(outcomes[claim.id] for claim in claims), thorough, versions())


def _outcomes(claims: Sequence[Claim], thorough: bool) -> Iterable[Outcome]:
    return (run_one(claim, thorough) for claim in claims)


def run_one(claim: Claim, thorough: bool) -> Outcome:
    start = time.perf_counter()
    try:
        evidence = claim(thorough)
    except (Exception, SystemExit) as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        place = f"{Path(frame.filename).name}, line {frame.lineno}"
        summary = f"The check crashed in {place}: {type(error).__name__}: {error}"
        evidence = Evidence(Verdict.UNDECIDED, summary)
    return Outcome(claim.statement, evidence, round(time.perf_counter() - start, 2))
