"""One cell of a user's table as an exact number, with the rounding that its last digit implies."""

import numbers
import re
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, Literal, NamedTuple, TypeAlias

from refimpl.model.errors import InputError
from refimpl.model.exact import MAX_CHARACTERS, exact, quoted, tidy

DecimalMark: TypeAlias = Literal["point", "comma"]


class Figure(NamedTuple):
    """A user's number. Before it was written down, it lay within `rounding` of `value`."""

    text: str
    value: Fraction
    rounding: Fraction = Fraction(0)
    imaginary: Fraction = Fraction(0)
    unit: str = ""

    def scaled(self, factor: Fraction) -> "Figure":
        if factor == 1:
            return self
        return Figure(self.text, self.value * factor, self.rounding * factor, self.imaginary * factor)


class Absent(NamedTuple):
    """No number, and why. An `excused` result is left out and named, as the file cannot show it.

    It still fails if `blurred`, which is all that the file does show of it, is outside the tolerance.
    """

    reason: str
    excused: bool = False
    blurred: Figure | None = None


Cell: TypeAlias = str | Figure | Absent

EMPTY = Absent("the cell is empty")
UNRETURNED = Absent("the function did not return it")

_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_SPACES = dict.fromkeys((0xA0, 0x2009, 0x202F, 0x3000), " ")
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_DIGITS = r"(?:[0-9]{1,3}(?:[ '’][0-9]{3})+(?![0-9])|[.,]?[0-9])[0-9.,]*(?:[eEdD][+-]?[0-9]+)?"
_UNIT = r"\s*(?P<unit>[^\W\d_]+(?:/[^\W\d_]+)?|%)?"
_IMAGINARY = (
    rf"(?P<sign>[+-])\s*(?:[ij]\s*\*?\s*(?P<after>[+-]?{_DIGITS})|(?P<before>[+-]?{_DIGITS})\s*\*?[ij])"
)
# Most numbers are this plain, and are read ten times as fast for it.
_PLAIN = re.compile(r"([+-]?[0-9]{1,20})(?:\.([0-9]{0,25}))?(?:[eE]([+-]?[0-4]?[0-9]))?")
_REAL = re.compile(rf"(?P<real>[+-]?{_DIGITS})(?:\s*/\s*(?P<divisor>{_DIGITS}))?{_UNIT}")
_COMPLEX = re.compile(rf"\(?\s*(?P<real>[+-]?{_DIGITS})\s*{_IMAGINARY}\s*\)?{_UNIT}")
_NOT_A_NUMBER = re.compile(
    r"\(?[+-]?(?:nan|inf|∞|1\.#).*|.*[+-] ?j?(?:nan|inf)[ij]?\)?|n\.?/?a\.?|#[\w/]+[!?]?|[-—?#*]+"
    r"|null|none|nil|missing|undefined|err(?:or)?|fail(?:ed)?",
    re.IGNORECASE,
)
_GROUPED = {mark: re.compile(rf"[+-]?[1-9][0-9]{{0,2}}(?:[{mark}][0-9]{{3}})+") for mark in ".,"}
_MARKS: dict[DecimalMark, str] = {"point": ".", "comma": ","}


def cleaned(text: str) -> str:
    """Without what terminals, word processors and East Asian keyboards add."""
    if text.isascii() and "\x1b" not in text:
        return text.strip()
    return tidy(_COLOUR.sub("", text).translate(_FULL_WIDTH | _SPACES))


def is_number(cell: Cell) -> bool:
    return isinstance(cell, Figure) or (isinstance(cell, str) and _match(cleaned(cell)) is not None)


def is_placeholder(text: str) -> bool:
    """Whether this is how some program writes that it has no number."""
    return len(text) <= 80 and _NOT_A_NUMBER.fullmatch(text) is not None


def text_of(cell: Cell) -> str:
    return cell.text if isinstance(cell, Figure) else cleaned(cell) if isinstance(cell, str) else ""


