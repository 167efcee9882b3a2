"""Users' files and words: decoded in one place, and kept as plain text wherever they are shown."""

import json
import os
import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path

from refimpl.model.errors import InputError
from refimpl.results.words import without_formulas

_NUMBER = re.compile(r"-?[0-9.]+([eE][+-]?[0-9]+)?")
_BIDI_OVERRIDES = frozenset(map(chr, [*range(0x202A, 0x202F), *range(0x2066, 0x206A)]))


def read_text(path: Path, most_megabytes: int) -> str:
    """UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, with any line ends."""
    limit = most_megabytes * 10**6
    try:
        with path.open("rb") as file:
            # A pipe has no size, so the read is bounded too.
            too_large = os.fstat(file.fileno()).st_size > limit
            content = b"" if too_large else file.read(limit + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or "it is not a file name"
        raise InputError(f"cannot read {named(path)}: {reason.lower()}.") from None
    if too_large or len(content) > limit:
        raise InputError(f"{named(path)} is larger than the limit of {most_megabytes} MB.")
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} of {named(path)} is not Unicode text: save it as UTF-8.") from None
    # Old Windows tools end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if not text.strip():
        raise InputError(f"{named(path)} is empty.")
    return re.sub(r"\r+\n?", lambda ends: "\n" * (1 if "\n" in ends[0] else len(ends[0])), text)


def named(path: Path) -> str:
    return repr(str(path))


def advice(word: str, known: Iterable[str]) -> str:
    """The end of a sentence about a word that is not one of those `known`."""
    by_lower = {name.lower(): name for name in known}
    close = get_close_matches(word[:100].lower(), by_lower, n=1)
    return f"did you mean {by_lower[close[0]]}?" if close else f"use one of {', '.join(by_lower.values())}."


def printable(text: str) -> str:
    """On one line, with nothing that a terminal would act on."""
    return "".join(
        ascii(x)[1:-1] if unicodedata.category(x) in ("Cc", "Cs") or x in _BIDI_OVERRIDES else x
        for x in " ".join(text.split())
    )


def inert(text: str) -> str:
    """For a cell of CSV: a spreadsheet must not take it for a formula."""
    text = printable(text)
    return text if _NUMBER.fullmatch(text) else without_formulas(text)
