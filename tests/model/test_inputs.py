from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from refimpl import InputError
from refimpl.model.constants import PAPER_ETA0, read_eta0
from refimpl.model.exact import exact, spell
from refimpl.model.sweep import read_values
from refimpl.model.units import read_frequency, read_length


@pytest.mark.parametrize(
    "tenth",
    [
        "0.1",
        " .1 ",
        "0,1",
        "1e-1",
        "+1E-1",
        "1/10",
        "0.2 / 2",
        0.1,
        Decimal("0.10"),
        Fraction(1, 10),
        np.float32(0.1),
        np.float64(0.1),
        np.array(0.1),
    ],
)
def test_every_spelling_of_one_tenth_is_exact(tenth):
    assert exact(tenth, "x") == Fraction(1, 10)


def test_an_mpmath_number_means_its_binary_value():
    assert exact(mpmath.mpf(0.1), "x") == Fraction(0.1)
    assert exact(mpmath.mpf(-3), "x") == -3


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("1,000", "ambiguous"),
        ("12,345.6", "finite number"),
        ("", "finite number"),
        ("nan", "finite number"),
        (mpmath.mpf("nan"), "finite number"),
        ("1/0", "divides by zero"),
        ("2**3", "finite number"),
        ("1e-999999999", "past the limits"),
        (Decimal("1e999999999"), "past the limits"),
        pytest.param("1" * 5000, "longer than", id="long text"),
        pytest.param(10**5000, "past the limits", id="long integer"),
        (True, "real number"),
    ],
)
def test_what_is_not_one_number_is_refused(value, cause):
    with pytest.raises(InputError, match=cause):
        exact(value, "x")


@pytest.mark.parametrize(
    "text",
    [
        "0.000635m",
        "0.0635cm",
        "0.635mm",
        "0,635 mm",
        "0.635\u00a0MM",
        "635um",
        "635µm",
        "635μm",
        "635000nm",
        "25mil",
        "25 mils",
        "1/40in",
    ],
)
def test_every_length_unit(text):
    assert read_length(text, "x").value == Fraction("0.000635")


def test_frequency_units():
    assert {read_frequency(text, "f").value for text in ("2.4GHz", "2400 mhz", "2.4e6kHz", 2.4e9)} == {
        2_400_000_000
    }
    with pytest.raises(InputError, match="unknown unit"):
        read_frequency("1mHz", "f")


@given(st.fractions(max_denominator=10**9, min_value=-(10**9), max_value=10**9))
def test_a_spelling_reads_back_exactly(number):
    assert exact(spell(number), "x") == number


def test_a_sweep_includes_both_ends_exactly():
    values = [reading.value for reading in read_values(["2mm:1000um:4", "5mm"], "x", read_length)]
    assert values == [Fraction(n, 3000) for n in (6, 5, 4, 3, 15)]


@pytest.mark.parametrize(
    ("sweep", "cause"),
    [
        ("1:2", "start:stop:count"),
        ("1:2:0.1", "number of points"),
        ("1:2:1", "at least 2 points"),
        ("1:2mm:3", "without a unit"),
        ("1:inf:3", "finite numbers as its ends"),
        ([], "no values"),
    ],
)
def test_bad_sweeps(sweep, cause):
    with pytest.raises(InputError, match=cause):
        read_values(sweep, "x", read_length)


def test_eta0():
    assert read_eta0("120π") == read_eta0("120*Pi") == PAPER_ETA0
    assert read_eta0("377").factor == read_eta0(377).factor == 377
