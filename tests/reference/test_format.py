"""The set's file: a lasting promise, whatever an editor does to it."""

import csv
import io
import json
import os
import pickle
from fractions import Fraction

import jsonschema
import pytest

import refimpl
from refimpl import InputError, golden
from refimpl.reference.case import case_id


def test_a_stored_version_1_set_opens_and_verifies(frozen):
    stored = golden.load(frozen)
    assert stored[1].inputs == {
        "width": Fraction(1, 1000),
        "height": Fraction(1, 1000),
        "er": Fraction(48, 5),
    }
    assert stored[1]["z0"].overlaps(refimpl.microstrip(**stored[1].inputs).z0)
    assert stored[stored[4].id].modes[0].symmetry == "even"
    assert stored.to_json() == frozen.read_text()
    assert pickle.loads(pickle.dumps(stored)) == stored
    assert golden.verify(frozen, workers=1).passed


def test_the_published_schema_is_one(document):
    validator = jsonschema.Draft202012Validator(golden.schema())
    validator.check_schema(golden.schema())
    assert validator.is_valid(document)
    document["cases"][0]["results"]["z0"]["value"] = 50.0
    assert not validator.is_valid(document)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_reformatting_changes_nothing(frozen, document, write, encoding):
    document["cases"][0]["digits"] = 8.0
    text = json.dumps(document, indent="\t", sort_keys=True).replace("\n", "\r\n")
    again = golden.load(write(text.encode(encoding), "set.json"))
    assert [(x.id, x.inputs, x.results) for x in again] == [
        (x.id, x.inputs, x.results) for x in golden.load(frozen)
    ]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"format_version": 1', '"format_version": 2, "new": 0', "format version 2.*upgrade refimpl"),
        ('"format_version": 1', '"format_version": true', "format_version must be the number 1"),
        ('"refimpl-golden-set"', '"other"', "not a golden set"),
        ('"digits": 8', '"digits": 7', "does not match its checksum"),
        ('"digits": 8', '"digits": 8, "digits": 8', "'digits' twice"),
        ('"digits": 8', '"digits": NaN', r"cases\[0\].digits must be a whole number"),
        ('"digits": 8', '"digits": 8,', "not JSON.* at line"),
        ('"digits": 8,', "", r"cases\[0\] lacks digits"),
        ('"digits": 8', '"digits": 8, "x": 0', "unknown key 'x'"),
        ('"value": "1"', '"value": "NaN"', "results.n.value must be a decimal"),
        ('"value": "1"', '"value": "1e999999999"', "must be a decimal"),
        ('"radius": "0"', '"radius": "-1"', "not negative"),
        ('"status": "proved"', '"status": "sure"', "proved or estimated"),
        ('"failures": []', '"failures": ' + "[" * 5000, "too deep|not JSON"),
        ('"failures": []', '"failures": [' + "0," * 20_000 + "0]", "limit of 20000"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_set_gets_one_sentence(frozen, write, old, new, cause):
    with pytest.raises(InputError, match=cause):
        golden.load(write(frozen.read_text().replace(old, new, 1), "set.json"))


def test_what_is_no_set_is_refused(write, small_spec):
    os.truncate(write("{", "huge.json"), 128_000_001)
    causes = {
        "huge.json": "limit of 128 MB",
        "absent.json": "no such file",
        "static_open": "did you mean static-open",
        os.getcwd() + "/.": "cannot read",
        write(small_spec): "name the .json file",
    }
    for source, cause in causes.items():
        with pytest.raises(InputError, match=cause):
            golden.load(source)


def test_a_later_line_type_opens_and_is_not_checked(document, sealed):
    inputs = {"width": "0.001", "gap": "0.001", "layer": ["0.001:9.6", "0.002:2"], "thickness": "0.000035"}
    case = document["cases"][1] | {"call": "later", "inputs": inputs, "id": case_id("later", inputs)}
    path = sealed(document | {"cases": [case]})
    later = golden.load(path)
    assert later[0].inputs["layer"] == ((Fraction("0.001"), Fraction("9.6")), (Fraction("0.002"), 2))
    assert "0.001:9.6 0.002:2" in later.to_csv()
    assert "1 mm:9.6 + 2 mm:2" in repr(later)
    assert "no call later" in golden.verify(path).not_checked[0].reasons[0]


def test_csv_has_every_value(frozen):
    stored = golden.load(frozen)
    rows = list(csv.DictReader(io.StringIO(stored.to_csv())))
    assert len(rows) == len(stored) - 1 + len(stored[4].modes)
    assert (rows[1]["z0"], rows[1]["z0_status"]) == (stored[1]["z0"].value_text, "proved")
    assert (rows[1]["box_width"], rows[3]["z0_status"]) == ("inf", "estimated")
    assert rows[2]["height"].startswith("0.000333333")
    assert rows[-1]["S_ql"] == stored[-1]["S_ql"].value_text


@pytest.mark.parametrize("start", ["=", "+", "-", "@", "\t=", "a;="])
def test_users_text_stays_text(run, document, sealed, start):
    text = f"{start}SUM(1)\x1b[2J\u202e[bold]<b>"
    document["cases"][0] |= {"notes": [text], "inputs": {"width": text}}
    path = sealed(document | {"name": text, "description": text, "cases": document["cases"][:1]})
    [row] = csv.DictReader(io.StringIO(run(f"show {path} --csv")[1]))
    assert f"'{start[-1]}SUM" in row["set"]
    assert row["width"] == row["set"]
    for command in ("show", "show --json", "show --csv", f"show --case {row['id']}", "verify"):
        printed = "".join(run(f"{command} {path}")[1:])
        assert "[bold]" in printed
        assert not {"\x1b", "\u202e"} & set(printed)
    assert "<b>" not in golden.load(path)._repr_html_()