class Notation(NamedTuple):
    """The decimal marks that a table is seen to use. They decide what 1,234 and 1.234 mean, if anything."""

    marks: frozenset[str]
    declared: bool = False

    @classmethod
    def of(cls, cells: Iterable[Cell], declared: DecimalMark | None) -> "Notation":
        if declared is not None:
            return cls(frozenset(_MARKS[declared]), declared=True)
        marks, texts = set(), [cell for cell in cells if isinstance(cell, str)]
        # With no comma anywhere, nothing is in doubt.
        for text in set(texts) if re.search("[,，]", "".join(texts)) else ():
            if match := _match(cleaned(text)):
                number = match["real"]
                mark = max(".,", key=number.rfind)
                if mark in number and not _GROUPED[mark].fullmatch(number):
                    marks.add(mark)
        return cls(frozenset(marks))

    def read(self, cell: Cell) -> Figure | Absent:
        if not isinstance(cell, str):
            return cell
        text = cleaned(cell)
        if "," not in self.marks and (plain := _PLAIN.fullmatch(text)):
            whole, decimals, exponent = plain.groups("")
            power = int(exponent or 0) - len(decimals)
            above, below = 10 ** max(power, 0), 10 ** max(-power, 0)
            return Figure(text, Fraction(int(whole + decimals) * above, below), Fraction(above, 2 * below))
        match = _match(text)
        if match is None:
            if text and not is_placeholder(text):
                raise InputError(f"{quoted(text)} is not a number.")
            return Absent(f"the cell holds {quoted(text)}") if text else EMPTY
        parts = match.groupdict()
        value, rounding = self._number(parts["real"])
        if parts.get("divisor"):
            divisor, _ = self._number(parts["divisor"])
            if not divisor:
                raise InputError(f"{quoted(text)} divides by zero.")
            value, rounding = exact(value / divisor, "the number"), Fraction(0)
        imaginary = Fraction(0)
        if parts.get("sign"):
            imaginary = self._number(parts["after"] or parts["before"])[0] * int(parts["sign"] + "1")
        return Figure(text, value, rounding, imaginary, parts["unit"] or "")

    def _number(self, text: str) -> tuple[Fraction, Fraction]:
        mantissa, _, exponent = re.sub("[ '’]", "", text).lower().replace("d", "e").partition("e")
        mark = max(".,", key=mantissa.rfind)
        if mantissa.count(mark) > 1 or (
            not exponent and _GROUPED[mark].fullmatch(mantissa) and self._groups_by(mark, text)
        ):
            mark = "," if mark == "." else "."
        other = "," if mark == "." else "."
        whole, _, decimals = mantissa.partition(mark)
        if not set(decimals).isdisjoint(".,") or (other in whole and not _GROUPED[other].fullmatch(whole)):
            raise InputError(f"{quoted(text)} is not a number.")
        value = exact(f"{whole.replace(other, '')}.{decimals}e{exponent or 0}", "the number")
        return value, Fraction(10) ** (int(exponent or 0) - len(decimals)) / 2

    def _groups_by(self, mark: str, text: str) -> bool:
        if self.marks == {mark} or (mark == "." and "," not in self.marks):
            return False
        if self.declared:
            return True
        raise InputError(
            f"{quoted(text)} is ambiguous, as its mark may be decimal or count thousands: give --decimal "
            "point or --decimal comma."
        )


def plain_figure(text: str) -> Figure | Absent:
    """A number that a program wrote, in which a point is always decimal."""
    return Notation(frozenset("."), declared=True).read(text)


def python_figure(number: Any) -> Figure:
    """A real or complex number, which has not been rounded for print."""
    if isinstance(number, numbers.Complex) and not isinstance(number, numbers.Real):
        return Figure(str(number), exact(number.real, "it"), Fraction(0), exact(number.imag, "it"))
    return Figure(str(number), exact(number, "it"))


def _match(text: str) -> re.Match[str] | None:
    return None if len(text) > MAX_CHARACTERS else _REAL.fullmatch(text) or _COMPLEX.fullmatch(text)
