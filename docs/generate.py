"""Rewrite the manual's tables from the code's: `python docs/generate.py`.

A table stands between the lines `<!-- generated: NAME -->` and `<!-- end -->`, where NAME is a key of TABLES.
"""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from fractions import Fraction
from pathlib import Path

from refimpl.lines.calls import CALLS, Call
from refimpl.lines.types import LINES
from refimpl.model import units
from refimpl.model.exact import brief
from refimpl.model.keys import KEYS, MATRIX_KEYS, PAIR_KEYS, RLGC_KEYS, Key
from refimpl.model.notes import Code
from refimpl.model.options import OPTIONS, Form, Option

Rows = Iterator[Sequence[str]]

PAGES = [Path(__file__).parent / "reference" / name for name in ("options.md", "results.md", "validator.md")]
REGION = re.compile(r"(<!-- generated: ([\w-]+) -->\n).*?(<!-- end -->)", re.DOTALL)

NOTE_MEANINGS = {
    Code.OUNCE: "A thickness was given in ounces. The note says what length that is taken as.",
    Code.DISPERSION: "With `--quasi-static` or `--rlgc`, how much dispersion would change β, ε_eff and Z0.",
    Code.DISPERSION_UNKNOWN: "The same, but dispersion could not be estimated: the full-wave line "
    "leaks, has crossed a resonance of its box, is past the limits, or is a section. The note gives the "
    "cross-section's size in wavelengths.",
    Code.NO_FREQUENCY: "A loss tangent, or a section's conductivity, was given with no frequency, so there "
    "is no attenuation.",
    Code.HIGH_LOSS: "The loss is too high for a first-order model. The note says how much β, Z0 and the "
    "attenuation may change.",
    Code.SKIN_DEPTH: "How far off the conductor loss may be, because the current goes some way into the "
    "metal. It also says if the resistance is below the DC value.",
    Code.THIN_METAL: "The same, for a strip under three skin depths across. `validate` does not judge such "
    "a conductor loss.",
    Code.HIGHER_MODE: "This is the mode that `--mode` asked for, and not the dominant one.",
    Code.BACKWARD_WAVES: "The mode is so fast that backward waves may be slower. They are not found, so the "
    "mode's number is not proved.",
    Code.STATIC_LEAK: "The quasi-TEM mode leaks at low frequency. The result is the slowest bound mode, "
    "which does not tend to the quasi-static line.",
    Code.NEAR_LEAK: "The mode is barely slower than a wave that could carry its power away, so a small "
    "change may make it leak.",
    Code.OTHER_MODES: "Other modes of the same symmetry propagate too.",
    Code.CLOSE_MODES: "Other modes have nearly the same ε_eff, or on a mesh are strongly excited by the "
    "line. The note lists them.",
    Code.CROSSED_MODES: "The same, and the mode is, or may be, past an avoided crossing, so that it is "
    "partly a wave of the box. The note names the mode that is now more like the line, if that is known. "
    "On a mesh: another mode is slower, or more excited.",
    Code.UNCOUNTED_MODES: "The other modes of the box could not be counted.",
    Code.UNPROVED: "The bound on the basis truncation did not close, so it is estimated. The note says why.",
    Code.LEAKS: "With `--leaky`: the mode leaks. The note names the waves that take its power.",
    Code.NOT_PHYSICAL: "With `--leaky`: the root is not physical, since it does not leak into just the waves "
    "that are slower than it.",
    Code.OTHER_SIZES: "With `--z0` and a mask or added grounds: the error bound holds a size with that "
    "impedance, but it is not proved to be the only one.",
    Code.DEEP_PLANE: "With loss to all orders: the current goes so deep into the infinitely deep planes "
    "that a real, thin plane would differ.",
    Code.LOOSE_GROUNDS: "Full-wave on a mesh: the grounds do not all touch, so some float. The other models "
    "join them. `validate` does not judge by such a mode.",
    Code.WIDE_RETURN: "With loss to all orders: the return current in an endless ground spreads far wider "
    "than the line, so a real board's width matters.",
}
NEEDS = {
    "": "",
    "static": "a quasi-static model",
    "freq": "`--freq`",
    "wave": "a full-wave model",
    "leaky": "`--leaky`",
}


