"""Columns that the reference cannot use: what each looks like, and how far an input could move a result."""

import math
import re
from collections.abc import Mapping, Sequence
from enum import Enum
from fractions import Fraction

from refimpl.model.options import Value
from refimpl.validation.cells import cleaned
from refimpl.validation.units import THICKNESS, fits, is_unit


class Likeness(Enum):
    """What a column is taken for. The value says why it is left out."""

    ASIDE = "it does not bear on the results"
    UNKNOWN = "its heading is not known"
    RESULT = "it looks like a result that is not judged"
    COAT = "the reference has no coat that follows the metal"
    COAT_MATERIAL = "the reference has no such coat"
    ETCH = "the reference's metal has upright sides"
    TOP_WIDTH = "the reference's metal is as wide at its top as at its base"
    LOSS = "the reference has no such cause of loss"
    INPUT = "it looks like an input that the reference does not have"

    @property
    def kind(self) -> str:
        named = {Likeness.ASIDE: "", Likeness.UNKNOWN: "unknown", Likeness.RESULT: "result"}
        return named.get(self, "input")


def _any_of(words: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{words.replace(' ', '|')})\b")


_ASIDE = _any_of(
    "mesh grid cells? elements? tetrahedra unknowns dofs? steps? pass(?:es)? iterations? error residual "
    "runtime time cpu memory seconds index idx no number row run seed date version length len tol "
    "tolerance status digits schema unnamed temperature temp"
)
_RESULT = _any_of(
    r"z z[0o]\w* z\d+ z(?:diff|odd|even|c) impedance \w*eff effective delay tpd velocity vop conductance "
    "loss attenuation alpha beta gamma lambda wavelength skin phase capacitance inductance resistance target "
    "nominal spec expected"
)
_COAT = _any_of(r"\w*mask resist coat(?:ing|ed)? coverlay lpi plating finish passivation c[123] cer")
_TOP_WIDTH = re.compile(r"^w2\b|\bw ?top\b|\b(?:top|upper)\b.*\b(?:w|width)\b|\bwidth\b.*\b(?:top|upper)\b")
_ETCH = _any_of(r"\w*etch\w* undercut trapezoid\w* sidewall slope")
_MATERIAL = _any_of(r"dk c?er eps epsr permittivity constant df tand")
_LOSS = _any_of(r"\w*rough\w* r[qza] huray nodule df\d? tand\d? tangent sigma\d? conductivity resistivity")
_INPUT = _any_of(
    r"\w*width \w*thick\w* \w*height gap spac(?:e|ing) clearance distance pitch offset dk er eps epsr "
    r"epsilon permittivity dielectric substrate superstrate prepreg core copper cu ground(?:ed)? gnd "
    r"vias? mu mur permeability anisotrop\w+ cover lid "
    r"walls? freq(?:uency)? (?:[whtsdg]|er|dk|eps)\d"
)
# Not a length, though it may stand beside bare ones.
_RATIO = _any_of("factor ratio angle slope deg")


def likeness_of(heading: str, unit: str, has_numbers: bool) -> Likeness:
    """`unit` is the heading's, or else a cell's."""
    words = _words(heading)
    is_size = fits(unit, THICKNESS) or (is_unit(unit) and fits(unit, "Hz"))
    if words.endswith(" radius") and not is_size:
        return Likeness.ASIDE
    if has_numbers and (_RESULT.search(words) or (is_unit(unit) and not is_size and not _LOSS.search(words))):
        return Likeness.ASIDE if words.endswith((" status", " error")) else Likeness.RESULT
    if _COAT.search(words):
        return Likeness.COAT_MATERIAL if _MATERIAL.search(words) else Likeness.COAT
    for pattern, likeness in (
        (_TOP_WIDTH, Likeness.TOP_WIDTH),
        (_ETCH, Likeness.ETCH),
        (_LOSS, Likeness.LOSS),
    ):
        if pattern.search(words):
            return likeness
    if _ASIDE.search(words) or (words.split()[:1] == ["l"] and is_size):
        return Likeness.ASIDE
    if has_numbers and (is_size or _INPUT.search(words)):
        return Likeness.INPUT
    return Likeness.UNKNOWN if has_numbers or _INPUT.search(words) else Likeness.ASIDE


def is_ratio(heading: str) -> bool:
    return _RATIO.search(_words(heading)) is not None


def reach_of(likeness: Likeness, length: Fraction | None, line: Mapping[str, Value]) -> float:
    """How far this input could move a lossless result, as a share: a generous estimate, and no bound.

    `length` is its size, if it is known as one.
    """
    sizes = [x for name in ("width", "gap", "height") if isinstance(x := line.get(name), Fraction)]
    layers: Sequence[Sequence[Fraction | None]] = x if isinstance(x := line.get("layer"), tuple) else ()
    sizes += [layer[0] for layer in layers[-1:] if layer[0]]
    if isinstance(lid := line.get("box_height"), Fraction):
        sizes.append(lid / 2)
    if likeness is Likeness.LOSS:
        return 0
    if (
        likeness is Likeness.TOP_WIDTH
        and length is not None
        and isinstance(width := line.get("width"), Fraction)
    ):
        length -= width
    if (
        likeness not in (Likeness.COAT, Likeness.ETCH, Likeness.TOP_WIDTH)
        or length is None
        or min(sizes) <= 0
    ):
        return math.inf
    share = float(abs(length) / min(sizes))
    # The field is singular at the metal's edges, which is where both a coat and an etch act.
    return share and share * (1 + math.log(1 + 1 / share))


def _words(heading: str) -> str:
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", cleaned(heading)[:200]).lower().replace("ε", "e")
    return " ".join(re.findall(r"[^\W_]+", text))
