"""A column that gives each row's type of line, and the table split by it."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from refimpl.lines.types import LINES
from refimpl.model.exact import quoted
from refimpl.model.options import with_other_names
from refimpl.validation.cells import cleaned, text_of
from refimpl.validation.columns import requested_positions
from refimpl.validation.headings import LINE, read_heading
from refimpl.validation.readers.sheet import Record, Sheet

_HEADINGS = re.compile(r"(?:(?:transmission)?line|trace|tl)?(?:type|kind)?|structure|topology|geometry")
_LIKE_A_LINE = re.compile(
    r"strip|cpw|coplanar|slot|coax|waveguide|finline|embedded|coated|differential", re.IGNORECASE
)
# These change nothing: where the line lies, and Polar's count of the layers, which have columns of their own.
_ASIDES = re.compile(r"singleended|\((?:outer|inner|top|bottom|l[0-9]+)\)|(?:[0-9][ab])+$")
_PAIR = "(?:edgecoupled|coupled|differential|diff)"
# Each type's spellings, without spaces and in lower case, and whether they say that it is grounded.
_SPELLINGS = (
    ("microstrip", False, "(?:surface|single)?(?:micro|[uμ])strip(?:line)?|ms|msl|mlin"),
    ("coupled", False, f"{_PAIR}(?:surface)?(?:microstrips?|pair|lines?)?|microstrip(?:pair|{_PAIR})|mclin"),
    ("stripline", False, f"(?:{_PAIR}|symmetric|centred|centered|offset)?stripline(?:pair)?|sl|slin"),
    ("cpw", False, "(?:ungrounded)?(?:cpw|coplanar(?:waveguide)?)"),
    ("cpw", True, "gcpw|cpwg|cbcpw|(?:grounded|conductorbacked)(?:cpw|coplanar(?:waveguide)?)"),
    ("slotline", False, "slotline"),
)


class Part(NamedTuple):
    """The rows of one type of line. `column` is the position of the column that says so, if one does."""

    line: str
    is_grounded: bool
    sheet: Sheet
    column: int | None = None

    def options(self, given: Mapping[str, object], parts: Sequence["Part"]) -> dict[str, object]:
        """The user's options, without those that are only for the table's other types of line."""
        own, *others = (with_other_names(LINES[part.line].inputs) for part in (self, *parts))
        options = {
            name: x for name, x in given.items() if name in own or not any(name in names for names in others)
        }
        return options | ({"grounded": True} if self.is_grounded else {})


def split_by_line(sheet: Sheet, requests: Sequence[str], chosen: str | None) -> list[Part]:
    """`chosen` is the type that the user named for every row."""
    position = _position(sheet, requests)
    if position is None:
        return [Part(chosen or "microstrip", False, sheet)]
    groups: dict[tuple[str, bool], list[Record]] = {}
    faulty = []
    for record in sheet.records:
        text = text_of(record.cells[position])
        # A word such as "signal" says nothing against the type that the user chose.
        line, is_grounded = _named(text) or ("" if _is_like_a_line(text) else chosen or "", False)
        # People call a pair microstrip too.
        line = chosen if (line, chosen) == ("microstrip", "coupled") and chosen else line
        if record.fault:
            faulty.append(record)
        elif not line or chosen not in (None, line):
            cause = f"conflicts with --line {chosen}" if line else f"is not one of {', '.join(LINES)}"
            way = f"if the column is something else, give --column {position + 1}=ignore"
            faulty.append(record._replace(fault=f"its line type {quoted(text)} {cause}: {way}"))
        else:
            groups.setdefault((line, is_grounded), []).append(record)
    groups.setdefault(next(iter(groups), (chosen or "microstrip", False)), []).extend(faulty)
    return [Part(*key, sheet._replace(records=records), position) for key, records in groups.items()]


def _position(sheet: Sheet, requests: Sequence[str]) -> int | None:
    requested = requested_positions(sheet.headings, requests)
    if LINE in requested.values():
        return next(position for position, name in requested.items() if name == LINE)
    for position, heading in enumerate(sheet.headings):
        if position not in requested and not read_heading(heading).meanings:
            texts = {text_of(record.cells[position]) for record in sheet.records} - {""}
            is_headed = bool(heading) and _HEADINGS.fullmatch(_squeezed(heading)) is not None
            if any(_named(x) or _is_like_a_line(x) for x in texts) if is_headed else _all_are_lines(texts):
                return position
    return None


def names_another_line(text: str, line: str) -> bool:
    """Whether a cell outside the column of types says that the line is not of this type."""
    named, _ = _named(text) or ("", False)
    return _is_like_a_line(text) and named != line and (named, line) != ("microstrip", "coupled")


def _all_are_lines(texts: Collection[str]) -> bool:
    return bool(texts) and all(_is_like_a_line(text) and _named(text) for text in texts)


def _is_like_a_line(text: str) -> bool:
    """A file's name is not."""
    return _LIKE_A_LINE.search(text) is not None and not re.search(r"\.\w{2,5}$", text)


def _named(text: str) -> tuple[str, bool] | None:
    key = _ASIDES.sub("", _squeezed(text))
    return next(((line, grounded) for line, grounded, names in _SPELLINGS if re.fullmatch(names, key)), None)


def _squeezed(text: str) -> str:
    return re.sub(r"[\s_-]", "", cleaned(text)[:80].lower())
