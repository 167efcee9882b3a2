import copy
import csv
import io
import json
import math
import os
import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest

from refimpl import InputError, Result, Sweep, microstrip
from refimpl.results import files

from support import fraction

LINE = {"width": "0.6mm", "height": "25mil", "er": "9.6"}


@pytest.fixture(scope="module")
def result():
    return microstrip(**LINE, digits=40)


@pytest.fixture(scope="module")
def sweep():
    return microstrip(width="1mm:2mm:4", height="1mm", er=[2, 9.6], digits=6)


def test_numbers_are_si_and_inputs_round_trip(result):
    assert microstrip(width=0.0006, height=np.float64(635e-6), er=Fraction(48, 5), digits=40) == result
    assert microstrip(**result.inputs) == result


def test_results_are_immutable_hashable_and_picklable(result, sweep):
    for value in (result, sweep, result.z0):
        assert pickle.loads(pickle.dumps(value)) == value == copy.deepcopy(value)
        assert hash(copy.copy(value)) == hash(value)
        with pytest.raises(AttributeError):
            value.z0 = 50
    with pytest.raises(TypeError):
        result.inputs["er"] = 1


def test_a_value_keeps_its_digits_at_low_mpmath_precision(result):
    with mpmath.workdps(5):
        assert abs(fraction(result.z0.value) - Fraction(result.z0.value_text)) < 1e-55
    assert result.z0 is result["z0"]
    with pytest.raises(AttributeError, match="it has n, eps_eff"):
        _ = result.beta


@pytest.mark.parametrize("engine", ["arb", "mpmath"])
def test_the_callers_precision_is_kept_and_ignored(engine):
    expected = microstrip(**LINE, engine=engine)
    with mpmath.workprec(17), flint.ctx.workprec(19):
        assert microstrip(**LINE, engine=engine) == expected
        assert (mpmath.mp.prec, flint.ctx.prec) == (17, 19)


def test_threads_do_not_disturb_each_other():
    digits, before = [5, 40, 10, 30, 15, 20], flint.ctx.prec
    with ThreadPoolExecutor(3) as pool:
        threaded = list(pool.map(lambda n: microstrip(**LINE, digits=n), digits))
    assert threaded == list(microstrip(**LINE, digits=digits))
    assert flint.ctx.prec == before


def test_a_list_of_one_is_still_a_sweep():
    assert isinstance(microstrip(width=np.array([1.0]), height=1, er=2), Sweep)
    assert isinstance(microstrip(width=np.array(1.0), height=1, er=2), Result)


def test_a_sweep_covers_every_combination(sweep):
    assert sweep.swept == ("width", "er")
    assert [(x.inputs["width"] * 3000, float(x.inputs["er"])) for x in sweep[:3]] == [
        (3, 2),
        (3, 9.6),
        (4, 2),
    ]
    assert sweep[-1] == microstrip(width="2mm", height="1mm", er=9.6, digits=6)


def test_every_form_carries_every_digit(result, sweep):
    for value, quantity in ((result, result.z0), (sweep, sweep[-1].z0)):
        for text in (repr(value), value._repr_html_(), value.to_json(), value.to_csv()):
            assert quantity.value_text in text
            assert quantity.radius_text in text


def test_json_is_exact_and_csv_is_decimal(sweep):
    assert json.loads(sweep.to_json().splitlines()[2])["inputs"]["width"] == "1/750"
    rows = list(csv.DictReader(io.StringIO(sweep.to_csv())))
    assert len(rows) == 8
    assert float(rows[2]["width"]) == pytest.approx(1 / 750, rel=1e-15)


def test_charge_density_matches_the_stripline_closed_form():
    result = microstrip(width=4, height=1, er=1, box_height=2)

    def shape(x):
        return (math.cosh(math.pi) ** 2 - math.cosh(math.pi * x) ** 2) ** -0.5

    mean = float(
        mpmath.quad(lambda t: shape(math.sin(t)) * math.cos(t), [0, math.pi / 2], method="gauss-legendre")
    )
    for x in (-0.9, 0, 0.5):
        assert result.charge_density(x) == pytest.approx(shape(x) / mean, rel=1e-7)
    with pytest.raises(InputError, match="between the edges"):
        result.charge_density(1)


def test_a_sweep_plots_one_curve_for_each_other_value(sweep):
    curves = sweep.plot().axes[0].get_lines()
    assert [curve.get_label() for curve in curves] == ["er 2", "er 9.6"]
    assert list(curves[1].get_xdata()) == pytest.approx([1, 4 / 3, 5 / 3, 2])
    assert list(curves[1].get_ydata()) == [float(x.z0) for x in sweep[1::2]]


def test_an_infinite_value_plots_as_a_level():
    sweep = microstrip(**LINE, box_width=["2mm", "4mm", "inf"], digits=5)
    _, level = sweep.plot().axes[0].get_lines()
    assert set(level.get_ydata()) == {float(sweep[-1].z0)}


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_only_a_regular_file_is_replaced(result, tmp_path):
    os.mkfifo(tmp_path / "pipe.svg")
    with pytest.raises(InputError, match="not a regular file"):
        result.plot(tmp_path / "pipe.svg")
    assert (tmp_path / "pipe.svg").is_fifo()


def test_a_failed_write_leaves_the_old_file(result, tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "charge.svg"
    path.write_text("old")
    monkeypatch.setattr(files.os, "fsync", full_disk)
    with pytest.raises(InputError, match="no space left"):
        result.plot(path)
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(path, "old")]
