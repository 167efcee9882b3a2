"""A report for people: a summary of the whole, or the steps of the part asked for."""

import textwrap

from refimpl.results.tables import Table

from .phrases import AS_TRANSCRIBED, counterexample_text, effect_text, percent, tally
from .report import Finding, Report, TableFinding

_WIDTH = 110


def report_text(report: Report) -> str:
    if report.is_complete:
        parts = _summary(report)
    else:
        parts = [*map(_steps, report.findings), *map(_cells, report.tables)]
    outcome = "Every check reached its recorded verdict."
    if not report.passed:
        outcome = f"FAILED to reach the recorded verdict: {', '.join(report.failures)}."
    return "\n\n".join([*parts, f"{AS_TRANSCRIBED}\n{outcome}"])


def _verdict(finding: Finding) -> str:
    return finding.verdict if finding.passed else f"{finding.verdict}, NOT {finding.recorded}"


def _summary(report: Report) -> list[str]:
    def rows(*groups: str) -> list[tuple[str, str, str]]:
        return [(each.id, _verdict(each), _claim(each)) for each in report.findings if each.group in groups]

    headings = ("id", "verdict", "claim")
    lemmas = [finding.verdict for finding in report.findings if finding.group == "lemma"]
    return [
        Table(f"Equations: {tally(report.equations.values())}", headings, rows(*report.equations)).text(),
        Table("Statements in the text", headings, rows("text")).text(),
        f"Lemmas taken as given: {tally(lemmas)}",
        *map(_table_summary, report.tables),
        *(_field(each.id, each.reason) for each in report.findings if not each.passed and each.reason),
        "For the steps, name an equation or a table: refimpl paper 16",
    ]


def _claim(finding: Finding) -> str:
    if finding.effect is None:
        return finding.title
    _, n, z0 = finding.effect
    return f"{finding.title} (the slip moves n by {percent(n)} and Z by {percent(z0)})"


def _table_summary(table: TableFinding) -> str:
    lines = [f"Table {table.number}: {tally(cell.verdict for cell in table.cells)}"]
    lines += [
        f"  {cell.name}: printed {cell.printed}, computed {cell.computed}"
        for cell in table.cells
        if cell.verdict == "differs"
    ]
    return "\n".join(lines)


def _field(label: str, text: str) -> str:
    return textwrap.fill(
        text,
        _WIDTH,
        initial_indent=f"  {label:<15} ",
        subsequent_indent=" " * 18,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _steps(finding: Finding) -> str:
    fields = [("formula", formula) for formula in finding.formulas]
    fields += [("assumes", finding.assumptions), ("rests on", ", ".join(finding.rests_on))]
    fields += [(f"{step.method} step", step.text) for step in finding.steps]
    fields.append(("fails at", finding.reason))
    if finding.counterexample:
        fields.append(("counterexample", counterexample_text(finding.counterexample)))
    if finding.effect:
        fields.append(("error", effect_text(finding.effect)))
    if finding.correction:
        fields.append(("use instead", f"{finding.correction.id} ({finding.correction.verdict})"))
    fields += [("cross-check", step.text) for step in finding.ties]
    fields.append(("note", finding.note))
    heading = f"({finding.id}) {_verdict(finding)}: {finding.title}"
    return "\n".join([heading, *(_field(label, text) for label, text in fields if text)])


def _cells(table: TableFinding) -> str:
    headings = (*table.cells[0].place, "quantity", "printed", "computed", "with offset", "verdict")
    rows = [
        (*cell.place.values(), cell.quantity, cell.printed, cell.computed, cell.with_offset, cell.verdict)
        for cell in table.cells
    ]
    if table.has_converged:
        headings += ("converged",)
        rows = [(*row, cell.converged or "") for row, cell in zip(rows, table.cells, strict=True)]
    notes = [_field("conventions", table.conventions), _field("offset", table.offset)]
    notes += [_field("differs", f"{name}. {remark}") for name, remark in table.differing.items()]
    return "\n".join([Table(table.title, headings, rows).text(), "", _table_summary(table), *notes])
