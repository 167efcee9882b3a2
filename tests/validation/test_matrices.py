"""A solver's matrices against a section: every layout, MMTL's file, the verdicts and the likely causes."""

import io
import json
from functools import cache

import numpy as np
import openpyxl
import pandas as pd
import pytest

import refimpl
from refimpl import InputError, golden
from refimpl.validation.reference_store import ReferenceStore

# Thin strips between planes are quick to solve. The last is far from the others.
BUS = """\
unit = "mm"
bottom = 0
top = 2
dielectric = [{y = [0, 1], er = 4}]
conductor = [
  {name = "a", x = [0, 1], y = 1},
  {name = "b", x = [1.5, 3.5], y = 1},
  {name = "c", x = [7, 7.5], y = 1},
]
"""
PAIR = {"line": "stripline", "width": "1mm", "gap": "0.5mm", "box_height": "2mm", "er": 4}
PAIR_FILE = """\
unit = "mm"
bottom = 0
top = 2
dielectric = [{y = [0, 2], er = 4}]
conductor = [{x = [-1.25, -0.25], y = 1}, {x = [0.25, 1.25], y = 1}]
"""
PAIRS = [(i, j) for i in range(3) for j in range(3)]
SOLVED = {}


@pytest.fixture(autouse=True)
def _each_line_solved_once(monkeypatch):
    start = ReferenceStore.__init__

    def sharing(self, *arguments, **options):
        start(self, *arguments, **options)
        self._known = SOLVED

    monkeypatch.setattr(ReferenceStore, "__init__", sharing)


@cache
def bus():
    """C in pF/m and L in nH/m."""
    solved = refimpl.section(BUS, digits=4)
    return solved.matrix("capacitance") * 1e12, solved.matrix("inductance") * 1e9


def rows(matrix, mark=",", names=("",) * 3):
    lines = (
        mark.join([name] * bool(name) + [f"{x:.4f}" for x in row])
        for name, row in zip(names, matrix, strict=True)
    )
    return "\n".join(lines) + "\n"


def squares(c, inductance=None, mark=","):
    below = "" if inductance is None else "\nInductance [nH/m]\n" + rows(inductance, mark)
    return "Capacitance [pF/m]\n" + rows(c, mark) + below


def across(c, heading):
    return ",".join(heading(i, j) for i, j in PAIRS) + "\n" + ",".join(f"{c[x]:.4f}" for x in PAIRS) + "\n"


def workbook(c):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.title = "Capacitance"
    for row in (c * 1e-12).tolist():
        book.active.append(row)
    book.save(saved)
    return saved.getvalue()


def frame(c):
    return pd.DataFrame(c.round(4), index=list("abc"), columns=list("abc"))


