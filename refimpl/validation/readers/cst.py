"""CST writes a sweep as blocks, each under a comment `#Parameters = {w=1; h=0.5}`."""

import re
from bisect import bisect_left
from collections.abc import Sequence

from refimpl.validation.limits import check_columns
from refimpl.validation.readers.sheet import Sheet

_PARAMETERS = re.compile(r"#\s*Parameters\s*=\s*\{(.*)\}")


def with_parameters(sheet: Sheet, lines: Sequence[str]) -> Sheet:
    """Those that differ from block to block become columns, or the blocks would be judged as one line."""
    blocks = {i: _values(found[1]) for i, line in enumerate(lines, 1) if (found := _PARAMETERS.match(line))}
    names = dict.fromkeys(name for block in blocks.values() for name in block)
    swept = [name for name in names if len({block.get(name) for block in blocks.values()}) > 1]
    if not swept:
        return sheet
    check_columns(len(sheet.headings) + len(swept), "the table, with its swept parameters,")
    starts, values = list(blocks), [{}, *blocks.values()]
    records = []
    for record in sheet.records:
        block = values[bisect_left(starts, int(record.place.removeprefix("row ")))]
        records.append(record._replace(cells=[*record.cells, *(block.get(name, "") for name in swept)]))
    return sheet._replace(headings=[*sheet.headings, *swept], records=records)


def _values(text: str) -> dict[str, str]:
    pairs = (item.partition("=") for item in text.split(";") if "=" in item)
    return {name.strip(): value.strip() for name, _, value in pairs}
