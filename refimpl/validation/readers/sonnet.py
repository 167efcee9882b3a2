"""Sonnet's response log: `! P1 F=2.0 Eeff=(2.80 - j0.01) Z0=(52.9 + j0.02)`, with F in GHz."""

import re

from refimpl.validation.cells import Absent, Cell, cleaned
from refimpl.validation.limits import check_rows
from refimpl.validation.readers.sheet import Record, Sheet

_PORT = re.compile(
    r"^[^\S\n]*(?:!<?[^\S\n]*)?P([0-9]{1,4})[^\S\n]+F ?= ?(\S*)(.*)", re.MULTILINE | re.IGNORECASE
)
_UNIT = re.compile(r"\s*([kMGT]?Hz)\b", re.IGNORECASE)


def recognises(text: str) -> bool:
    return _PORT.search(cleaned(text)) is not None


def read(text: str) -> Sheet:
    records = []
    for number, line in enumerate(text.split("\n"), 1):
        if match := _PORT.match(cleaned(line)):
            port, freq, rest = match.groups()
            unit = _UNIT.match(rest)
            freq += "" if freq[-1:].isalpha() else f" {unit[1] if unit else 'GHz'}"
            records.append(
                Record(f"line {number}", [f"port {port}", freq, _field("Eeff", rest), _field("Z0", rest)])
            )
            check_rows(len(records))
    return Sheet("Sonnet log", ["name", "F", "Eeff", "Z0 [ohm]"], records)


def _field(name: str, text: str) -> Cell:
    match = re.search(rf"\b{name} ?= ?(?:\(([^()]*)\)|(\S+))", text, re.IGNORECASE)
    return Absent(f"the line has no {name}") if match is None else match[1] or match[2] or ""
