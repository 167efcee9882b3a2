"""Holding a solver's matrices to the number of signals that the line has."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import combinations_with_replacement

from refimpl.lines.types import LineType
from refimpl.model.errors import InputError
from refimpl.model.keys import split_entry, split_mode
from refimpl.model.matrices import MATRICES, entry_name, stored_name
from refimpl.model.section_file import section_of
from refimpl.results.words import counted
from refimpl.validation.cells import EMPTY, UNRETURNED, Absent
from refimpl.validation.claims import Claim, Claims, LeftOut
from refimpl.validation.criteria import Criteria
from refimpl.validation.entries import is_entry
from refimpl.validation.matrix_values import is_equal_pair
from refimpl.validation.model_choice import solved_as
from refimpl.validation.reference_store import ReferenceStore

_UNEQUAL = Absent("the two signals are not alike, and so have no even and odd modes", excused=True)
_MOST_NAMED = 3


def signals_of(kind: LineType, inputs: Mapping[str, object]) -> tuple[str, ...]:
    """Their names, each of which may be empty. There are none if the inputs do not yet tell how many."""
    if isinstance(text := inputs.get("section"), str):
        named = section_of(text)
        return tuple(map(named.name_of, named.section.signals))
    if "z_diff" not in kind.results:
        return ("",)
    return ("", "") if "z0" not in kind.results or inputs.get("gap") else ()


def with_matrices_checked(claims: Claims, criteria: Criteria, references: ReferenceStore) -> Claims:
    """Refuses a matrix of the wrong size. Entries that it lacks, and modes that the line lacks, are named."""
    names = dict.fromkeys(name for row in claims.rows for name in row.figures)
    if criteria.line != "section" and not any(map(is_entry, names)):
        return claims
    rows = []
    lacking: list[LeftOut] = []
    for row in claims.rows:
        if not row.fault:
            count = len(signals_of(criteria.kind, dict(row.geometry))) or 1
            lacking += _lacking(row, count)
            if count == 2 and criteria.line == "section":
                row = _without_false_modes(row, criteria, references)
        rows.append(row)
    return replace(claims, rows=tuple(rows), left_out=(*claims.left_out, *dict.fromkeys(lacking)))


def _lacking(row: Claim, count: int) -> Iterator[LeftOut]:
    sizes: dict[str, int] = {}
    for name, figure in row.figures.items():
        if is_entry(name) and figure not in (EMPTY, UNRETURNED):
            stem, indices = split_entry(name)
            sizes[stem] = max(sizes.get(stem, 0), *indices)
    given = set(map(stored_name, row.figures))
    for stem, size in sizes.items():
        if size > count or (size < count and stem in MATRICES):
            raise InputError(
                f"in {row.place}, the {stem} is for {counted(size, 'signal')}, but the line has {count}: "
                "give the whole matrix without the grounds, and the same line with --section, or with --line "
                "coupled for an equal pair."
            )
        if stem in MATRICES:
            every = (entry_name(stem, *x) for x in combinations_with_replacement(range(1, count + 1), 2))
            absent = [name for name in every if name not in given]
            for name in absent if len(absent) <= _MOST_NAMED else [f"{len(absent)} entries of {stem}"]:
                yield LeftOut(name, "result", "it is not given")


def _without_false_modes(row: Claim, criteria: Criteria, references: ReferenceStore) -> Claim:
    """If they are all that the row has, they stay, and have no reference."""
    given = [name for name, figure in row.figures.items() if figure not in (EMPTY, UNRETURNED)]
    modal = [name for name in given if split_mode(name)[1]]
    if len(modal) in (0, len(given)):
        return row
    reference = references.get(solved_as(row.geometry, row.figures, criteria))
    if reference.failure or is_equal_pair(reference.quantities.get):
        return row
    return row._replace(figures={**row.figures, **dict.fromkeys(modal, _UNEQUAL)})
