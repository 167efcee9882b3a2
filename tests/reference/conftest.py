import hashlib
import json
import shlex
from pathlib import Path

import pytest

from refimpl.cli import main

SMALL_SPEC = """\
name = "small"
description = "Strips of 600 µm and 1 mm"
digits = 6
height = "25mil"

[[grid]]
width = ["600µm", "1mm"]
er = [2.2, 9.6]
"""


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run(capsys):
    return lambda text: (main(["golden", *shlex.split(text)]), *capsys.readouterr())


@pytest.fixture
def write():
    def write_file(content, name="spec.toml"):
        Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return Path(name)

    return write_file


@pytest.fixture
def small_spec():
    return SMALL_SPEC


@pytest.fixture(scope="session")
def frozen():
    """Its cases: air, static, static at order 3, full-wave, modes, S_ql."""
    return Path(__file__).with_name("version-1.json")


@pytest.fixture
def document(frozen):
    return json.loads(frozen.read_bytes())


@pytest.fixture
def sealed(write):
    """Write a set with a fresh checksum, by the rule in the manual and none of the product's code."""

    def write_set(document):
        content = {key: value for key, value in document.items() if key != "checksum"}
        text = json.dumps(content, sort_keys=True, separators=(",", ":"))
        checksum = "sha256:" + hashlib.sha256(text.encode()).hexdigest()
        return write(json.dumps(content | {"checksum": checksum}), "set.json")

    return write_set
