"""The verdicts on the tables, and the evidence for their conventions and offsets."""

from functools import partial

import pytest

import refimpl
from refimpl.proofs import dispersion_table, table_cells, table_offset
from refimpl.proofs.cells import judge_cell
from refimpl.proofs.printed_tables import TABLE_3


@pytest.mark.slow
def test_every_cell_is_judged_and_seven_fit_nothing():
    report = refimpl.paper("tables")
    assert report.passed
    assert [len(table.cells) for table in report.tables] == [6 * 9, 7 * 17, 24 * 8]
    differing = [cell.printed for cell in report.cells if cell.verdict == "differs"]
    assert differing == ["2.4869", "7.098", "2.358", "1.830", "4.117", "1.167", "3.293"]
    assert not any(cell.converged for cell in report.cells)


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
    [{"frequency": "1e-4"}, {"frequency": "0.05"}, {"frequency": "0.15"}, {"far_gap": 150}, {"far_gap": 250}],
    ids=str,
)
def test_another_frequency_or_other_walls_do_not_explain_the_tables(monkeypatch, other):
    monkeypatch.setattr(table_cells, "offset_line", partial(table_offset.offset_line, **other))
    assert sum(cell.verdict == "differs" for cell in refimpl.paper("table1", "table2").cells) > 15


@pytest.mark.parametrize(
    ("width", "er", "printed", "intended"),
    [
        ("1", "20", "2.358", "2.538"),
        ("6", "9.6", "1.830 2.840 4.117", "1.803 2.840 3.958"),
        ("10", "9.6", "1.167 2.146 3.293", "1.157 2.146 3.193"),
    ],
)
def test_the_likely_figures_of_table_3_fit(width, er, printed, intended):
    cells = dispersion_table.row_cells(width, er, TABLE_3[width][er].replace(printed, intended))
    assert "differs" not in {cell.verdict for cell in cells}


@pytest.mark.slow
def test_the_scatter_of_table_3_is_two_sided_and_far_below_the_misses():
    cells = refimpl.paper("table3").cells
    left = [(cell.verdict, float(cell.printed) - float(cell.with_offset)) for cell in cells]
    scatter = [each for verdict, each in left if verdict == "close"]
    assert 0.4 < sum(each > 0 for each in scatter) / len(scatter) < 0.6
    assert min(abs(each) for verdict, each in left if verdict == "differs") > 0.012


@pytest.mark.slow
@pytest.mark.parametrize("other", [{"order": 3}, {"gap": None}, {"gap": 100}, {"gap": 250}], ids=str)
def test_another_order_or_other_walls_do_not_explain_table_3(other):
    cells = dispersion_table.row_cells("10", "20", TABLE_3["10"]["20"], **other)
    assert sum(cell.verdict == "differs" for cell in cells) >= 4


@pytest.mark.slow
@pytest.mark.parametrize("impedance", ["z0_pv", "z0_vi"])
def test_another_impedance_does_not_explain_table_3(impedance):
    line = {"width": "1mm", "height": "1mm", "er": 9.6, "box_width": "181mm", "order": 1, "digits": 8}
    still, moving = refimpl.microstrip(**line), refimpl.microstrip(freq="5GHz", **line)
    error = 100 * (
        1 - float(still.n) * float(still.z0) / (float(moving.n) * float(getattr(moving, impedance)))
    )
    assert abs(error - float(TABLE_3["1"]["9.6"].split()[-1])) > 0.1


def test_a_converged_value_is_that_of_the_open_line():
    last = dispersion_table.with_converged(dispersion_table.row_cells("4", "2", TABLE_3["4"]["2"]))[-1]
    still, moving = (
        refimpl.microstrip(width="2mm", height="0.5mm", er=2, freq=freq, digits=8) for freq in (0, "10GHz")
    )
    expected = 100 * (1 - float(still.n) * float(still.z0) / (float(moving.n) * float(moving.z0)))
    assert float(last.converged) == pytest.approx(expected, abs=6e-4)
    assert abs(float(last.computed) - expected) > 0.01
