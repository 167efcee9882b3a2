"""Closed forms, strategies and conversions that several test files use."""

import re
from fractions import Fraction
from pathlib import Path

import mpmath
from flint import arb
from hypothesis import strategies as st

from refimpl.model.strips import Layer, Strips

mp = mpmath.MPContext()
mp.dps = 150
MM = Fraction(1, 1000)


def in_mm(**options):
    """A call's arguments in SI units, from lengths in mm on a substrate 1 mm thick."""
    lengths = {
        name: Fraction(str(x)) * MM
        for name, x in options.items()
        if name.endswith(("width", "height", "gap"))
    }
    return options | lengths | {"height": MM}


def real(number):
    number = Fraction(number)
    return mp.mpf(number.numerator) / number.denominator


def fraction(number):
    return Fraction(*mpmath.libmp.to_rational(number._mpf_))


def holds(ball, number):
    """Whether a finite Arb ball holds an mpmath number."""
    return ball.is_finite() and ball.contains(arb(mp.mpf(number)))


def section(width, er=1, box_width=None, box_height=None):
    """A microstrip of unit height, as the engine's inner parts take it."""
    below, above = (
        Layer(Fraction(1), Fraction(er)),
        Layer(box_height and Fraction(box_height) - 1, Fraction(1)),
    )
    return Strips(Fraction(width), (below,), (above,), box_width and Fraction(box_width)).in_half_widths()


def stripline_capacitance(width_over_spacing):
    """C/ε0 of a centred thin strip in air, by conformal mapping."""
    argument = mp.pi * real(width_over_spacing) / 2
    return 4 * mp.agm(1, mp.tanh(argument)) / mp.agm(1, mp.sech(argument))


def elliptic_ratio(k):
    """K(k)/K(k′)."""
    return mp.agm(1, k) / mp.agm(1, mp.sqrt(1 - k * k))


def log_uniform(lowest, highest):
    """Three-digit numbers from 10^lowest to 10^highest."""
    return st.integers(round(100 * lowest), round(100 * highest)).map(
        lambda n: Fraction(f"{10 ** (n / 100):.3g}")
    )


@st.composite
def lines(draw, widths=(-2, 1), ers=(0, 2), gaps=(-0.7, 2)):
    """Arguments for `microstrip`, with any of the four shields. Gaps are in widths."""
    width = draw(log_uniform(*widths))
    wall_gap, lid_gap = (draw(st.none() | log_uniform(*gaps)) for _ in range(2))
    return {
        "width": width,
        "height": 1,
        "er": draw(log_uniform(*ers)),
        "box_width": wall_gap and width * (1 + 2 * wall_gap),
        "box_height": lid_gap and 1 + width * lid_gap,
    }


def write_example_files(folder):
    """The files that the manual shows in fences such as ```csv results.csv, which its examples then read."""
    root = Path(__file__).parents[1]
    for page in (root / "README.md", *(root / "docs").rglob("*.md")):
        for name, text in re.findall(
            r"^```\w+ ([\w.-]+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M
        ):
            (folder / name).write_text(text, encoding="utf-8")
