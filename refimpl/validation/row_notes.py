"""What the reference says of single rows, gathered so that a sweep gets a few notes and not one a row."""

from collections.abc import Iterator, Sequence

from refimpl.model.notes import gravest, grouped
from refimpl.results.words import counted
from refimpl.validation.rows import Row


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


def reference_notes(rows: Sequence[Row]) -> Iterator[str]:
    """Of the notes of one kind, the gravest speaks for all."""
    for group in grouped(row.notes for row in rows):
        worst, places = gravest(group), where([rows[index] for index in group], rows)
        if len(set(group.values())) == 1:
            yield f"In {places}: {group[worst]}"
        else:
            yield f"In {rows[worst].place}: {group[worst]} Such a note holds in {places}; --json gives each."


def where(group: Sequence[Row], rows: Sequence[Row]) -> str:
    if len(group) == 1:
        return group[0].place
    if len(group) == len(rows):
        return "every row"
    return f"{counted(len(group), 'row')} (the first is {group[0].place} and the last {group[-1].place})"
