"""A thick, lossy line against femwell's stored values, to femwell's own accuracy."""

import json
from pathlib import Path

import pytest

import refimpl

STORED = json.loads((Path(__file__).parents[1] / "data" / "femwell.json").read_text())


@pytest.mark.slow
def test_femwell_agrees_within_the_spread_of_its_meshes():
    line = refimpl.section(STORED["section"], freq=STORED["freq"], digits=6)
    for name, value in STORED["values"].items():
        assert abs(line[name] / value - 1) <= STORED["spread"][name] < 1e-3
