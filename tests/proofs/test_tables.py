"""The verdicts on Tables 1 and 2, and the evidence for their offset."""

from functools import partial

import pytest

import refimpl
from refimpl.proofs import table_cells, table_offset
from refimpl.proofs.cells import judge_cell


def test_every_cell_is_judged_and_two_fit_nothing():
    report = refimpl.paper("tables")
    assert report.passed
    assert [len(table.cells) for table in report.tables] == [6 * 9, 7 * 17]
    assert [cell.printed for cell in report.cells if cell.verdict == "differs"] == ["2.4869", "7.098"]


@pytest.mark.parametrize(
    ("computed", "with_offset", "verdict"),
    [(2.53944, 9, "agrees"), (2.53946, 2.53949, "close"), (2.53946, 2.53951, "differs")],
)
def test_the_rule_for_a_cell(computed, with_offset, verdict):
    assert judge_cell(1, {}, "n", "2.5394", computed, with_offset).verdict == verdict


def test_a_changed_figure_fails_its_table(monkeypatch):
    table = table_cells.TABLES[1]
    first = table.rows[0]
    misprinted = partial(
        first.func,
        *(str(each).replace("49.826", "49.862") if isinstance(each, str) else each for each in first.args),
    )
    monkeypatch.setitem(table_cells.TABLES, 1, table._replace(rows=[misprinted, *table.rows[1:]]))
    assert refimpl.paper("table1").failures == ["table1"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "other",
    [{"frequency": 1e-4}, {"frequency": 0.05}, {"frequency": 0.15}, {"far_gap": 150}, {"far_gap": 250}],
    ids=str,
)
def test_another_frequency_or_other_walls_do_not_explain_the_tables(monkeypatch, other):
    monkeypatch.setattr(table_cells, "offset_line", partial(table_offset.offset_line, **other))
    assert sum(cell.verdict == "differs" for cell in refimpl.paper("tables").cells) > 15
