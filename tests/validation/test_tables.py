"""Tables as people save them give the clean file's result, or a sentence that names the cause."""

import io
import json
import re
import zipfile
from fractions import Fraction

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import refimpl
from refimpl.validation import limits
from refimpl.validation.cells import Notation
from refimpl.validation.headings import read_heading

HEAD = "W [µm],h (mm),er,Z0"
BODY = "500,1,9.6,67.188\n1000,1,9.6,49.785\n"
CLEAN = f"{HEAD}\n{BODY}"
ROWS = [HEAD.split(","), [500, 1, 9.6, 67.188], [1000, 1, 9.6, 49.785]]
RECORDS = [dict(zip(ROWS[0], row, strict=True)) for row in ROWS[1:]]


def workbook(**sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


def numbers(outcome):
    return [
        (row.geometry, [(x.quantity, x.figure.value, x.verdict) for x in row.checks]) for row in outcome.rows
    ]


FORMS = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    "shift-jis": ("線路の結果\n" + CLEAN.replace("µ", "μ")).encode("cp932"),
    "cyrillic": ("Результаты расчёта линии\n" + CLEAN).encode("cp1251"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": "# " + CLEAN.replace(",", "   "),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "titles and blanks": f"Impedance\nRun,7\n\n{HEAD}\n,,,\n{BODY}\n# done\n",
    "units row": f"W,h,er,Z0\nµm,mm,-,Ω\n{BODY}",
    "units twice": f"{HEAD}\n,mm,,\n-----\n{BODY}",
    "total": f"name,{HEAD}\n" + "".join(f"x,{line}\n" for line in BODY.split()) + "Total,1500,2,19.2,117\n",
    "repeated headings": CLEAN.replace("\n1000", f"\n{HEAD}\n1000"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "hfss": f'"$w [um]","$h [mm]","er []","re(Zo(1)) []"\n{BODY}',
    "units in cells": "W,h,er,Z0\n0.5mm,1 mm,9.6,67.188 Ω\n1mm,0.1cm,48/5,49.785 ohm\n",
    "complex": CLEAN.replace("67.188", "(67.188 - j0.01)").replace("49.785", "49.785+1e-2i"),
    "thousands": CLEAN.replace("1000", '"1,000.0"'),
    "full width": CLEAN.replace("500", "５００"),
    "xlsx": workbook(Notes=[["Made on Monday"]], Data=[["Title"], [], *([None, *row] for row in ROWS)]),
    "json": json.dumps(RECORDS),
    "json in a fence": f"```json\n{json.dumps(RECORDS)}\n```\n",
    "json lines": "\n".join(map(json.dumps, RECORDS)),
    "json nested": json.dumps([{"inputs": record, "mesh": {"n": 40}} for record in RECORDS]),
    "json columns": json.dumps({key: [record[key] for record in RECORDS] for key in ROWS[0]}),
    "json shared": json.dumps(
        {
            "er": 9.6,
            "h": "1mm",
            "rows": [{"w": "0.5mm", "z0": {"re": 67.188, "im": -0.1}}, {"w": "1mm", "z0": 49.785}],
        }
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_result(judged, form):
    outcome = judged(FORMS[form], "results")
    assert outcome.passed
    assert numbers(outcome) == numbers(judged(CLEAN))


@pytest.mark.parametrize(
    ("heading", "meaning", "unit"),
    [
        ("W [mm]", "width", "mm"),
        ("Freq (GHz)", "freq", "GHz"),
        ('"Zo"', "z0", ""),
        ("Er_eff", "eps_eff", ""),
        ("ε_eff", "eps_eff", ""),
        ("width_um", "width", "um"),
        ("box_width in mil", "box_width", "mil"),
        ("f/GHz", "freq", "GHz"),
        ("im(Gamma(1)) []", "beta", ""),
        ("im(Zo(1))", "loss", ""),
        ("C_pF_per_m", "capacitance", "pF_per_m"),
        ("W/h", "width_over_height", ""),
        ("L [mm]", None, "mm"),
        ("z0_radius", None, ""),
    ],
)
def test_headings(heading, meaning, unit):
    assert read_heading(heading)[:2] == ((meaning,) if meaning else (), unit)


@given(st.decimals(-(10**9), 10**9, places=4), st.sampled_from(["f", ",f", "e"]), st.booleans())
def test_numbers_read_back(number, form, continental):
    text = format(number, form).translate(str.maketrans(".,", ",.") if continental else {})
    figure = Notation.of([], "comma" if continental else "point").read(text)
    assert (figure.value, figure.rounding) == (Fraction(number), Fraction(1, 20_000))


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("W;h;er;Z0\n1.000;1;9,6;49,8\n", {}, "row 2, column 'W': '1.000' is ambiguous"),
        (CLEAN.replace(" (mm)", ""), {}, "row 2, column 'h': the height has no unit"),
        (CLEAN.replace("(mm)", "(GHz)"), {}, "read as height, but it has the unknown unit 'GHz'"),
        (CLEAN.replace("er", "eps"), {}, "column 'eps' is ambiguous"),
        (CLEAN.replace("er", "Zc"), {}, "column 'Zc' and column 'Z0' both mean z0"),
        (CLEAN.replace("er", "gap"), {"er": 9.6}, "another type of line"),
        (CLEAN.replace("er", "x"), {}, "gives the er.*: add --er"),
        (CLEAN.replace("Z0", "x"), {}, "is a known result"),
        (CLEAN.replace("er", "freq"), {"er": 9.6}, "row 2, column 'freq': the frequency has no unit"),
        ("W,h,er,Z0\n1,1,9.6,49.8\n", {"freq": "1GHz"}, "row 2, column 'W': the width has no unit"),
        (f"{HEAD}\n,mil,,\n{BODY}", {}, "row 2, column .*'mil' is not the heading's unit"),
        (CLEAN, {"columns": ["Zed=z0"]}, "names 'Zed', but the columns are"),
        (CLEAN, {"columns": ["Z0=ohms"]}, "--column takes COLUMN=NAME"),
        (CLEAN, {"length": "1mm"}, "only to a Touchstone file"),
        (CLEAN, {"encoding": "rot13"}, "not a known text encoding"),
        (CLEAN, {"line": "coax"}, "line must be one of microstrip"),
        (CLEAN, {"gap": 1}, "no input 'gap'"),
        (bytes(range(256)), {}, "neither text nor"),
        (workbook(A=ROWS, B=ROWS), {}, "choose one with --sheet"),
        (workbook(A=ROWS)[:900], {}, "damaged"),
        ('[{"z0": 1,}]', {}, "line 1, column 1[01] is not valid JSON"),
        ('[{"z0": 1, "z0": 49.8}]', {}, "two different values"),
        ('{"w": [1, 2], "z0": [49.8]}', {}, "different lengths"),
        ("[" * 100_000, {}, "nested too deeply"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_refusals(judged, content, options, message):
    with pytest.raises(refimpl.InputError, match=message):
        judged(content, **options)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (CLEAN.replace("1000", '"1,000"'), {}, "'1,000' is ambiguous"),
        (CLEAN.replace("49.785", "49,785"), {}, "5 cells under 4 headings"),
        (CLEAN.replace("49.785", "about 50"), {}, "'about 50' is not a number"),
        (CLEAN.replace("49.785", "1e999999999"), {}, ".* past the limits"),
        (CLEAN.replace("67.188", '"67.188'), {}, "a quote that is never closed"),
        (CLEAN.replace("1000", ""), {}, "the width is needed, but the cell is empty"),
        (CLEAN.replace("1000", "1mm"), {}, "the cell is in mm, but its column is in μm"),
        (CLEAN, {"width": "0.5mm"}, "'1000' conflicts with --width"),
        ("W h er Z0\n1 1 9.6 49.8\n1 9.6 49.8\n", {}, "3 cells"),
    ],
    ids=lambda value: value[-30:] if isinstance(value, str) else "",
)
def test_a_bad_row_is_named_and_the_others_judged(judged, content, options, message):
    outcome = judged(content, **options)
    assert not outcome.passed
    (bad,) = (row for row in outcome.rows if not row.passed)
    assert len(outcome.rows) == 2
    assert re.search(message, bad.checks[0].reason)


def test_options_settle_what_is_ambiguous(judged):
    assert judged(CLEAN.replace("1000", '"1,000"'), decimal="point")
    assert judged("W;h;er;Z0\n1.000;1000;9,6;49,785\n", decimal="comma")
    assert judged(workbook(A=[["Z0", "W"], [1, 1]], B=ROWS), sheet="B")
    assert judged(CLEAN, er="48/5")
    for columns in ({"Trace": "width:um", 3: "er"}, ["width[um]=Trace", "er=EPS"]):
        assert judged(f"Trace,h [mm],eps,Z0\n{BODY}", columns=columns)


def test_a_table_without_headings(judged):
    outcome = judged("0.5; 67.188\n1; 49.785\n", columns=["1=W/h", "2=z0"], er=9.6)
    assert [row.passed for row in outcome.rows] == [True, True]


def test_each_column_is_accounted_for(judged):
    outcome = judged("id,W [mil],mesh,t [um],Z0\nA,40,fine,35,49.785\n", height="40mil", er=9.6)
    assert [tuple(reading) for reading in outcome.columns[:5]] == [
        ("id", "label", "", "read as text"),
        ("W [mil]", "width", "mil", "input"),
        ("mesh", "", "", "not used"),
        ("t [um]", "thickness", "um", "input"),
        ("Z0", "z0", "ohm", "judged, unit assumed"),
    ]


def test_refimpls_own_output_is_read(judged):
    sweep = refimpl.microstrip(width="1mm", height="1mm", er=9.6, freq=[0, "5GHz"], digits=6)
    for content in (sweep.to_csv(), sweep.to_json()):
        outcome = judged(content, "own", tolerance=1e-5)
        assert outcome.passed
        assert [len(row.checks) for row in outcome.rows] == [len(line) for line in sweep]


def test_a_formula_is_not_evaluated(judged):
    assert judged(workbook(A=[*ROWS, [1000, 1, 9.6, "=D3"]])).rows[2].verdict == "missing"
    with pytest.raises(refimpl.InputError, match=r"row 2, column 'box_width'.* no stored value"):
        judged(workbook(A=[["Z0", "box_width"], [49.785, "=1+2"]]), width=1, height=1, er=9.6)


def test_a_workbook_past_the_limits(judged, monkeypatch):
    with pytest.raises(refimpl.InputError, match="row 1 has more columns"):
        judged(workbook(A=[["x"] * (limits.MAX_COLUMNS + 1)]))
    content = workbook(A=[[1]] * (limits.MAX_PREAMBLE + 3))
    monkeypatch.setattr(limits, "MAX_ROWS", 2)
    monkeypatch.setattr(openpyxl, "load_workbook", None)
    with pytest.raises(refimpl.InputError, match="more rows than the limit"):
        judged(content)


def test_limits(judged):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(limits.MAX_UNPACKED_MEGABYTES * 10**6 + 1))
    for content, message in [
        (packed.getvalue(), "unpacks to more than the limit"),
        (b"1" * (limits.MAX_MEGABYTES * 10**6 + 1), "larger than the limit"),
        ("Z0\n" + "50\n" * (limits.MAX_ROWS + 1), "more rows than the limit"),
        ("\n" * (limits.MAX_ROWS_WITH_BLANKS + 1), "more rows than the limit"),
        ("[" + "{}," * limits.MAX_ROWS + "{}]", "more rows than the limit"),
        ("Z0" + ",x" * limits.MAX_COLUMNS + "\n1", "more columns than the limit"),
    ]:
        with pytest.raises(refimpl.InputError, match=message):
            judged(content)
