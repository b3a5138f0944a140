"""docs/findings.md, and what one outcome contributes to it."""

from functools import cache
from pathlib import Path

import tfverify as tv
from paper_checks import PAPER
from tfverify.claims.registry import installed_claims
from tfverify.claims.report import Outcome
from tfverify.display.report.answer import Answer
from tfverify.display.report.markdown import Markdown
from tfverify.display.report.note import note

FINDINGS = (Path(__file__).parents[2] / "docs/findings.md").read_text("utf-8")
REWRITE = "run: tfverify check --markdown docs/findings.md"
CLAIMS = {claim.id: claim for claim in installed_claims().claims}
ANY = "ANYTHING"


@cache
def expected_report():
    """Every claim with the verdict it expects. Only the two tables are computed."""

    def evidence(claim):
        exact = claim.id in ("table-1", "table-2")
        return claim() if exact else tv.Evidence(claim.statement.expected, ANY, ANY, ANY)

    outcomes = tuple(Outcome(claim.statement, evidence(claim), 0) for claim in CLAIMS.values())
    return tv.Report(PAPER, outcomes, False, {}, complete=True)


def entries(outcome):
    """The lines of a note on this outcome alone, unless the whole note only counts it."""
    if outcome.statement in [step.statement for step in Answer(expected_report()).steps]:
        return set()
    lines = note(tv.Report(PAPER, (outcome,), False, {}), Markdown()).splitlines()
    return {line for line in lines if "1 selected" not in line}
