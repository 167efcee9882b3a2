"""`refimpl.validate(function, cases)`."""

import math
from collections import namedtuple
from dataclasses import make_dataclass
from fractions import Fraction

import numpy as np
import pytest

import refimpl

CASE = {"width": "1mm", "height": "1mm", "er": 9.6}
Z0, EPS_EFF = 49.785172, 6.4484914


def wheeler(width, height, er):
    """Wheeler's formula of 1977, which is good to about 1%."""
    x = 4 * height / width
    a = (14 + 8 / er) / 11 * x
    return 42.4 / math.sqrt(er + 1) * math.log(1 + x * (a + math.sqrt(a * a + (1 + 1 / er) / 2 * math.pi**2)))


def test_a_formula_over_a_grid():
    grid = {"width": "0.5mm:2mm:3", "er": [2.2, 9.6]}
    assert len(refimpl.validate(wheeler, grid, height="1mm", tolerance="2%").rows) == 6
    assert refimpl.validate(wheeler, grid, height="1mm", tolerance="2%")
    assert not refimpl.validate(wheeler, grid, height="1mm", tolerance="0.01%")


def test_a_sweep_gives_the_cases():
    assert refimpl.validate(
        wheeler, refimpl.microstrip(width=[1, 2], height=1, er=4, digits=3), tolerance="2%"
    )


@pytest.mark.parametrize(
    ("returned", "quantity"),
    [
        ({"Zo": Z0, "Er_eff": EPS_EFF, "mesh": 3}, ()),
        (namedtuple("Line", "z0 eps_eff")(Z0, EPS_EFF), ()),
        (make_dataclass("Line", ["z0", "eps_eff"])(np.array([Z0 + 0j]), np.float32(EPS_EFF)), ()),
        ((Z0, EPS_EFF), ("z0", "eps_eff")),
        ({"z0": f"{Z0} ohm", "eps_eff": Fraction(EPS_EFF), "n": 0}, ("z0", "eps_eff")),
    ],
)
def test_what_a_function_may_return(returned, quantity):
    outcome = refimpl.validate(lambda **_: returned, [CASE], tolerance=1e-6, quantity=quantity)
    assert (outcome.passed, outcome.quantities) == (True, ("z0", "eps_eff"))


def test_the_reference_agrees_with_itself_past_a_floats_digits():
    outcome = refimpl.validate(lambda **x: refimpl.microstrip(**x, digits=30), [CASE], tolerance=1e-28)
    assert outcome.passed
    assert 30 <= outcome.digits < 34


@pytest.mark.parametrize("returned", [math.nan, math.inf, None, {}, True, "oops", complex(Z0, math.nan)])
def test_no_number_does_not_pass(returned):
    assert refimpl.validate(lambda **_: returned, [CASE]).rows[0].verdict == "missing"


def test_a_number_has_no_rounding_allowance():
    assert refimpl.validate(lambda **_: 49.8, [CASE], tolerance=1e-4).rows[0].verdict == "fail"


def test_a_case_that_raises_or_drops_a_result_fails_alone():
    answers = iter([{"z0": Z0, "eps_eff": EPS_EFF}, {"z0": Z0}])
    outcome = refimpl.validate(lambda **_: next(answers), [CASE] * 3)
    assert [row.verdict for row in outcome.rows] == ["pass", "missing", "missing"]
    assert "StopIteration" in outcome.rows[2].checks[0].reason


@pytest.mark.parametrize(
    ("cases", "options", "message"),
    [
        ([], {}, "no cases"),
        (None, {}, "cases must be"),
        ([{"width": 1}], {}, "case 1: a finite height"),
        ([CASE | {"thick": 1}], {}, "no input 'thick'"),
        ([CASE], {"er": 4}, "conflicts"),
        ([CASE], {"quantity": "ohms"}, "quantity must be"),
        ([CASE], {"sheet": "A"}, "only to a file"),
    ],
)
def test_refusals(cases, options, message):
    with pytest.raises(refimpl.InputError, match=message):
        refimpl.validate(wheeler, cases, **options)