def ticked(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def flags(names: Iterable[str]) -> str:
    return ticked(OPTIONS[name].flag for name in names)


def some_calls(names: Collection[str]) -> str:
    """The shortest way to name these calls."""
    lacking = [name for name in CALLS if name not in names]
    if len(lacking) < 3:
        return f"all but {ticked(lacking)}" if lacking else "all"
    lines_lacking = [name for name in lacking if name in LINES]
    if len(lines_lacking) > 1:
        return ticked(names)
    lines = f"every line but {ticked(lines_lacking)}" if lines_lacking else "every line"
    return "; ".join(filter(None, [lines, ticked(name for name in names if name not in LINES)]))


def offering(name: str) -> list[Call]:
    return [call for call in CALLS.values() if name in call.keywords and call.offers(name)]


def default_of(option: Option) -> str:
    by_call = {x.name: x.defaults[option.name] for x in offering(option.name) if option.name in x.defaults}
    if len(set(by_call.values())) > 1:
        return "; ".join(f"{value} for `{name}`" for name, value in by_call.items())
    return next(iter(by_call.values()), option.unset or "off" * (option.form is Form.FLAG))


def option_rows() -> Rows:
    yield "Option", "Other names", "Meaning", "SI unit", "Default", "Calls"
    for name, option in OPTIONS.items():
        if option.form is not Form.SECTION and (calls := offering(name)):
            others = (x.name for x in OPTIONS.values() if x.stands_for == name and not offering(x.name))
            yield (
                ticked([f"{option.flag} {option.metavar}".strip()]),
                flags(others),
                option.help,
                option.unit,
                default_of(option),
                some_calls([call.name for call in calls]),
            )


def call_rows() -> Rows:
    yield "Call", "What it solves", "Required options"
    for name, call in CALLS.items():
        yield ticked([name]), call.help.partition("\n")[0], flags(call.required).replace("--section", "FILE")


def wording_rows() -> Rows:
    yield "Line", "Option", "Meaning on that line"
    for line in LINES.values():
        for name, meaning in line.wording.items():
            yield ticked([line.name]), flags([name]), meaning


def unit_rows() -> Rows:
    yield "Quantity", "Units"
    ounces = {name: x for name, x in units.THICKNESS_UNITS.items() if name not in units.LENGTH_UNITS}
    as_lengths = (f"`{name}`, taken as {brief(x * 10**6)} µm" for name, x in ounces.items())
    yield "Length", ticked(units.LENGTH_UNITS)
    yield "The metal's thickness", f"Those of a length, and {', '.join(as_lengths)}"
    yield "Frequency", ticked(units.FREQUENCY_UNITS)
    yield "Conductivity", ticked(units.CONDUCTIVITY_UNITS)
    yield "Resistivity", ticked(units.RESISTIVITY_UNITS)


def metal_rows() -> Rows:
    yield "Metal", "Conductivity in MS/m"
    for name, conductivity in units.METALS.items():
        yield ticked([name]), brief(Fraction(conductivity, 10**6))


def needs_of(key: Key, causes: Iterable[str]) -> tuple[str, str]:
    """Without `--rlgc`, and whether that gives it."""
    if key.needs not in NEEDS:
        return "`--rlgc`", "yes"
    return ", and ".join(filter(None, [NEEDS[key.needs], " or ".join(causes)])), "yes" * (
        key.name in RLGC_KEYS
    )


def key_rows() -> Rows:
    yield "Key", "Meaning", "Unit", "Needs", "With `--rlgc`"
    for name, key in KEYS.items():
        if key.needs != "judged" or name in RLGC_KEYS:
            yield ticked([name]), key.meaning, key.unit, *needs_of(key, (flags([x]) for x in key.causes))
    for name, pair_key in PAIR_KEYS.items():
        yield ticked([name]), pair_key.meaning, pair_key.unit, "two strips", "yes"


def matrix_rows() -> Rows:
    yield "Key", "Meaning", "Unit", "Needs", "With `--rlgc`"
    for name, key in MATRIX_KEYS.items():
        needs = needs_of(key, (f"a `{cause}`" for cause in key.causes))
        yield ticked([name + ("_i_j" if key.indices == 2 else "_k")]), key.meaning, key.unit, *needs


def judged_rows() -> Rows:
    yield "Name", "Meaning", "Unit"
    for name, key in KEYS.items():
        if key.needs == "judged":
            yield ticked([name]), key.meaning, key.unit


def note_rows() -> Rows:
    yield "Code", "Meaning"
    for code in Code:
        yield ticked([code.value]), NOTE_MEANINGS[code]


TABLES: dict[str, Callable[[], Rows]] = {
    "calls": call_rows,
    "options": option_rows,
    "wording": wording_rows,
    "units": unit_rows,
    "metals": metal_rows,
    "keys": key_rows,
    "matrices": matrix_rows,
    "judged": judged_rows,
    "notes": note_rows,
}


def markdown(rows: Rows) -> str:
    lines = ["| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |\n" for row in rows]
    return "".join([lines[0], "|---" * (lines[0].count(" | ") + 1) + "|\n", *lines[1:]])


def refreshed(text: str) -> str:
    return REGION.sub(lambda region: region[1] + markdown(TABLES[region[2]]()) + region[3], text)


if __name__ == "__main__":
    for page in PAGES:
        page.write_text(refreshed(page.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
