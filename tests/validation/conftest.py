import shlex
from functools import cache

import pytest

import refimpl
from refimpl.cli import main


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def saved(tmp_path):
    def save(content, name="results.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture
def judged(saved):
    """Validates some content, saved as a file."""
    return lambda content, name="results.csv", **options: refimpl.validate(
        saved(content, name), workers=1, **options
    )


@pytest.fixture
def run(capsys):
    return lambda arguments: (main(["validate", *shlex.split(arguments)]), *capsys.readouterr())


@pytest.fixture(scope="session")
def truth():
    """The results of a line on 1 mm of alumina, as floats."""

    @cache
    def solve(width="1mm", **options):
        line = refimpl.microstrip(**{"width": width, "height": "1mm", "er": 9.6, "digits": 12} | options)
        return {name: float(value) for name, value in line.items()}

    return solve
