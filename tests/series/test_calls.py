"""How the public calls read input, refuse it, and keep to themselves."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import mpmath
import pytest

from refimpl import series
from refimpl.model.errors import InputError

STRIP = {"width": 1, "height": 1}
LINE = {**STRIP, "er": 9.6}


def test_spellings_of_one_line_agree():
    expected = series.P_ql(1, 0, width=Fraction(120, 127), height=1, er=Fraction(48, 5))
    assert series.P_ql(1, 0, width="0.6mm", height="25mil", er="9,6", box_width="inf") == expected
    assert series.P_ql(0, 1, width=0.0006, height="635um", er=Decimal("9.6")) == expected


@pytest.mark.parametrize(
    ("call", "indices", "options", "cause"),
    [
        (series.P_ql, (-1, 0), LINE, "q must be a whole number"),
        (series.P_ql, (0, 1.5), LINE, "l must be a whole number"),
        (series.P_ql, (101, 0), LINE, "from 0 to 100"),
        (series.P_ql, (0, 0), {**LINE, "digits": 501}, "digits must be"),
        (series.P_ql, (0, 0), {**LINE, "width": 0}, "greater than zero"),
        (series.P_ql, (0, 0), {**LINE, "width": float("nan")}, "finite number"),
        (series.P_ql, (0, 0), {**LINE, "height": "inf"}, "height must be a finite length"),
        (series.P_ql, (0, 0), {**LINE, "width": "1e999999999"}, "past the limits"),
        (series.P_ql, (0, 0), {**LINE, "width": "1mm", "height": "1"}, "without a unit"),
        (series.P_ql, (0, 0), {**LINE, "width": "1furlong"}, "unknown unit"),
        (series.P_ql, (0, 0), {**LINE, "er": 0.5}, "at least 1"),
        (series.P_ql, (0, 0), {**LINE, "box_height": 1}, "lid is not above"),
        (series.P_ql, (0, 0), {**LINE, "width": 1e9}, "minute"),
        (series.S_ql, (0, 0), {"width": 2, "box_width": 1}, "does not fit"),
        (series.S_ql, (0, 0), {"width": 1, "box_width": None}, "box width must be a finite length"),
        (series.S_ql, (0, 0), {"width": 1, "box_width": "1.00000001"}, "minute"),
        (series.S_ql_mode_sum, (0, 0), {"width": 1, "box_width": 1e8}, "minute"),
        (series.I_ql, (1, 0), {**LINE, "digits": 0}, "digits must be"),
        (series.f_ql, (0, 0, 0), STRIP, "k must be a whole number from 1"),
        (series.f_ql, (0, 0, 1), {**STRIP, "width": 1e5}, "minute"),
        (series.f_ql_integral, (0, 0, 1), {**STRIP, "width": 1e4}, "minute"),
        (series.P_ql_mode_sum, (0, 0), {**LINE, "box_width": None}, "finite box width"),
        (series.P_ql_split_sum, (0, 0), {**LINE, "box_width": 1e6}, "minute"),
        (series.P_ql_integral, (0, 0), {**LINE, "width": 1e6}, "minute"),
        (series.P_ql_image_integrals, (0, 0), {**LINE, "digits": 500}, "minute"),
        (series.system_coefficient, ("E", 1, 1), {**LINE, "n": 2}, "block must be"),
        (series.system_coefficient, ("B", 1, 0), {**LINE, "n": 2}, "l starts at 1"),
        (series.system_coefficient, ("D", 0, 1), {**LINE, "n": 2}, "q starts at 1"),
        (series.system_coefficient, ("A", 0, 0), {**LINE, "n": 0}, "n must be"),
        (series.narrow_strip_n, (), {**LINE, "width": 20, "as_transcribed": True}, "n is not real"),
        (series.narrow_strip_z0, (), {**LINE, "width": 8, "logarithmic": True}, "less than 8"),
        (series.narrow_strip_z0, (), {**LINE, "eta0": "vacuum"}, "eta0 must be"),
    ],
)
def test_bad_input_gets_one_sentence(call, indices, options, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        call(*indices, **options)
    assert str(refusal.value).endswith(".")
    assert "\n" not in str(refusal.value)


def test_the_callers_precision_is_neither_used_nor_changed():
    expected = series.P_ql(1, 1, box_height=3, **LINE)
    with mpmath.workprec(11):
        assert series.P_ql(1, 1, box_height=3, **LINE) == expected
        assert mpmath.mp.prec == 11


def test_threads_at_different_precisions_do_not_disturb_each_other():
    def call(digits):
        return series.P_ql(1, 0, box_width=3, digits=digits, **LINE)

    precisions = [5, 70, 12, 50, 30, 8]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(call, precisions)) == [call(digits) for digits in precisions]


def test_nothing_here_imports_the_other_engine_or_its_libraries():
    # The parent package is stubbed out, because it is free to import both engines.
    program = f"""
import sys, types
sys.modules["refimpl"] = parent = types.ModuleType("refimpl")
parent.__path__ = [{series.__path__[0]!r} + "/.."]
import refimpl.series.static
print([name for name in ("refimpl.engine", "flint", "numpy", "scipy", "sympy") if name in sys.modules])
"""
    printed = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert printed.stdout.strip() == "[]"
