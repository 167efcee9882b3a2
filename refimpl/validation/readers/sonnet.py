"""Sonnet's port lines, in a response log or among a Touchstone file's comments.

The new layout is `! P1 F=2.0 Eeff=(2.80 - j0.01) Z0=(52.9 + j0.02)`, and the old one is
`!< P1 F=2.0 Eeff=(2.80 -0.01) Z0=(52.9 0.02)`. F is in the project's unit, which other lines name.
"""

import math
import re
from collections.abc import Iterator

from refimpl.model.errors import InputError
from refimpl.model.exact import quoted
from refimpl.results.words import counted
from refimpl.validation.cells import Absent, Cell, cleaned
from refimpl.validation.limits import check_rows
from refimpl.validation.readers.sheet import Record, Sheet

_HERTZ = {"Hz": 1.0, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9, "THz": 1e12, "PHz": 1e15}
_UNITS = {unit.lower(): unit for unit in _HERTZ}
_NUMBER = r"[-+]?(?:[0-9]++[.,]?[0-9]*+|[.,][0-9]++)(?:e[-+]?[0-9]++)?"
_UNIT = r"(?<![a-z])(?P<unit>[kmgtp]?hz)\b"
_PORT = re.compile(
    r"^[^\S\n]*+(?:!<?[^\S\n]*+)?P(-?[0-9]{1,4})[^\S\n]++F ?= ?(\S*)(.*)", re.MULTILINE | re.IGNORECASE
)
_BROKEN = re.compile(r"(?:!<?\s*+)?P-?[0-9]{1,4}(?:\s++F)?$|.*\bEeff ?= ?\(", re.IGNORECASE)
_OWN_UNIT = re.compile(rf"\s*+{_UNIT}", re.IGNORECASE)
_HEADING = re.compile(
    rf"[!<\s]*+(?:(?:analysis )?freq(?:uency)?\b.{{0,40}}?)??(?:(?P<value>{_NUMBER})\s*+)?{_UNIT}",
    re.IGNORECASE,
)
_OPTION_LINE = re.compile(
    rf"#(?=.*\b(?:ri|ma|db|r|[syzgh])\b)(?:.*?{_UNIT})?|#\s*+(?P<alone>[kmg]?hz)$", re.I
)
_OLD_PAIR = re.compile(rf"\s*+({_NUMBER}),?\s++({_NUMBER})\s*+", re.IGNORECASE)
_DISCONTINUITY = re.compile(r"\b[RC] ?= ?\S+", re.IGNORECASE)
_REMARK = re.compile(r"(?!.*(?:eeff|\b(?:nan|inf|err|fail|abort)))[a-z][a-z ():,./-]{4,}|", re.IGNORECASE)
_UNDEFINED = Absent("Sonnet reports it as undefined", excused=True)
_HEADINGS = ("name", "F", "Eeff", "Z0 [ohm]")
# Port lines are far shorter, and a longer line would only slow the patterns.
_MAX_LINE = 500


def recognises(text: str) -> bool:
    return _PORT.search(cleaned(text)) is not None


def read(text: str) -> Sheet:
    lines = [cleaned(line)[:_MAX_LINE] for line in text.split("\n")]
    ports = {}
    for number, line in enumerate(lines, 1):
        if match := _PORT.match(line):
            ports[number] = match
            check_rows(len(ports))
    units = _Units(lines)
    records, skipped = [], []
    for number, line in enumerate(lines, 1):
        if number not in ports:
            units.notice(number, line)
            if _BROKEN.match(line):
                records.append(_spoilt(number, f"the port line {quoted(line)} is cut short or garbled"))
            continue
        port, freq, rest = ports[number].groups()
        freq = units.spell(freq, rest)
        results = [_field("Eeff", rest), _field("Z0", rest)]
        # A last line with no end may be the start of a longer one.
        if results == [_UNDEFINED] * 2 or (_is_remark(rest) and (number < len(lines) or " " in rest.strip())):
            skipped.append(number)
        else:
            records.append(Record(f"line {number}", [f"port {port}", freq, *results]))
    if not records:
        raise InputError(
            "none of Sonnet's port lines has an Eeff or a Z0: run it with de-embedding and box-wall ports, "
            "or give its Touchstone file with --length."
        )
    if units.unanswered:
        records.append(_spoilt(units.unanswered, "the log ends before this frequency's results"))
    return Sheet("Sonnet log", _HEADINGS, records, list(_notes(skipped, units)))