BACKWARDS = np.ix_([2, 1, 0], [2, 1, 0])
LAYOUTS = {
    "square": squares,
    "tabs": lambda c: squares(c, mark="\t"),
    "spaces": lambda c: squares(c, mark="  "),
    "decimal commas": lambda c: squares(c, mark=";").replace(".", ","),
    "Windows": lambda c: squares(c).replace("\n", ",,\r\n").encode("utf-16"),
    "named": lambda c: "C [pF/m],a,b,c\n" + rows(c, names="abc"),
    "named backwards": lambda c: "C [pF/m],c,b,a\n" + rows(c[BACKWARDS], names="cba"),
    "numbered": lambda c: "C [pF/m],1,2,3\n" + rows(c, names="123"),
    "lower triangle": lambda c: squares([row[: i + 1] for i, row in enumerate(c)]),
    "upper triangle": lambda c: squares([row[i:] for i, row in enumerate(c)]),
    "no title": lambda c: "".join(" ".join(f"{x:.5e}" for x in row) + "\n" for row in c * 1e-12),
    "NumPy": lambda c: f"C (pF/m):\n{c}\n",
    "NumPy alone": lambda c: f"{c * 1e-12}\n",
    "pandas": lambda c: "# Maxwell capacitance matrix in pF/m\n" + frame(c).to_csv(),
    "pandas' display": lambda c: "Capacitance, pF/m\n" + frame(c).to_string(),
    "Markdown": lambda c: (
        "| C [pF/m] | a | b | c |\n|---|---|---|---|\n" + rows(c, " | ", ["| a", "| b", "| c"])
    ),
    "down": lambda c: "".join(f"C({i + 1},{j + 1}) = {c[i, j]:.4f} pF/m\n" for i, j in PAIRS),
    "remarks": lambda c: squares(c).replace("\n", ",checked\n"),
    "aF/um": lambda c: squares(c).replace("pF/m", "aF/µm"),
    "C12": lambda c: across(c, lambda i, j: f"C{i + 1}{j + 1} [pF/m]"),
    "from 0": lambda c: across(c, lambda i, j: f"C[{i}][{j}] (pF/m)"),
    "C(a,b)": lambda c: across(c, lambda i, j: f'"C({"abc"[i]},{"abc"[j]}) [pF/m]"'),
    "JSON": lambda c: json.dumps({"capacitance": (c * 1e-12).tolist(), "solver": "mine"}),
    "JSON with units": lambda c: json.dumps({"C": c.tolist(), "units": {"C": "pF/m"}}),
    "xlsx": workbook,
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_is_read_and_a_wrong_entry_in_it_fails(judged, layout):
    c = bus()[0].copy()
    outcome = judged(LAYOUTS[layout](c), section=BUS, tolerance="0.1%")
    assert (outcome.passed, outcome.left_out, len(outcome.checks)) == (True, (), 6 if "tri" in layout else 9)
    c[1, 2] = c[2, 1] = c[1, 2] - 0.2
    failed = {
        x.quantity
        for _, x in judged(LAYOUTS[layout](c), section=BUS, tolerance="0.1%").checks
        if not x.passed
    }
    assert failed
    assert failed <= {"capacitance_2_3", "capacitance_3_2"}


def test_the_command_takes_a_sections_file_and_gives_every_output(saved, run):
    saved(BUS, "bus.toml")
    saved(squares(*bus()))
    status, out, _ = run("results.csv --section bus.toml --workers 1")
    assert (status, "capacitance_i_j  9 of 9" in out, out.splitlines()[-1][:4]) == (0, True, "PASS")
    [row] = json.loads(run("results.csv --section bus.toml --json")[1])["rows"]
    assert ["scale" in row["results"][f"inductance_1_{j}"] for j in (1, 2)] == [False, True]
    assert len(run("results.csv --section bus.toml --csv")[1].splitlines()) == 19
    assert run("results.csv --section absent.toml")[0] == run("results.csv --section bus.toml --er 4")[0] == 2


@pytest.mark.slow
def test_the_report_has_one_plot_for_each_matrix(judged, tmp_path):
    judged(squares(*bus()), section=BUS, report="a.html")
    assert (tmp_path / "a.html").read_text(encoding="utf-8").count("<img") == 2


def test_a_coupling_is_judged_against_the_diagonal_and_the_verdict_says_when_that_matters(judged):
    c = bus()[0].copy()
    assert "Couplings" not in repr(judged(squares(c), section=BUS))
    c[1, 2] = c[2, 1] = 0
    outcome = judged(squares(c), section=BUS)
    [found] = [x for _, x in outcome.checks if x.quantity == "capacitance_2_3"]
    assert float(found.error) == pytest.approx(-bus()[0][1, 2] / (c[1, 1] * c[2, 2]) ** 0.5, rel=1e-2)
    assert repr(outcome).endswith("passes, but is off by 100% of itself.")


def test_the_strongest_coupling_fails_by_its_sign_at_any_tolerance(judged):
    assert not judged(squares(abs(bus()[0])), section=BUS, tolerance="50%")


def to_ground(c):
    return np.diag(c.sum(axis=1) + c.diagonal()) - c


@pytest.mark.parametrize(
    ("spoil", "cause", "words"),
    [
        (abs, "mutual_sign", "negative in Maxwell's"),
        (to_ground, "circuit_matrix", "SPICE"),
        (lambda c: c[BACKWARDS], "numbering", "are 3, 2, 1 here"),
        (lambda c: c * 0.0254, "unit", "pF/in"),
        (lambda c: to_ground(c)[BACKWARDS] / 100, "circuit_matrix", "pF/cm"),
    ],
)
def test_a_usual_mistake_is_named(judged, spoil, cause, words):
    outcome = judged(squares(spoil(bus()[0]), bus()[1]), section=BUS)
    [found] = outcome.diagnoses
    assert (outcome.passed, found.quantity, found.cause) == (False, "capacitance", cause)
    assert words in found.explanation


def test_an_error_of_no_usual_kind_gets_no_cause(judged):
    assert judged(squares(bus()[0] * 1.3), section=BUS).diagnoses == ()


def test_what_is_not_given_or_not_judged_is_named(judged):
    c = bus()[0]
    assert not judged(squares(c).replace(f"{c[2, 2]:.4f}", "nan"), section=BUS)
    skipped = judged(squares(c) + "L [nH/m]\n3,x,2\n# 1,2,5\n", section=BUS)
    assert [x.name for x in skipped.left_out] == ["row 6", "row 7"]
    partial = judged(f"C11 [pF/m],C33 [pF/m]\n{c[0, 0]:.3f},{c[2, 2]:.3f}\n", section=BUS)
    assert [x.name for x in partial.left_out] == ["4 entries of capacitance"]
    more = squares(c) + "Resistance [ohm/m]\n" + rows(np.eye(3)) + "Impedance matrix\n" + rows(np.eye(3) * 50)
    assert [x.name for x in judged(more, section=BUS).left_out] == [
        "the figures from row 10",
        "resistance_i_j",
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("C [pF/m]\n80,-9\n-9,80\n", "is for 2 signals, but the line has 3"),
        ("C [pF/m]\n" + "8,-1,-1,-1\n" * 4, "is for 4 signals"),
        ("C [pF/m]\n80,-9,0\n-9,80,0\n", "not a square matrix"),
        ("80,-9,0\n-9,80,0\n0,0,50\n", "has no name"),
        ("C [pF/furlong]\n" + "8,-1,-1\n" * 3, "unknown unit"),
        ("C11,8e-11\nC22,about 9e-11\nC33,8e-11\n", "not a number"),
        ("a,b,C [pF/m]\n8,-1,a\n-1,8,b\n", "put the title first"),
        ("C10,C11,C12\n1,2,3\n", "Maxwell's matrix"),
        ("W [mm],C11,C33\n1,2,3\n", "the section describes the whole line"),
        ('{"capacitance": [[1, 2], [3]]}', "not a square matrix"),
    ],
)
def test_a_matrix_that_does_not_fit_is_refused(judged, content, cause):
    with pytest.raises(InputError, match=cause):
        judged(content, section=BUS)


