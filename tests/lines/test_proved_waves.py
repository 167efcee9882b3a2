"""A thin line at a frequency is proved for the infinite system, loss included."""

from fractions import Fraction

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import refimpl
from refimpl import LeakError, microstrip
from refimpl.engine.wave import exact, solve
from refimpl.model.accuracy import TooCoarse
from refimpl.model.notes import Code, has_code

from support import in_mm, log_uniform

LINE = in_mm(width=1, er=9.6) | {"freq": "15GHz"}
KINDS = ("microstrip", "coupled", "cpw", "slotline", "stripline")


@st.composite
def calls(draw, kinds=KINDS):
    """A line's name and options: open or boxed, with or without a cover, and lossy."""
    kind, (width, gap) = draw(st.sampled_from(kinds)), (draw(log_uniform(-0.5, 0.5)) for _ in range(2))
    sizes = {
        "coupled": {"width": width, "gap": gap},
        "cpw": {"width": width, "gap": gap},
        "slotline": {"gap": gap},
    }
    sizes = sizes.get(kind, {"width": width})
    if kind == "stripline" or draw(st.booleans()):
        sizes |= {"box_width": 2 * (width + gap) + draw(log_uniform(-0.3, 1)), "box_height": 4}
    cover = "0.5mm:1.5:0.02" if kind == "stripline" else draw(st.sampled_from([None, "0.5mm:3:0.02"]))
    medium = {"er": draw(log_uniform(0.3, 1.1)), "tan_delta": 0.001, "cover": cover}
    return kind, in_mm(**sizes) | medium | {"freq": 10**9 * draw(log_uniform(0, 1.3))}


def solved(kind, options, **settings):
    try:
        return getattr(refimpl, kind)(**options, **settings)
    except LeakError:
        assume(False)


def assert_few_digits_hold_many(call, digits):
    coarse, fine = (solved(*call, digits=x) for x in (digits, 14))
    assert coarse.status == fine.status == "proved"
    assert all(coarse[key].contains(fine[key]) for key in coarse)


@settings(max_examples=6)
@given(calls(), st.integers(1, 4))
def test_few_digits_hold_many(call, digits):
    assert_few_digits_hold_many(call, digits)


@pytest.mark.slow
@settings(max_examples=80)
@given(calls(), st.integers(1, 4))
def test_few_digits_hold_many_on_more_lines(call, digits):
    assert_few_digits_hold_many(call, digits)


@pytest.mark.slow
@settings(max_examples=3)
@given(log_uniform(-0.5, 0.5), log_uniform(0.3, 1.1), log_uniform(0, 1.3), st.booleans(), st.integers(1, 4))
def test_few_digits_hold_the_mpmath_routes_value(width, er, ghz, boxed, digits):
    line = in_mm(width=width, er=er, **({"box_width": width + 4, "box_height": 4} if boxed else {}))
    coarse = microstrip(**line, freq=ghz * 10**9, digits=digits)
    other = microstrip(**line, freq=ghz * 10**9, digits=7, engine="mpmath")
    assert all(coarse[key].contains(other[key].decimal) for key in coarse)


def enclosures(kind, options, size, monkeypatch):
    """From one attempt with `size` terms, at so many digits that the truncation is all that counts."""
    found = []
    with monkeypatch.context() as patch:
        patch.setattr(solve, "proof_size", lambda *_: size)
        patch.setattr(solve, "refine", lambda attempt, _: found.append(attempt(25)) or found[-1])
        getattr(refimpl, kind)(**options, digits=1)
    return [solution.enclosures for solution in found]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "options", "size"),
    [
        ("microstrip", in_mm(width=3, er=9.6), 8),
        ("coupled", in_mm(width=1, gap=0.3, er=4, box_width=4), 16),
        ("cpw", in_mm(width=0.5, gap=1, er=9.6), 12),
        ("slotline", in_mm(gap=3, er=9.6, box_width=9, box_height=4), 9),
    ],
    ids=KINDS[:4],
)
def test_a_short_system_holds_the_exact_mode_only_with_its_truncation_bound(kind, options, size, monkeypatch):
    def holds(found):
        pairs = ((x[key], y[key]) for x, y in zip(found, truth, strict=True) for key in x)
        return [abs(x.midpoint - y.midpoint) + y.radius <= x.radius for x, y in pairs]

    options = options | {"freq": "10GHz", "tan_delta": 0.01}
    truth = enclosures(kind, options, 2 * size + 4, monkeypatch)
    assert all(holds(enclosures(kind, options, size, monkeypatch)))
    monkeypatch.setattr(exact.Corrected, "_within", lambda *_: 0 * solve.arb(0))
    monkeypatch.setattr("refimpl.engine.wave.proof.load_of", lambda *_: solve.arb(0))
    assert not any(holds(enclosures(kind, options, size, monkeypatch)))


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("microstrip", {"width": "1mm"}),
        ("coupled", {"width": "1mm", "gap": "1mm", "box_width": "6mm"}),
        ("cpw", {"width": "1mm", "gap": "0.5mm"}),
        ("slotline", {"gap": "0.5mm", "box_width": "6mm", "box_height": "5mm"}),
    ],
    ids=KINDS[:4],
)
@pytest.mark.slow
def test_the_loss_is_the_derivative_of_eps_eff(kind, options):
    tangents, step = (Fraction(1, 100), Fraction(1, 400), Fraction(1, 50)), Fraction(1, 10**4)

    def along_losses(step, lossy=False):
        inner, outer, cover = (
            (Fraction(1, 2000), er * (1 + step * tangent), *[tangent] * lossy)
            for er, tangent in zip((9, 6, 2), tangents, strict=True)
        )
        return getattr(refimpl, kind)(**options, layer=[outer, inner], cover=[cover], freq="20GHz", digits=14)

    less, lossy, more = along_losses(-step), along_losses(0, True), along_losses(step)
    assert lossy.status == "proved"
    for key in (key for key in lossy if key.startswith("eps_eff")):
        rate = Fraction(more[key].decimal - less[key].decimal) / (2 * step * Fraction(lossy[key].decimal))
        assert float(lossy[key.replace("eps_eff", "tan_delta_eff")]) == pytest.approx(float(rate), rel=1e-8)


def refuse(*_):
    raise TooCoarse


@pytest.mark.parametrize(
    ("name", "stand_in", "reason"),
    [("proof_size", lambda *_: None, "more than 150 basis"), ("_infinite_mode", refuse, "does not close")],
)
def test_where_no_proof_closes_the_result_is_estimated_and_says_why(name, stand_in, reason, monkeypatch):
    proved = microstrip(**LINE, tan_delta=0.01, digits=12)
    monkeypatch.setattr(solve, name, stand_in)
    result = microstrip(**LINE, tan_delta=0.01, digits=6)
    assert {x.status for x in result.values()} == {"estimated"}
    assert has_code(result.notes, Code.UNPROVED)
    assert reason in result.notes[0]
    assert all(result[key].contains(proved[key]) for key in result)
