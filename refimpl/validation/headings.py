"""What a column's heading means: `W [mm]`, `Freq (GHz)`, `re(Zo(1))`, `Er_eff`, `width_um`."""

import re
import unicodedata
from typing import NamedTuple

from refimpl.validation.cells import cleaned
from refimpl.validation.kinds import MODES
from refimpl.validation.units import fits, is_blank, is_unit

RATIOS = {f"{a}_over_{b}": (a, b) for a, b in (("width", "height"), ("gap", "height"), ("width", "gap"))}
LABEL = "label"
LENGTH_UNIT = "length_unit"
IGNORE = "ignore"
# What the reference does not model.
LEFT_OUT = ("thickness", "loss")

_SPELLINGS = {
    "width": "w stripwidth tracewidth linewidth trackwidth conductorwidth",
    "height": "h substrateheight substratethickness dielectricheight dielectricthickness hsub subh",
    "er": "epsr epr epsilonr dk relativepermittivity dielectricconstant ersub substrateer",
    "box_width": "a shieldwidth",
    "box_height": "b shieldheight lidheight planespacing groundspacing",
    "freq": "f frequency",
    "gap": "spacing separation space slot slotwidth gapwidth tracespacing stripspacing linespacing",
    "floor": "",
    "grounded": "",
    "layer": "",
    "cover": "",
    "width_over_height": "w/h woverh width/height wh",
    "gap_over_height": "s/h g/h gap/h soverh gap/height",
    "width_over_gap": "w/s w/g w/gap wovers width/gap",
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
    "z_diff": "z0diff zodiff zdif zdifferential diffimpedance differentialimpedance",
    "z_common": "z0common zcomm zcom zcm commonimpedance commonmodeimpedance",
    LABEL: "id name case",
    LENGTH_UNIT: "",
}
# The results that a pair has for each mode, with the stems that mean them only beside the mode's name.
_PER_MODE = {"eps_eff": "er eps epsr dk k", "capacitance": "c", "inductance": "l"} | dict.fromkeys(
    (
        "z0",
        "z0_pi",
        "z0_pv",
        "z0_vi",
        "z0_over_eta0",
        "n",
        "c_over_eps0",
        "c_air_over_eps0",
        "beta",
        "wavelength",
    ),
    "",
)
_MODE_FORMS = ("{0}{1}", "{0}({1})", "{0}{1}mode", "{1}{0}", "{1}mode{0}")
# Those that take the mode's initial, as in Z0e and Zoo.
_INITIALLED = {"z0": "z0 zo", "eps_eff": "epseff ereff eeff"}
_SPELLINGS |= {
    name + mode: " ".join(
        [
            form.format(stem, mode[1:])
            for stem in (name.replace("_", ""), *_SPELLINGS[name].split(), *stems.split())
            for form in _MODE_FORMS
        ]
        + [stem + mode[1] for stem in _INITIALLED.get(name, "").split()]
    )
    for name, stems in _PER_MODE.items()
    for mode in MODES
}
_MEANINGS = {
    spelling: (name,)
    for name, others in _SPELLINGS.items()
    for spelling in (name.replace("_", ""), *others.split())
} | dict.fromkeys(("eps", "epsilon", "permittivity"), ("er", "eps_eff"))
# A letter that names a quantity only beside the right unit.
_LETTERS = {"c": ("capacitance", "F/m"), "l": ("inductance", "H/m"), "s": ("gap", "m"), "g": ("gap", "m")}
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