@pytest.mark.parametrize("headings", ["Name W S Zdiff", "Name,W,S,Zdiff"])
def test_a_pairs_ordinary_table_is_not_taken_for_a_matrix(judged, headings):
    row = headings[4].join(["L12", "1", "0.5", "81.0"])
    content = "\n".join(["Capacitance sweep", headings, row, row, row])
    outcome = judged(content, line="coupled", height=1, er=9.6, tolerance="50%")
    assert (outcome.quantities, len(outcome.rows)) == (("z_diff",), 3)


@pytest.mark.slow
def test_a_sections_matrices_at_a_frequency_are_those_of_its_full_wave_modes(judged):
    content = "Frequency: 1 GHz\n" + squares(bus()[0])
    outcome = judged(content, section=BUS)
    assert (outcome.passed, outcome.rows[0].is_guided) == (True, True)
    assert judged(content, section=BUS, freq="1GHz", quasi_static=True)


def mmtl(names=("::p", "::n")):
    """In the layout of MMTL's result file, with the values of the equal pair."""
    pair = refimpl.stripline(**{k: x for k, x in PAIR.items() if k != "line"}, digits=8)
    lines = ["2026 01 05 10:00:00 me NMMTL_2DLF", "", "Number of Signal Lines =   2"]
    own = {}
    for letter, stem in (("B", "capacitance"), ("L", "inductance")):
        even, odd = pair[f"{stem}_even"], pair[f"{stem}_odd"]
        own[letter] = (even + odd) / 2
        lines += [f"Mutual and Self {stem}:", f"{letter}(Active Signal , Passive Signal) per meter"]
        lines += [
            f"{letter}( {a} , {b} )= {(even + (odd if a == b else -odd)) / 2:15.7e}"
            for a in names
            for b in names
        ]
    for title, value in (
        ("Characteristic Impedance (Ohms)", (own["L"] / own["B"]) ** 0.5),
        ("Effective Dielectric Constant", 4),
    ):
        lines += [f"{title}:", *(f"For Signal Line {name}= {value:.5f}" for name in names)]
    lines += [
        "Characteristic Impedance Odd/Even (Ohms):",
        f" odd= {pair.z0_odd:.4f}",
        f"even= {pair.z0_even:.4f}",
    ]
    lines += ["Propagation Delay Odd/Even (seconds/meter):", " odd= 6.67128e-09", "even= 6.67128e-09"]
    return "\n".join([*lines, "Rdc:", f"Rdc( {names[0]} , {names[0]} )= 2.0e+00", ""])


