"""What a release pickled still opens whole."""

import pickle

import pytest
from release import observe
from release.promise import assert_kept, each, each_release, frozen


def load(release, name):
    return pickle.loads((release / "pickles" / f"{name}.pickle").read_bytes())


def assert_whole(value, release, name):
    call, contents = frozen(release, "calls")[name], frozen(release, "pickles")[name]
    assert observe.is_a(value, call["class"])
    assert observe.contents(value, contents) == contents
    assert_kept(call["view"], observe.view(value))


@each("pickles")
def test_pickle_opens_whole(release, key, entry):
    assert_whole(load(release, key), release, key)


@each("pickles")
def test_pickle_pickles_again(release, key, entry):
    assert_whole(pickle.loads(pickle.dumps(load(release, key))), release, key)


@each("pickles")
def test_pickle_prints(release, key, entry):
    value = load(release, key)
    assert " object at 0x" not in repr(value)
    if hasattr(value, "_repr_html_"):
        assert "<table" in value._repr_html_()


@each("members", where=bool)
def test_pickle_has_its_members(release, key, entry):
    value = load(release, key)
    assert [name for name in entry if not hasattr(value, name)] == []


@each_release
@pytest.mark.parametrize(
    "name", ["sweep", *(pytest.param(x, marks=pytest.mark.slow) for x in ("wave", "pair", "slot", "box"))]
)
def test_pickle_plots(release, name):
    assert any(axes.has_data() for axes in load(release, name).plot().axes)


@each_release
@pytest.mark.slow
@pytest.mark.parametrize("name", ["diagnosed", "leaky", "thick_metal"])
def test_pickled_validation_writes_its_report(release, name, tmp_path):
    validation = load(release, name)
    validation.report(tmp_path / "report.html")
    assert validation.source in (tmp_path / "report.html").read_text(encoding="utf-8")
