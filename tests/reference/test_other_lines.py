"""Pairs, CPW, stripline and layers in specs and sets."""

import json
from decimal import Decimal
from fractions import Fraction

import pytest

import refimpl
from refimpl import InputError, golden
from refimpl.reference.catalogue import locate
from refimpl.reference.spec import read_spec

CPW = 'call = "cpw"\nwidth = "1mm"\ngap = "0.5mm"\n'


@pytest.fixture
def inputs_of(write):
    return lambda text: [dict(x.given) for x in read_spec(write(text)).requests]


def test_a_list_is_one_stack_and_a_list_of_lists_is_several(inputs_of):
    stacks = 'layer = ["inf:11.45", "1/3mm:4"]\ncover = [[], ["1mil:3,5"]]'
    bare = {"width": "0.001", "gap": "0.0005", "layer": ("inf:11.45", "1/3000:4")}
    assert inputs_of(CPW + stacks) == [bare, bare | {"cover": ("0.0000254:3.5",)}]


def test_a_default_is_not_stored(inputs_of):
    line = CPW + 'height = "1mm"\ner = 4\n'
    assert inputs_of(line + 'grounded = false\nfloor = "inf"\ncover = []') == inputs_of(line)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CPW + "layer = []", "needs height and er"),
        (CPW + 'layer = ["1mm"]', "a thickness and an er"),
        (CPW + 'layer = ["1:4"]', "without a unit is mixed"),
        (CPW + 'layer = ["1mm:4", ["1mm:2"]]', "not a list"),
        (CPW + 'layer = "1mm:4"\ngrounded = "no"', "true or false"),
        (CPW.replace("cpw", "coupled") + 'height = "inf"\ner = 4', "finite"),
        (CPW.replace("cpw", "coupled") + 'layer = "1mm:4"\ngrounded = true', "takes no grounded"),
        (CPW.replace("cpw", "stripline") + "er = 4", "needs box_height"),
    ],
)
def test_a_bad_spec_is_refused(inputs_of, text, cause):
    with pytest.raises(InputError, match=cause):
        inputs_of(text)


def test_each_case_is_its_own_call(write):
    spec = """digits = 5\nengine = "mpmath"\nwidth = "1mm"
    [[case]]\nlayer = ["1mm:4", "1mm:2"]
    [[case]]\ncall = "cpw"\ngap = "1mm"\nheight = "1mm"\ner = 4\ngrounded = true
    [[case]]\ncall = "cpw"\ngap = "1mm"\nheight = "inf"\ner = 4
    [[case]]\ncall = "stripline"\nlayer = "1mm:4"\ner = 4\nbox_height = "2mm"\nfreq = "1GHz"
    """
    assert not golden.generate(write(spec), "set.json", workers=1).failures
    layered, grounded, half_space, filled = golden.load("set.json")
    assert layered.inputs["layer"] == ((Fraction(1, 1000), 4), (Fraction(1, 1000), 2))
    assert grounded["z0"] == refimpl.cpw(width=1, gap=1, height=1, er=4, grounded=True, digits=5).z0
    half_space.check(eps_eff=2.5, tolerance=0)
    filled.check(n=2, tolerance=0)
    assert golden.verify("set.json", workers=1)


@pytest.mark.parametrize("name", ["coupled", "cpw", "stripline", "layered"])
def test_a_changed_last_digit_is_caught(sealed, name):
    document = json.loads(locate(name, ".json").read_bytes())
    case = document["cases"][0]
    key, quantity = list(case["results"].items())[-1]
    sign, digits, exponent = Decimal(quantity["value"]).as_tuple()
    quantity["value"] = str(Decimal((sign, (*digits[:-1], digits[-1] ^ 1), exponent))).lower()
    [finding] = golden.verify(sealed(document | {"cases": [case]}), workers=1).disagreeing
    assert [reason.split()[0] for reason in finding.reasons] == [key]
