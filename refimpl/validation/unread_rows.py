"""What titles and comments around a table may hold: an input for every row, or a row of results."""

import math
import re
from collections.abc import Collection, Iterator, Sequence

from refimpl.model.exact import quoted
from refimpl.model.options import OPTIONS
from refimpl.validation.cells import is_number, text_of
from refimpl.validation.claims import Doubt, LeftOut
from refimpl.validation.headings import read_heading
from refimpl.validation.left_out import Likeness, is_neutral, likeness_of
from refimpl.validation.readers.sheet import Record

# A name, and then the start of its value.
_SETTING = re.compile(r"([^\W\d][\w \[\]()/]{0,40}?)\s*[=:\t]\s*['\"]?([0-9.½][^\s;,'\"}]*)")
# The other inputs either must be given, or have names too short to trust in free text.
_INPUTS = ("thickness", "freq")
_OF_THE_METAL = (Likeness.COAT, Likeness.ETCH, Likeness.TOP_WIDTH)


def settings_in(texts: Sequence[tuple[str, str]], given: Collection[str]) -> Iterator[tuple[LeftOut, Doubt]]:
    """The inputs that these texts state, each with its place, and that nothing else gives."""
    for place, text in texts:
        for name, value in _SETTING.findall(text[:2000]):
            name = name.strip()
            meanings = read_heading(
                f"{name} [{unit}]" if (unit := value.lstrip("0123456789.")) else name
            ).meanings
            known = next((x for x in meanings if x in _INPUTS and x not in given), "")
            if not is_neutral(name, value) and (known or likeness_of(name, "", [value]) in _OF_THE_METAL):
                remedy = f"give {OPTIONS[known].flag}" if known else "if it does not, delete it"
                reason = "it looks like an input, and is no column of the table"
                yield (
                    LeftOut(f"{name} ({place})", "input", reason),
                    Doubt(f"{quoted(name)} in {place}", remedy, math.inf),
                )


def text_of_row(record: Record) -> tuple[str, str]:
    return record.place, "\t".join(filter(None, map(text_of, record.cells)))


def rows_like_data(unread: Sequence[Record], width: int) -> Iterator[LeftOut]:
    for record in unread:
        if len(record.cells) == width > 1 and 2 * sum(map(is_number, record.cells)) >= width:
            yield LeftOut(record.place, "row", "it has figures, but is marked as a comment or a total")
