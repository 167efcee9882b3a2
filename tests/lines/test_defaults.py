"""Giving an option its default is the same as leaving it out."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import refimpl
from refimpl import golden
from refimpl.cli.app import commands
from refimpl.lines.calls import CALLS
from refimpl.lines.types import LINES
from refimpl.model.options import OPTIONS

from support import MM, log_uniform

DEFAULTS = {
    name: "inf" if option.default is None and name != "order" else option.default
    for name, option in OPTIONS.items()
    if (option.default is not None or option.may_be_infinite) and name != "digits"
}


@st.composite
def calls(draw):
    """Any line, in or past its limits, with some of its other options at their defaults."""
    call = draw(st.sampled_from([CALLS[name] for name in LINES]))
    sizes = {
        "width": log_uniform(-1, 0.5) | st.sampled_from([Fraction(1, 10**5), 30, 101]),
        "gap": log_uniform(-0.5, 0.5),
        "height": st.just(1),
        "box_height": log_uniform(0.3, 1),
        "box_width": log_uniform(0.8, 1.3),
    }
    names = {*call.required, *draw(st.sets(st.sampled_from(["box_width", "box_height", "freq"])))}
    line = {name: draw(sizes[name]) * MM for name in sizes if name in names}
    line["er"] = draw(log_uniform(0, 1))
    if "freq" in names:
        line["freq"] = draw(log_uniform(8, 10.5))
    unset = [name for name in call.options if name in DEFAULTS and name not in line]
    return (
        call.name,
        line,
        {name: DEFAULTS[name] for name in draw(st.sets(st.sampled_from(unset), min_size=1))},
    )


def outcome(name, **line):
    try:
        result = getattr(refimpl, name)(**line, digits=3)
    except refimpl.RefimplError as error:
        return type(error), str(error)
    return dict(result), result.notes, result.model


@pytest.mark.slow
@given(calls())
def test_a_default_changes_nothing(call):
    name, line, defaults = call
    assert outcome(name, **line, **defaults) == outcome(name, **line)


@given(calls())
def test_a_loss_of_zero_only_adds_results_of_zero(call):
    name, line, _ = call
    lossless, with_zero = outcome(name, **line), outcome(name, **line, tan_delta=0)
    assert with_zero[1:] == lossless[1:]
    if isinstance(lossless[0], dict):
        assert {key: x for key, x in with_zero[0].items() if x != 0} == lossless[0]


@pytest.mark.parametrize("default", [{}, {"mode": 1}, {"tan_delta": 0}, {"thickness": 0}])
@pytest.mark.parametrize(
    "line",
    [
        {"width": "30mm", "er": 4, "freq": "1GHz"},
        {"width": "0.00001mm", "er": 4},
        {"width": "1mm", "er": 4, "freq": "60GHz", "box_width": "9m"},
        {"width": "1mm", "er": 4, "engine": "mpmath"},
    ],
    ids=["wide", "narrow", "a box of 3600 wavelengths", "mpmath"],
)
def test_microstrip_takes_what_either_path_of_release_0_1_took(line, default):
    assert 1 < refimpl.microstrip(**line, **default, height="1mm", digits=2).eps_eff < 4


def test_a_boxed_microstrip_warns_of_other_modes():
    box = {"width": "1mm", "height": "1mm", "er": 9.6, "box_width": "11mm", "box_height": "6mm", "digits": 3}
    low, high = refimpl.microstrip(**box, freq=["5GHz", "25GHz"])
    assert (low.notes, [note.code for note in high.notes]) == ((), ["other_modes"])


def test_a_spec_gives_a_slotline_the_defaults_that_python_does(tmp_path):
    spec = 'call = "slotline"\ngap = "1mm"\nheight = "1mm"\ner = 9.6\nfreq = "9GHz"\ndigits = 2\n'
    (tmp_path / "a.toml").write_text(spec + "[[case]]\n[[case]]\nthickness = 0\nquasi_static = false")
    made = golden.generate(tmp_path / "a.toml", workers=1)
    assert (len(made.set), made.failures) == (1, ())


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_help_hides_exactly_the_flags_that_are_always_refused(call):
    line = {"width": "1mm", "gap": "1mm", "height": "1mm", "er": 4, "box_width": "9mm", "box_height": "4mm"}
    line["section"] = {"unit": "mm", "bottom": 0, "conductor": [{"x": [0, 1], "y": 1}]}
    line = {name: x for name, x in (line | {"freq": "9GHz"}).items() if name in call.required}
    needs = {"conductivity": {"thickness": "1oz", "freq": "1GHz"}}
    tried = {
        "thickness": "1oz",
        "conductivity": "gold",
        "er_normal": 5,
        "quasi_static": True,
        "engine": "mpmath",
        "freq": "9GHz",
    }
    hidden = {flag.name for flag in commands.commands[call.name].params if getattr(flag, "hidden", False)}
    for name in tried.keys() & set(call.options):
        try:
            call.plan(call.requests(line | needs.get(name, {}) | {name: tried[name]}))
        except refimpl.InputError:
            assert name in hidden
        else:
            assert name not in hidden
