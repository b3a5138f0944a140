"""A report's outcomes, sorted into what holds, what needs correcting and what is new."""

import re
from dataclasses import dataclass
from functools import cached_property

from tfverify._support.tables import Table
from tfverify.claims.claim import Severity, Statement, printed_name
from tfverify.claims.evidence import Verdict
from tfverify.claims.report import Outcome, Report

HEADINGS = {
    Severity.RESULT: "Results that are false as printed",
    Severity.SLIP: "Slips in a proof",
    Severity.MISPRINT: "Misprints",
    Severity.WORDING: "Matters of wording",
    Severity.REMARK: "Remarks",
}
_RESULT = re.compile(r"(theorem|lemma|proposition|corollary|table)-[\w.]+(/corrected)?")


@dataclass(frozen=True)
class Answer:
    """An outcome that is not as expected is a surprise, and counts as nothing else."""

    report: Report

    @cached_property
    def settled(self) -> dict[str, Outcome]:
        return {o.statement.id: o for o in self.report.outcomes if o.as_expected}

    def name(self, statement: Statement) -> str:
        """Its printed name. A variant of something that holds as printed is no correction."""
        original = statement.id.partition("/")[0]
        stands = any(outcome.statement.id == original for outcome in self._standing)
        name = printed_name(statement.id)
        return name.replace(", corrected", " [variant]") if stands else name

    @property
    def surprises(self) -> list[Outcome]:
        return [o for o in self.report.outcomes if not o.as_expected]

    @property
    def summary(self) -> str:
        """The source's own words, if the run bears them out."""
        report = self.report
        whole = report.complete and all(skipped.statement.finding for skipped in report.not_run)
        return report.source.summary if whole and report.passed else ""

    @property
    def open_problems(self) -> dict[str, Outcome]:
        """Each question that the source leaves open, with the outcome that answers it."""
        problems = self.report.source.open_problems.items()
        return {question: self.settled[id] for id, question in problems if id in self.settled}

    def tables(self, measured: bool) -> list[tuple[Outcome, Table]]:
        featured = (self.settled[id] for id in self.report.source.tables if id in self.settled)
        return [
            (outcome, table)
            for outcome in featured
            for table in outcome.evidence.tables[:1]
            if measured == (outcome.evidence.verdict is Verdict.SUPPORTED)
        ]

    @property
    def results(self) -> list[Outcome]:
        """The numbered theorems, lemmas and tables that hold. Without any, all that holds."""
        numbered = (o for o in self._holding if _RESULT.fullmatch(o.statement.id))
        named = [o for o in numbered if self.name(o.statement) == printed_name(o.statement.id)]
        return named or self._holding

    @property
    def steps(self) -> list[Outcome]:
        """What else holds."""
        results = {outcome.statement.id for outcome in self.results}
        return [o for o in self._holding if o.statement.id not in results]

    @property
    def errata(self) -> dict[Severity, list[Outcome]]:
        found: dict[Severity, list[Outcome]] = {severity: [] for severity in Severity}
        for outcome in sorted(self.settled.values(), key=_erratum_number):
            if outcome.evidence.verdict is Verdict.REFUTED:
                erratum = outcome.statement.erratum
                found[erratum.severity if erratum else Severity.RESULT].append(outcome)
        return {severity: outcomes for severity, outcomes in found.items() if outcomes}

    @property
    def remarks(self) -> list[Outcome]:
        return sorted((o for o in self._standing if o.statement.erratum), key=_erratum_number)

    @property
    def findings(self) -> list[Outcome]:
        """What goes beyond the source, with the answers to its open problems first."""
        problems = self.report.source.open_problems
        found = [o for o in self._standing if o.statement.finding]
        return sorted(found, key=lambda outcome: outcome.statement.id not in problems)

    @cached_property
    def _standing(self) -> list[Outcome]:
        return [o for o in self.settled.values() if o.evidence.verdict is not Verdict.REFUTED]

    @property
    def _holding(self) -> list[Outcome]:
        return [o for o in self._standing if not (o.statement.finding or o.statement.erratum)]


def _erratum_number(outcome: Outcome) -> int:
    erratum = outcome.statement.erratum
    return int(re.sub(r"\D", "", erratum.label) or 0) if erratum else 0
