"""Running the checks that were asked for."""

from collections.abc import Iterable

from refimpl.results.progress import tracked

from .catalogue import CLAIMS, group_of, select
from .judging import judge
from .record import Claim
from .report import Finding, Report, TableFinding
from .table_cells import TABLES
from .typeset import as_latex, as_text


def run(names: Iterable[object], progress: bool, converged: bool = False) -> Report:
    claims, numbers = select(names)
    findings, tables = [], []
    total = len(claims) + sum(len(TABLES[number].rows) for number in numbers)
    with tracked(total, progress, "Checking") as advance:
        for claim in claims:
            findings.append(_finding(claim))
            advance()
        for number in numbers:
            table, cells = TABLES[number], []
            for row in table.rows:
                cells += table.with_converged(row()) if converged and table.with_converged else row()
                advance()
            tables.append(
                TableFinding(
                    number,
                    table.title,
                    table.conventions,
                    table.offset,
                    tuple(cells),
                    dict(table.counts),
                    dict(table.differing),
                )
            )
    return Report(tuple(findings), tuple(tables), claims == CLAIMS and numbers == tuple(TABLES))


def _finding(claim: Claim) -> Finding:
    found = judge(claim)
    return Finding(
        id=claim.id,
        group=group_of(claim.id),
        title=claim.title,
        verdict=found.verdict,
        recorded=claim.verdict,
        formulas=tuple(map(as_text, claim.statement)),
        latex=tuple(map(as_latex, claim.statement)),
        assumptions=claim.assumptions,
        note=claim.note,
        steps=found.steps,
        ties=found.ties,
        rests_on=tuple(other.id for other in found.rests_on),
        reason=found.reason,
        counterexample=found.counterexample,
        correction=_finding(claim.refutation.correction) if claim.refutation else None,
        effect=found.effect,
    )