class _Units:
    """The unit of F. A heading may show its frequency in another unit, so the two numbers are matched."""

    def __init__(self, lines: list[str]) -> None:
        first = next((found for line in lines if (found := _heading(line))), None)
        self.is_assumed, self.is_used = first is None, False
        self.unit = first[0] if first else "GHz"
        self.hertz: float | None = None
        self.awaits_data = False
        self.seen: set[str] = set()
        self.waiting: list[int] = []

    @property
    def unanswered(self) -> int:
        """The line of one last frequency with no port line. A run of them is an interpolated sweep."""
        return self.waiting[0] if len(self.waiting) == 1 else 0

    def notice(self, number: int, line: str) -> None:
        if found := _heading(line):
            self.unit, value = found
            self.hertz = None if value is None else value * _HERTZ[self.unit]
            self.awaits_data = line.startswith("#")
            if self.hertz is not None and ":" in line and f"{self.hertz:.4e}" not in self.seen:
                self.waiting.append(number)
        elif self.awaits_data and line and (value := _float(line.split()[0])) is not None:
            self.hertz, self.awaits_data = value * _HERTZ[self.unit], False

    def spell(self, freq: str, rest: str) -> str:
        value = _float(freq)
        if value is not None and self.hertz:
            fits = (x for x, size in _HERTZ.items() if math.isclose(value * size, self.hertz, rel_tol=1e-3))
            self.unit = next(fits, self.unit)
        self.hertz, self.awaits_data, self.waiting = None, False, []
        if value is None:
            return freq
        own = _OWN_UNIT.match(rest)
        unit = _UNITS[own["unit"].lower()] if own else self.unit
        self.is_used |= own is None
        self.seen.add(f"{value * _HERTZ[unit]:.4e}")
        return f"{freq} {unit}"


def _heading(line: str) -> tuple[str, float | None] | None:
    """The unit that a line such as "Frequency: 10 MHZ" or "# MHZ S MA" names, and its frequency."""
    if line.startswith("#"):
        match = _OPTION_LINE.match(line)
        return match and (_UNITS[(match["unit"] or match["alone"] or "ghz").lower()], None)
    match = _HEADING.match(line) if "z" in line or "Z" in line else None
    return match and (_UNITS[match["unit"].lower()], _float(match["value"] or ""))


def _float(word: str) -> float | None:
    try:
        return float(word.replace(",", "."))
    except ValueError:
        return None


def _field(name: str, text: str) -> Cell:
    match = re.search(rf"\b{name} ?= ?(?:\(([^()]*)(\)?)|(\S+))", text, re.IGNORECASE)
    if match is None:
        return Absent(f"the line has no {name}")
    value = match[1] or match[3] or ""
    if match[2] == "":
        return Absent("the line is cut short")
    if value.strip().lower().startswith("undefined"):
        return _UNDEFINED
    if pair := _OLD_PAIR.fullmatch(value):
        return f"{pair[1]} {'-' if pair[2][0] == '-' else '+'} j{pair[2].lstrip('+-')}"
    return value


def _is_remark(rest: str) -> bool:
    """Whether words such as "Standard port" or "Undefined: sl" stand in place of the results."""
    words = _OWN_UNIT.sub("", rest).strip()
    return bool(words) and _REMARK.fullmatch(_DISCONTINUITY.sub("", words).strip()) is not None


def _spoilt(number: int, fault: str) -> Record:
    return Record(f"line {number}", [""] * len(_HEADINGS), f"{fault}: run Sonnet again, or remove the line")


def _notes(skipped: list[int], units: _Units) -> Iterator[str]:
    if skipped:
        where = f"line {skipped[0]}" if len(skipped) == 1 else f"the first is line {skipped[0]}"
        yield f"Skipped {counted(len(skipped), 'port line')} with no result ({where})."
    if units.is_assumed and units.is_used:
        yield "The log names no frequency unit, so F is read as GHz. To name one, add 'Frequency: MHz'."
