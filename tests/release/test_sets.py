"""A release's specs still mean the same cases, and the sets and journals that it wrote still serve."""

import json
from pathlib import Path

import jsonschema
import pytest
from release import observe
from release.promise import assert_kept, each, each_release

from refimpl import golden

pytestmark = pytest.mark.usefixtures("beside_its_files")


def text_of(name):
    return Path(name).read_text(encoding="utf-8")


def assert_same_set(old, new):
    assert_kept(observe.json_lines(text_of(f"{old}.json")), observe.json_lines(text_of(f"{new}.json")))
    assert_kept(*({"csv": observe.csv_lines(text_of(f"{name}.csv"))} for name in (old, new)))


@each("specs")
def test_spec_means_the_same_cases(release, key, entry):
    assert observe.generated(key) == entry["set"]


@each("shipped")
def test_shipped_set_has_the_same_cases(release, key, entry):
    assert observe.shipped(key) == entry["requests"]


@each_release
@pytest.mark.parametrize("name", ["small.json", "failing.json"])
def test_stored_set_opens_whole(release, name):
    assert golden.load(name).to_json() == text_of(name)
    jsonschema.validate(json.loads(text_of(name)), golden.schema())


@each_release
def test_stored_set_gives_the_same_csv(release):
    assert golden.load("small.json").to_csv().encode() == Path("small.csv").read_bytes()


@each_release
def test_stored_set_verifies(release):
    verification = golden.verify("small.json", workers=1)
    assert verification.passed, verification
    assert len(verification.findings) == len(golden.load("small.json"))


@each_release
def test_spec_generates_the_stored_set(release):
    golden.generate("small.toml", "new.json", csv="new.csv", workers=1)
    assert_same_set("small", "new")


@each_release
def test_journal_does_not_break_a_run(release):
    journal = Path("failing.json.refimpl-journal").rename("new.json.refimpl-journal")
    golden.generate("small.toml", "new.json", csv="new.csv", workers=1)
    assert_same_set("small", "new")
    assert not journal.exists()
