"""A user's suite, parametrised from a set."""

import math
import subprocess
import sys

import pytest

from refimpl import InputError, golden

SUITE = """
import refimpl

@refimpl.golden.parametrize({path!r}, where=lambda case: "c_over_eps0" in case.results)
def test_formula(case):
    x = case.floats
    eps_eff = (x["er"] + 1) / 2 + (x["er"] - 1) / 2 / (1 + 12 * x["height"] / x["width"]) ** 0.5
    case.check(eps_eff=eps_eff, tolerance="0.1%")
"""


def test_a_suite_passes_and_fails_case_by_case(frozen, write):
    suite = write(SUITE.format(path=str(frozen)), "test_mine.py")
    done = subprocess.run([sys.executable, "-m", "pytest", "-q", suite], capture_output=True, text=True)
    assert "2 failed, 1 passed" in done.stdout
    assert f"test_formula[{golden.load(frozen)[1].id}]" in done.stdout
    assert "a relative error of" in done.stdout


def test_a_selection_is_sampled_and_never_empty(frozen):
    mark = golden.parametrize(frozen, "line", where=lambda case: case.call == "microstrip", sample=3)
    assert (mark.args[0], [case.call for case in mark.args[1]]) == ("line", ["microstrip"] * 3)
    with pytest.raises(InputError, match="no case"):
        golden.parametrize(frozen, where=lambda case: False)


def test_check_holds_a_value_to_its_tolerance(frozen):
    case = golden.load(frozen)[1]
    z0 = float(case["z0"])
    assert (case.floats["box_width"], case.floats["freq"]) == (math.inf, 0)
    case.check(z0=z0 * 1.0099, n=case["n"].value, tolerance=0.01)
    case.check(z0=case["z0"].decimal + case["z0"].decimal_radius, tolerance=0)
    for wrong in (z0 * 1.0101, z0 * 0.9899, math.nan, math.inf, None, complex(z0, 1), [z0]):
        with pytest.raises(AssertionError, match=case.id):
            case.check(n=case["n"], z0=wrong, tolerance="1%")
    for options, cause in [({}, "at least one"), ({"Z0": z0}, "did you mean z0")]:
        with pytest.raises(InputError, match=cause):
            case.check(**options, tolerance=0.01)
