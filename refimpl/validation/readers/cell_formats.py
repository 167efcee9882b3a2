"""A workbook's numbers and dates as the spreadsheet shows them, for its commoner formats."""

import datetime
import re

from refimpl.validation.cells import is_number
from refimpl.validation.units import is_unit

_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
_FIXED = re.compile(r"([^0#]*?)(#,##)?(0+)(?:\.(0+))?(%?)([^0#]*)")
_DATE_PART = re.compile(r"y+|m+|d+", re.IGNORECASE)
# Excel shows this format as the reader's own short date.
_SHORT_DATE = "mm-dd-yy"


def unit_shown(format: str) -> str:
    """A format such as 0.0 "mil" is all that says what the number is in."""
    unit = "".join(a + b for a, b in _LITERAL.findall(format.partition(";")[0])).strip()
    return unit if unit and is_unit(unit) else ""


def number_shown(value: float, format: str) -> str:
    if match := _FIXED.fullmatch(format.partition(";")[0]):
        before, grouped, whole, decimals, percent, after = match.groups("")
        width = len(whole) + len(decimals) + bool(decimals)
        digits = f"{value * (100 if percent else 1):0{width}{',' * bool(grouped)}.{len(decimals)}f}"
        if not re.search(r"[\[_*]", before + after):
            return _LITERAL.sub(lambda x: x[1] or x[2] or "", f"{before}{digits}{percent}{after}")
    return f"{value:.15g}"


def date_shown(value: datetime.datetime, format: str) -> str:
    """In ISO form where the format is in doubt, or where the date would look like a number, as 1/2 does."""
    if value.time() != datetime.time():
        return value.isoformat(" ")
    parts = {"yyyy": f"{value:%Y}", "yy": f"{value:%y}", "dd": f"{value:%d}", "d": str(value.day)}
    parts |= {"mmmm": f"{value:%B}", "mmm": f"{value:%b}", "mm": f"{value:%m}", "m": str(value.month)}
    pattern = re.sub(r'\[.*?\]|[\\"]', "", format.partition(";")[0]).lower()
    is_plain = re.fullmatch(r"[-ymd/., ]+", pattern) and set(_DATE_PART.findall(pattern)) <= set(parts)
    text = _DATE_PART.sub(lambda part: parts[part[0]], pattern) if is_plain and format != _SHORT_DATE else ""
    return text if text and not is_number(text) else value.date().isoformat()
