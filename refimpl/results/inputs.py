"""How a result's inputs are written: exactly for programs, briefly for people."""

from fractions import Fraction
from typing import TypeAlias

from refimpl.model.exact import brief, spell
from refimpl.model.quantity import to_decimal

# A length of None is infinite; an order of None is the converged limit. A tuple holds layers.
Input: TypeAlias = Fraction | int | str | tuple[tuple[Fraction | None, ...], ...] | None

LENGTHS = frozenset({"width", "height", "box_width", "box_height", "gap", "floor", "thickness"})


def si_unit(name: str, bare_lengths: bool) -> str:
    if name in LENGTHS or name in ("layer", "cover"):
        return "" if bare_lengths else "m"
    return {"freq": "Hz", "z0": "ohm", "conductivity": "S/m"}.get(name, "")


def display_unit(name: str, bare_lengths: bool) -> tuple[str, Fraction]:
    """The unit that people use for this input, and its size in SI units."""
    if name == "error":
        return "%", Fraction(1, 100)
    everyday = {
        "m": ("mm", Fraction(1, 1000)),
        "Hz": ("GHz", Fraction(10**9)),
        "S/m": ("MS/m", Fraction(10**6)),
    }
    unit = si_unit(name, bare_lengths)
    return everyday.get(unit, (unit, Fraction(1)))


def exact_text(name: str, value: Input) -> str | None:
    if value is None:
        return "inf" if name in LENGTHS else None
    if isinstance(value, tuple):
        return " ".join(":".join(str(exact_text("height", part)) for part in layer) for layer in value)
    if isinstance(value, bool):
        return str(value).lower()
    return spell(value) if isinstance(value, Fraction) else str(value)


def cell_text(name: str, value: Input, places: int) -> str:
    """As `exact_text`, but a fraction is rounded: a spreadsheet would take 1/3 for a date."""
    text = exact_text(name, value) or ""
    if "/" not in text or isinstance(value, tuple):
        return text
    return str(to_decimal(Fraction(text), places))


def display_text(name: str, value: Input, bare_lengths: bool) -> str:
    if isinstance(value, tuple):
        names = ("height", "er", "tan_delta")
        layers = (zip(names, layer, strict=False) for layer in value)
        return " + ".join(":".join(display_text(*part, bare_lengths) for part in layer) for layer in layers)
    if not isinstance(value, Fraction):
        return exact_text(name, value) or "converged"
    unit, size = display_unit(name, bare_lengths)
    return f"{brief(value / size)} {unit}".rstrip().replace(" %", "%")
