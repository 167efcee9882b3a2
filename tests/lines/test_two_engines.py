import ast
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import refimpl
from refimpl import microstrip

from support import lines


def assert_engines_agree(**line):
    proved, estimated = microstrip(**line), microstrip(**line, engine="mpmath")
    assert (proved.status, estimated.status) == ("proved", "estimated")
    for key in proved:
        assert proved[key].overlaps(estimated[key]), key
    for x in (0, 0.5, 0.95):
        assert proved.charge_density(x) == pytest.approx(estimated.charge_density(x), rel=1e-5)


@given(lines(widths=(-1, 0.7), ers=(0, 1.3), gaps=(-0.3, 1.3)), st.sampled_from([None, 1, 3, 7]))
def test_engines_agree(line, order):
    assert_engines_agree(**line, order=order, digits=15)


@pytest.mark.slow
@pytest.mark.parametrize("box_width", [None, 30, 270])
def test_engines_agree_to_30_digits_at_the_edge_of_the_papers_range(box_width):
    assert_engines_agree(width=20, height=1, er=20, box_width=box_width, digits=30)


def imported_by(package):
    names = set()
    for path in (Path(refimpl.__file__).parent / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                names.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0
                names.update(f"{node.module}.{alias.name}" for alias in node.names)
    return {name.split(".")[name.startswith("refimpl.")] for name in names}


def test_engines_share_no_numerics():
    packages = {path.name for path in Path(refimpl.__file__).parent.iterdir()} | {"flint", "mpmath", "numpy"}
    assert imported_by("engine") & packages == {"engine", "model", "flint", "numpy"}
    assert imported_by("series") & packages == {"series", "model", "mpmath"}
    # The model needs mpmath and NumPy only to hand out a finished value.
    assert imported_by("model") & packages == {"model", "mpmath", "numpy"}
