"""Every name, parameter and flag of a release is still there."""

import pytest
from release import observe
from release.promise import each, signature_breaches, values


@each("exports")
def test_export(release, key, entry):
    prefix, _, name = key.rpartition(".")
    module = observe.MODULES[prefix]
    assert name in module.__all__
    value = getattr(module, name)
    for base in entry.get("ancestors", ()):
        assert issubclass(value, observe.public_class(base)), base
    if "parameters" in entry:
        assert list(signature_breaches(entry["parameters"], observe.parameters(value))) == []


@each("members", where=bool, slow_as="calls")
@pytest.mark.usefixtures("beside_its_files")
def test_members_of_a_returned_object(release, key, entry):
    value = values(release)[key]
    assert [name for name in entry if not hasattr(value, name)] == []
    for name, old in entry.items():
        if old is not None:
            assert list(signature_breaches(old, observe.parameters(getattr(value, name)))) == [], name


@each("flags")
def test_flags(release, key, entry):
    today = observe.flags()[key]
    assert [name for name in entry if name not in today] == []
    for name, old in entry.items():
        new = today[name]
        assert new.get("switch") == old.get("switch"), name
        assert new.get("repeats") or not old.get("repeats"), name
        assert set(old.get("choices", ())) <= set(new.get("choices", old.get("choices", ()))), name
    was_required = {name for name, old in entry.items() if old.get("required")}
    spellings = [new["required"] for new in today.values() if "required" in new]
    assert [names for names in spellings if was_required.isdisjoint(names)] == []
