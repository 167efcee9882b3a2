"""What a column's heading means: `W [mm]`, `Freq (GHz)`, `re(Zo(1))`, `Er_eff`, `width_um`."""

import re
import unicodedata
from typing import NamedTuple

from refimpl.validation.cells import cleaned
from refimpl.validation.units import fits, is_blank, is_unit

RATIO = "width_over_height"
LABEL = "label"
LENGTH_UNIT = "length_unit"
IGNORE = "ignore"
# What the reference does not model, and what tells of a line with more than one strip.
LEFT_OUT = ("thickness", "loss")
OTHER_LINE = "other line"

_SPELLINGS = {
    "width": "w stripwidth tracewidth linewidth trackwidth conductorwidth",
    "height": "h substrateheight substratethickness dielectricheight dielectricthickness hsub subh",
    "er": "epsr epr epsilonr dk relativepermittivity dielectricconstant ersub substrateer",
    "box_width": "a shieldwidth",
    "box_height": "b shieldheight lidheight",
    "freq": "f frequency",
    RATIO: "w/h woverh width/height wh",
    "z0": "z zo zc zl z0ohm impedance characteristicimpedance lineimpedance portimpedance portz0",
    "z0_pi": "zpi",
    "z0_pv": "zpv",
    "z0_vi": "zvi",
    "z0_over_eta0": "z0/eta0",
    "eps_eff": "ereff eeff epsreff epreff epsiloneff epsilonreff ere keff dkeff effectiveer effectivedk "
    "effectivepermittivity effectivedielectricconstant",
    "n": "neff slowingfactor effectiveindex",
    "capacitance": "",
    "inductance": "",
    "c_over_eps0": "c/eps0",
    "c_air_over_eps0": "cair/eps0",
    "beta": "phaseconstant",
    "wavelength": "lambda lambdag guidewavelength guidedwavelength",
    "thickness": "t metalthickness stripthickness tracethickness copperthickness conductorthickness",
    "loss": "tand tandelta losstangent df alpha attenuation sigma conductivity rho resistivity roughness "
    "rough dielectricloss conductorloss",
    OTHER_LINE: "gap spacing separation zodd zeven z0odd z0even zdiff zcommon epseffodd epseffeven",
    LABEL: "id name case",
    LENGTH_UNIT: "",
}
_MEANINGS = {
    spelling: (name,)
    for name, others in _SPELLINGS.items()
    for spelling in (name.replace("_", ""), *others.split())
} | dict.fromkeys(("eps", "epsilon", "permittivity"), ("er", "eps_eff"))
# A letter that names a quantity only beside the right unit.
_LETTERS = {"c": ("capacitance", "F/m"), "l": ("inductance", "H/m"), "s": (OTHER_LINE, "m")}
_GREEK = str.maketrans({"ε": "eps", "β": "beta", "λ": "lambda", "δ": "delta", "α": "alpha", "γ": "gamma"})
_BRACKETED = re.compile(r"(.*?)\s*(?:\[([^\[\]]*)\]|\(([^()]*)\)|\{([^{}]*)\})")
_PART = re.compile(r"(re|real|mag|abs|im|imag)[\s_]*\((.*)\)|(re|real|im|imag)[\s_](.*)", re.IGNORECASE)
_PART_AFTER = re.compile(r"(.*)[\s_.](re|real|im|imag)", re.IGNORECASE)
_PORT = re.compile(r"\(\s*(?:p|port)?[0-9][0-9:,]*\s*\)$", re.IGNORECASE)
_LONGEST = 120


class Heading(NamedTuple):
    """No meanings for an unknown heading, and several for an ambiguous one."""

    meanings: tuple[str, ...] = ()
    unit: str = ""


def read_heading(heading: str) -> Heading:
    text = " ".join(unicodedata.normalize("NFKC", cleaned(heading)).split()).strip("\"'“”‘’ ")
    if len(text) > _LONGEST:
        return Heading()
    for name, unit in _readings(text):
        if meanings := _meanings(name, unit):
            return Heading(meanings, "" if is_blank(unit) else unit)
    return Heading((), next((unit for _, unit in _readings(text) if is_unit(unit)), ""))


def _readings(text: str) -> list[tuple[str, str]]:
    """Each way to split a heading into a name and a unit, likeliest first."""
    readings = [(text, "")]
    if match := _BRACKETED.fullmatch(text):
        readings.append((match[1], (match[2] or match[3] or match[4] or "").strip()))
    for gap in re.finditer(r" in |[\s_,/:-]+", text):
        unit = text[gap.end() :]
        readings += [(text[: gap.start()], x) for x in (unit, unit.replace("_", "/")) if is_unit(x)]
    return readings


def _meanings(name: str, unit: str) -> tuple[str, ...]:
    part = ""
    if match := _PART.fullmatch(name):
        part, name = match[1] or match[3], match[2] or match[4] or ""
    elif match := _PART_AFTER.fullmatch(name):
        name, part = match.groups()
    key = re.sub(r"[\s_.,$-]", "", _PORT.sub("", name).lower().translate(_GREEK))
    if key == "gamma" and part:
        return ("beta",) if part.lower().startswith("im") else ("loss",)
    if key in _LETTERS:
        meaning, si_unit = _LETTERS[key]
        return (meaning,) if fits(unit, si_unit) else ()
    if key in _MEANINGS and part.lower().startswith("im"):
        return ("loss",)
    return _MEANINGS.get(key, ())
