"""Each usual fault is named, and none is invented."""

import pytest

WIDTHS = ("0.5mm", "2mm")


@pytest.fixture
def causes(judged):
    def find(name, figure, **options):
        table = f"W,{name}\n" + "".join(f"{width},{figure(width):.7g}\n" for width in WIDTHS)
        outcome = judged(table, **{"height": "1mm", "er": 9.6} | options)
        assert not outcome
        return [f"{found.cause}: {found.explanation}" for found in outcome.diagnoses]

    return find


@pytest.mark.parametrize(
    ("name", "given", "faulty", "options", "expected"),
    [
        ("z0", "z0", {"eta0": "120pi"}, {"tolerance": "0.01%"}, "--eta0 120pi"),
        ("capacitance", "capacitance", {"eta0": "120pi"}, {"tolerance": "0.01%"}, "--eta0 120pi"),
        ("z0", "z0", {}, {"tolerance": "0.01%", "eta0": "120pi"}, "--eta0 codata2022"),
        ("z0", "z0_pv", {"freq": "15GHz"}, {"freq": "15GHz"}, "--impedance pv"),
        ("z0", "z0_vi", {"freq": "15GHz"}, {"freq": "15GHz"}, "--impedance vi"),
        ("eps_eff", "eps_eff", {}, {"freq": "15GHz"}, "static:"),
        ("eps_eff", "n", {}, {}, "n given in place of eps_eff"),
        ("n", "eps_eff", {}, {}, "eps_eff given in place of n"),
        ("z0", "z0", {"height": "25mil"}, {"height": "25mm"}, "the height being in mil"),
        ("z0", "z0", {}, {"height": "1mil"}, "the height being in mm"),
    ],
)
def test_a_fault_is_named(causes, truth, name, given, faulty, options, expected):
    (cause,) = causes(name, lambda width: truth(width, **faulty)[given], **options)
    assert expected in cause


def test_a_wrong_unit_is_found_though_it_puts_the_line_past_the_limits(judged, truth):
    outcome = judged(f"W [mm],Z0\n150,{truth('150mil')['z0']:.3f}\n", height="1mm", er=9.6)
    assert outcome.rows[0].verdict == "no reference"
    assert [found.cause for found in outcome.diagnoses] == ["mil_for_mm"]


@pytest.mark.parametrize("factor", [1.0003, 0.9993, 1.05])
def test_another_error_gets_no_diagnosis(causes, truth, factor):
    assert causes("z0", lambda width: factor * truth(width)["z0"], tolerance="0.01%") == []


def test_a_fault_must_fit_every_row(causes, truth):
    assert causes("eps_eff", lambda width: truth(width)["n" if width == WIDTHS[0] else "eps_eff"]) == []
