"""What must not change a section's results, random polygons, and bad sections."""

from copy import deepcopy
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import refimpl
from refimpl import AccuracyError, InputError
from refimpl.engine.meshed import space

from random_sections import any_section, good_section

SECTIONS = st.integers(0, 10**6).map(good_section)
BAR = {"x": [0, 1], "y": [1, 2]}


def solved(section):
    return refimpl.section(section, digits=3)


def capacitance(result):
    return (
        result.matrix("c_over_eps0") if len(result.signals) > 1 else np.array([[float(result.c_over_eps0)]])
    )


def scaled(section, in_x, in_y):
    section = deepcopy(section)
    for shape in (*section["dielectric"], *section["conductor"]):
        if "polygon" in shape:
            shape["polygon"] = [[in_x * x, in_y * y] for x, y in shape["polygon"]]
        else:
            shape["y"] = [in_y * y for y in shape["y"]]
    planes = {"left": in_x, "right": in_x, "bottom": in_y, "top": in_y}
    moved = {name: factor * section.pop(name) for name, factor in planes.items() if name in section}
    swapped = {"left": "right", "right": "left"} if in_x < 0 else {}
    return section | {swapped.get(name, name): x for name, x in moved.items()}


def split(section):
    """Air, and then a band of it painted again in two triangles."""
    halves = ([[-3, -3], [3, -3], [3, 2]], [[-3, -3], [3, 2], [-3, 2]])
    parts = [{"polygon": x, "er": 7} for x in halves], [{"x": [-3, 3], "y": [-3, 2], "er": 7}]
    return [section | {"dielectric": [*x, *section["dielectric"]]} for x in parts]


@pytest.mark.slow
@settings(max_examples=2)
@given(SECTIONS)
def test_mirroring_scaling_and_splitting_change_nothing(section):
    for one, other in (split(section), (section, scaled(section, Fraction(-7, 3), Fraction(7, 3)))):
        one, other = solved(one), solved(other)
        assert all(x.overlaps(other[key]) for key, x in one.items())


@settings(max_examples=2)
@given(SECTIONS)
def test_the_matrix_is_positive_rises_with_er_and_follows_its_conductors(section):
    matrix = capacitance(solved(section))
    assert (matrix == matrix.T).all()
    assert np.linalg.eigvalsh(matrix).min() > 0
    renumbered = capacitance(solved(section | {"conductor": section["conductor"][::-1]}))
    assert renumbered[::-1, ::-1] == pytest.approx(matrix, abs=1e-4 * matrix.max())
    denser = section | {"dielectric": [{"y": [-9, 9], "er": 2}, *section["dielectric"]]}
    assert np.linalg.eigvalsh(capacitance(solved(denser)) - matrix).min() > -1e-4 * matrix.max()


@pytest.mark.slow
def test_random_polygons_are_solved_or_refused():
    results = []
    for section in map(any_section, range(60)):
        try:
            results.append(refimpl.section(section, digits=[1, 5], workers=1))
        except InputError as error:
            refusal = str(error)
            assert "conductor" in refusal or "dielectric" in refusal
    assert len(results) > 20
    assert all(x.contains(fine[key]) for coarse, fine in results for key, x in coarse.items())


@pytest.mark.parametrize(
    ("section", "message"),
    [
        ({"conductor": [{"polygon": [[0, 1], [1, 2], [1, 1], [0, 2]]}]}, "outline of conductor 1 crosses"),
        ({"conductor": [BAR, {"x": [1, 2], "y": [2, 3], "name": "n"}]}, "conductor 1 touches .*n"),
        ({"conductor": [BAR, {"x": [-1, 2], "y": [0.5, 3]}]}, "touches or overlaps conductor"),
        ({"conductor": [BAR], "bottom": 1}, "conductor 1 touches or passes a ground plane"),
        ({"conductor": [BAR], "bottom": None}, "has no ground"),
        ({"conductor": [BAR | {"ground": True}]}, "no signal conductor"),
        ({"conductor": [{"y": [1, 2]}]}, "conductor 1 is endless"),
        ({"conductor": [BAR], "dielectric": [{"y": [0, "0.9999999999"], "er": 2}]}, "dielectric 1.* sliver"),
        ({"conductor": [{"polygon": [[n, 1 + n * n] for n in range(601)]}]}, "601 vertices.*conductor 1"),
        ({"conductor": [{"x": [2 * n, 2 * n + 1], "y": 1} for n in range(33)]}, "conductor 33"),
    ],
)
def test_a_bad_section_gets_a_sentence_that_names_the_shape(section, message):
    with pytest.raises(InputError, match=message):
        refimpl.section({key: x for key, x in ({"bottom": 0} | section).items() if x is not None})


def test_too_much_memory_is_refused_before_it_is_taken(monkeypatch):
    monkeypatch.setattr(space, "MAX_GIGABYTES", 0.45)
    with pytest.raises(AccuracyError, match="ask for fewer --digits"):
        refimpl.section({"bottom": 0, "conductor": [BAR]}, digits=24)