@pytest.mark.parametrize("line", [PAIR, {"section": PAIR_FILE}], ids=["named", "section"])
def test_mmtls_results_are_judged_for_a_named_pair_and_for_its_section(judged, line):
    outcome = judged(mmtl(), "a.result", **line, tolerance="0.01%")
    assert (outcome.passed, len(outcome.checks), outcome.status) == (True, 16, "proved")
    assert [x.name for x in outcome.left_out] == ["Rdc"]
    assert not judged(mmtl().replace("4.00000", "4.10000", 1), "a.result", **line)


def test_an_unequal_pair_has_no_even_and_odd_modes(judged):
    outcome = judged(mmtl(), "a.result", section=PAIR_FILE.replace("[0.25, 1.25]", "[0.25, 1.251]"))
    assert (outcome.passed, "z0_odd" in outcome.quantities) == (True, False)
    assert "z0_odd in 1 row" in [x.name for x in outcome.left_out]


def test_a_damaged_or_foreign_mmtl_file_does_not_pass(judged):
    text = mmtl()
    assert not judged(text[: text.index("L( ::n")], **PAIR)
    for content, line, cause in (
        (text[: text.index("B(")], PAIR, "give the whole file"),
        (text + text, PAIR, "a file of its own"),
        (text, PAIR | {"gap": None}, "but the line has 1"),
        (text, {"section": BUS}, "but the line has 3"),
    ):
        with pytest.raises(InputError, match=cause):
            judged(content, **line)


def test_a_function_gets_the_section_and_returns_matrices():
    def solver(section):
        assert [x["name"] for x in section["conductor"]] == list("abc")
        return {"capacitance": bus()[0].round(4) * 1.001e-12, "L [nH/m]": (bus()[1] * 1.001).tolist()}

    outcome = refimpl.validate(solver, section=BUS, workers=1)
    assert (outcome.passed, outcome.groups) == (True, ("capacitance_i_j", "inductance_i_j"))
    alone = refimpl.validate(lambda section: bus()[0] * 1.1e-12, [{"section": BUS}], quantity="capacitance")
    assert (alone.passed, len(alone.checks)) == (False, 9)


@pytest.mark.slow
def test_a_function_is_judged_on_golden_sections_of_any_number_of_signals():
    wanted = ("Etched microstrip", "Unequal pair of microstrips", "Three unequal striplines on two layers")
    cases = [case for case in golden.load("sections") if case.notes[0] in wanted]

    def solver(section):
        [case] = [case for case in cases if case.section == section]
        return {"capacitance": np.array(case.matrix("capacitance")) * 1.002}

    outcome = refimpl.validate(solver, cases, workers=1)
    assert (outcome.passed, [len(row.checks) for row in outcome.rows]) == (True, [1, 4, 9])
    assert [row.label for row in outcome.rows] == [case.id for case in cases]


@pytest.mark.slow
def test_refimpls_own_output_of_a_lossy_section_passes_with_no_option(judged):
    [case] = [case for case in golden.load("sections") if "freq" in case.inputs]
    solved = refimpl.section(**case.inputs, digits=2)
    for outcome in (judged(solved.to_csv()), judged(solved.to_json(), "a.json")):
        assert (outcome.passed, outcome.left_out, set(outcome.quantities)) == (True, (), set(solved))
