"""What the reference says of single rows, gathered so that a sweep gets a few notes and not one a row."""

import re
from collections.abc import Iterator, Sequence

from refimpl.results.words import counted
from refimpl.validation.kinds import LineKind
from refimpl.validation.rows import Row

# A number or a list of them, with any unit of frequency.
_NUMBERS = re.compile(r"[0-9](?:[0-9.,+ -]|e[+-]?[0-9])*(?:[a-zA-Zµ]?Hz)?")


def leak_notes(rows: Sequence[Row]) -> Iterator[str]:
    groups: dict[tuple[str, bool], list[Row]] = {}
    for row in rows:
        if row.leak:
            groups.setdefault((row.leak, row.static_stand_in), []).append(row)
    for (leak, stood_in), group in groups.items():
        outcome = (
            "The quasi-static value is the reference there, so dispersion counts as error."
            if stood_in
            else "There is no value to judge by, so that is not a pass."
        )
        yield f"In {where(group, rows)}, {leak}. {outcome}"


def reference_notes(rows: Sequence[Row], kind: LineKind) -> Iterator[str]:
    """Of notes that differ only in their numbers, the first speaks for all."""
    yield from dict.fromkeys(note for row in rows if kind.is_plain(row.geometry) for note in row.notes)
    alike: dict[str, list[tuple[Row, str]]] = {}
    for row in rows:
        for note in () if kind.is_plain(row.geometry) else row.notes:
            alike.setdefault(_NUMBERS.sub("#", note), []).append((row, note))
    for group in alike.values():
        first, note = group[0]
        places = where([row for row, _ in group], rows)
        if all(other == note for _, other in group):
            yield f"In {places}: {note}"
        else:
            yield f"In {first.place}: {note} Such a note holds in {places}; --json gives each."


def where(group: Sequence[Row], rows: Sequence[Row]) -> str:
    if len(group) == 1:
        return group[0].place
    if len(group) == len(rows):
        return "every row"
    return f"{counted(len(group), 'row')} (the first is {group[0].place} and the last {group[-1].place})"
