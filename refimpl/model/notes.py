"""Cautions that go with a result. Code decides on a note's `code`, and never on its words."""

from collections.abc import Iterable, Iterator
from enum import StrEnum
from typing import Any, Self


class Code(StrEnum):
    """What a note is about. docs/reference/results.md says what each means."""

    OUNCE = "ounce"
    DISPERSION = "dispersion"
    DISPERSION_UNKNOWN = "dispersion_unknown"
    NO_FREQUENCY = "no_frequency"
    HIGH_LOSS = "high_loss"
    SKIN_DEPTH = "skin_depth"
    THIN_METAL = "thin_metal"
    HIGHER_MODE = "higher_mode"
    BACKWARD_WAVES = "backward_waves"
    STATIC_LEAK = "static_leak"
    NEAR_LEAK = "near_leak"
    OTHER_MODES = "other_modes"
    CLOSE_MODES = "close_modes"
    CROSSED_MODES = "crossed_modes"
    UNCOUNTED_MODES = "uncounted_modes"
    UNPROVED = "unproved"
    LEAKS = "leaks"
    NOT_PHYSICAL = "not_physical"
    OTHER_SIZES = "other_sizes"
    DEEP_PLANE = "deep_plane"
    WIDE_RETURN = "wide_return"
    LOOSE_GROUNDS = "loose_grounds"


class Note(str):
    """Its text, with a `code`. `size` is the share by which the model may be off, or 0 if it has none.

    `subject` tells apart notes of one code on one result, such as those of a pair's two modes.
    """

    code: Code
    size: float
    subject: str

    def __new__(cls, text: str, code: Code, size: float = 0.0, subject: str = "") -> Self:
        note = super().__new__(cls, text)
        note.code, note.size, note.subject = code, size, subject
        return note

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.code, self.size, self.subject)


def has_code(notes: Iterable[str], code: Code) -> bool:
    return any(isinstance(note, Note) and note.code is code for note in notes)


def grouped(notes_by_row: Iterable[Iterable[str]]) -> Iterator[dict[int, str]]:
    """For each kind of note, the rows that have it and what it says there. Stored notes are plain text."""
    groups: dict[object, dict[int, str]] = {}
    for row, notes in enumerate(notes_by_row):
        for note in notes:
            groups.setdefault((note.code, note.subject) if isinstance(note, Note) else note, {})[row] = note
    return iter(groups.values())


def gravest(group: dict[int, str]) -> int:
    """The row whose note has the greatest size, or else the first."""
    return max(group, key=lambda row: getattr(group[row], "size", 0))
