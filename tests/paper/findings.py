"""docs/findings.md, and what one outcome contributes to it."""

from pathlib import Path

import tfverify as tv
from paper_checks import PAPER
from tfverify.display.report.answer import Answer
from tfverify.display.report.markdown import Markdown
from tfverify.display.report.note import note

FINDINGS = (Path(__file__).parents[2] / "docs/findings.md").read_text("utf-8")
REWRITE = "run: tfverify check --markdown docs/findings.md"


def entries(outcome):
    """The lines of a note on this outcome alone, unless the whole note only counts it."""
    report, markdown = tv.Report(PAPER, (outcome,), False, {}), Markdown()
    lines = {line for line in note(report, markdown).splitlines() if "1 selected" not in line}
    listed = markdown.text(outcome.statement.title).split(" ", 2)[-1] in FINDINGS
    return lines if listed or not Answer(report).results else set()
