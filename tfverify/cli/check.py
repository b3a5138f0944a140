"""``tfverify check``"""

import sys
from contextlib import redirect_stdout
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tfverify._support.files import require_directory
from tfverify.cli.common import Jobs, Json, print_json

if TYPE_CHECKING:
    from tfverify.claims.claim import Claim, Source
    from tfverify.claims.report import Report

_STYLES = {"proved": "green", "certified": "blue", "supported": "cyan", "refuted": "yellow"}


def check(
    ids: Annotated[
        list[str] | None,
        typer.Argument(metavar="[ID]...", help="Claims, as in lemma-5.10, theorem-5.2 or E5."),
    ] = None,
    section: Annotated[
        list[str] | None, typer.Option(metavar="N", help="Claims of a section, as in 5 or C.")
    ] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the report goes.")] = Path(
        "report"
    ),
    claims: Annotated[
        Path | None, typer.Option(metavar="FILE.py", help="Run the claims in your own file.")
    ] = None,
    list_only: Annotated[bool, typer.Option("--list", help="List the claims; run none.")] = False,
    thorough: Annotated[bool, typer.Option("--thorough", help="Cover wider ranges.")] = False,
    jobs: Jobs = 1,
    json: Json = False,
) -> int:
    """Check the paper, and write index.html and report.json."""
    from tfverify.claims.runner import run

    if not list_only:
        require_directory(out, "report.json", "index.html")
    # A claim that prints must not spoil the JSON.
    with redirect_stdout(sys.stderr):
        source, selected = _select(ids or [], section or [], claims)
        report = None if list_only else run(source, selected, thorough, progress=True, jobs=jobs)
    if report is None:
        _print_list(selected, json)
        return 0

    from tfverify.display.report.page import write_report

    report = replace(
        report, claims_file=str(claims) if claims else None, complete=not (ids or section)
    )
    page = write_report(report, out)
    if json:
        print(report.to_json(), end="")
    else:
        _print_summary(report)
        print(f"The report is in {page}")
    return 0 if report.passed else 1


def _select(
    ids: list[str], sections: list[str], file: Path | None
) -> "tuple[Source, tuple[Claim, ...]]":
    from tfverify.claims.registry import claims_in_file, installed_claims, registry_of

    registry = installed_claims() if file is None else claims_in_file(file)
    if file is not None and (ids or sections):
        own = {claim.id for claim in registry.claims}
        others = [claim for claim in installed_claims().claims if claim.id not in own]
        registry = registry_of(registry.source, [*registry.claims, *others])
    return registry.source, registry.select(ids, sections)


def _print_list(claims: "tuple[Claim, ...]", json: bool) -> None:
    from tfverify._support.tables import Table

    header = ["id", "section", "expected", "title"]
    rows = [[getattr(claim.statement, name) for name in header] for claim in claims]
    if json:
        print_json("claim-list", claims=[dict(zip(header, row, strict=True)) for row in rows])
    else:
        print(Table(f"{len(rows)} claims", header, rows))


def _print_summary(report: "Report") -> None:
    from rich.console import Console
    from rich.text import Text

    console = Console(soft_wrap=True, highlight=False)
    statements = [o.statement for o in report.outcomes] + [s.statement for s in report.not_run]
    width = max(len(statement.id) for statement in statements)
    for outcome in report.outcomes:
        statement, evidence = outcome.statement, outcome.evidence
        verdict = (f"{evidence.verdict:10}", _STYLES.get(evidence.verdict, "bold red"))
        line = Text.assemble(verdict, f"{statement.id:{width}}  {statement.title}")
        if console.is_terminal:
            line.truncate(console.width, overflow="ellipsis")
        console.print(line)
        if not outcome.as_expected:
            where = f" Fails at {evidence.counterexample}" if evidence.counterexample else ""
            note = f"{'':10}expected {statement.expected}. {evidence.summary}{where}"
            console.print(Text(note, "bold red"))
    for skipped in report.not_run:
        print(f"{'not run':10}{skipped.statement.id:{width}}  {skipped.statement.title}")
        print(f"{'':10}{skipped.reason}")
    print(f"\n{report.summary()}.")
