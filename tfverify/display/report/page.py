"""The report as one self-contained HTML page."""

import base64
import io
import re
import shlex
from pathlib import Path

import jinja2

from tfverify._support.charts import Chart
from tfverify._support.files import PathLike, write_text
from tfverify.claims.claim import Severity
from tfverify.claims.evidence import MEANINGS, Verdict
from tfverify.claims.report import Outcome, Report
from tfverify.display.canvas import draw_chart, new_figure
from tfverify.display.report import graph
from tfverify.display.report.mathml import with_mathematics, with_powers

_HEADLINE = re.compile(r"(theorem|lemma|table)-[\w.]+(/corrected)?")
_HEADINGS = {
    Severity.RESULT: "Results that are false as printed",
    Severity.SLIP: "Slips in a proof",
    Severity.MISPRINT: "Misprints",
    Severity.WORDING: "Matters of wording",
    Severity.REMARK: "Remarks",
}


def write_report(report: Report, directory: PathLike) -> Path:
    """Write ``report.json`` and ``index.html`` into a directory, and return the page's path."""
    folder = Path(directory)
    data, page = report.to_json(), render(report)
    folder.mkdir(parents=True, exist_ok=True)
    write_text(folder / "report.json", data)
    write_text(folder / "index.html", page)
    return folder / "index.html"


def render(report: Report) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("tfverify.display.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(math=with_mathematics, powers=with_powers, picture=_picture)

    def command(outcome: Outcome) -> str:
        own = ["--claims", report.claims_file] if report.claims_file else []
        thorough = ["--thorough"] if report.thorough else []
        return shlex.join(["tfverify", "check", outcome.statement.id, *own, *thorough])

    sections: dict[str, list[Outcome]] = {}
    for outcome in report.outcomes:
        sections.setdefault(outcome.statement.section, []).append(outcome)
    settled = [o for o in report.outcomes if o.as_expected]
    standing = [o for o in settled if o.evidence.verdict is not Verdict.REFUTED]
    refuted = sorted(
        (o for o in settled if o.evidence.verdict is Verdict.REFUTED), key=_erratum_number
    )
    remarks = sorted((o for o in standing if o.statement.erratum), key=_erratum_number)
    return environment.get_template("report.html").render(
        report=report,
        sections=sections,
        by_id={outcome.statement.id: outcome for outcome in report.outcomes},
        surprises=[o for o in report.outcomes if not o.as_expected],
        holding=[o for o in standing if not (o.statement.finding or o.statement.erratum)],
        headlines=[o for o in standing if _HEADLINE.fullmatch(o.statement.id)],
        findings=[o for o in standing if o.statement.finding],
        errata={severity: _by_correction(refuted, severity) for severity in Severity},
        remarks=remarks,
        headings=_HEADINGS,
        meanings=MEANINGS,
        graph=graph.dependency_graph(report.outcomes),
        layout=graph,
        command=command,
    )


def _by_correction(refuted: list[Outcome], severity: Severity) -> list[list[Outcome]]:
    """The refutations of one severity, with those of one correction together."""
    groups: dict[str, list[Outcome]] = {}
    for outcome in refuted:
        erratum = outcome.statement.erratum
        if severity is (erratum.severity if erratum else Severity.RESULT):
            groups.setdefault(erratum.correction if erratum else outcome.statement.id, []).append(
                outcome
            )
    return list(groups.values())


def _erratum_number(outcome: Outcome) -> int:
    erratum = outcome.statement.erratum
    return int(re.sub(r"\D", "", erratum.label) or 0) if erratum else 0


def _picture(chart: Chart) -> str:
    figure = new_figure((6.4, 3.8))
    draw_chart(chart, figure.subplots())
    buffer = io.BytesIO()
    figure.savefig(buffer, format="svg", metadata={"Date": None})
    return f"data:image/svg+xml;base64,{base64.b64encode(buffer.getvalue()).decode()}"
