"""One line of a table that has only spaces between its columns, as the pieces that belong together."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from refimpl.validation.cells import is_number, is_placeholder
from refimpl.validation.units import is_unit

_WORD = re.compile(r"""(?:"((?:[^"]++|"")*+)"|\{?'([^']*+)'\}?)(?!\S)|\S+""")
_BARE_WORD = re.compile(r"(\s*+)(\S+)")
_OPENING = tuple("([{")
_is_unit = lru_cache(maxsize=1024)(is_unit)


class Word(NamedTuple):
    """`start` and `end` are where it is printed. `is_apart` if more than one space comes before it."""

    text: str
    start: int
    end: int
    is_apart: bool
    is_quoted: bool = False

    @property
    def is_value(self) -> bool:
        return is_number(self.text) or is_placeholder(self.text)


def words_in(line: str) -> list[Word]:
    if not any(x in line for x in "\"'\t"):
        return [Word(x[2], x.start(2), x.end(), x[1] != " ") for x in _BARE_WORD.finditer(line.rstrip())]
    words: list[Word] = []
    end = 0
    for match, typed in zip(_WORD.finditer(line.expandtabs()), _WORD.finditer(line), strict=False):
        inner = typed[2] if typed[1] is None else typed[1].replace('""', '"')
        # Quotes round one word of a phrase, as in 'the "new" line', are part of it.
        if inner and inner.isalpha() and words and words[-1].text.isalpha() and not words[-1].is_quoted:
            inner = None if line[end : typed.start()] == " " else inner
        # A tab is a wide gap even where it is printed as one space.
        is_apart = line[end : typed.start()] != " "
        words.append(
            Word(typed[0] if inner is None else inner.strip(), *match.span(), is_apart, inner is not None)
        )
        end = typed.end()
    return words


def joined(words: Sequence[Word], belongs: Callable[[Word, Word], bool]) -> list[Word]:
    """Each word joins the one before, if it is one space from that and `belongs` to it."""
    found: list[Word] = []
    for word in words:
        if (
            found
            and not (word.is_apart or word.is_quoted or found[-1].is_quoted)
            and belongs(found[-1], word)
        ):
            found[-1] = found[-1]._replace(text=f"{found[-1].text} {word.text}", end=word.end)
        else:
            found.append(word)
    return found


def names(words: Sequence[Word]) -> list[Word]:
    """The finest split of a line of headings, in which "W [mm]" and "f / GHz" are still whole."""

    def belongs(left: Word, right: Word) -> bool:
        is_open = sum(map(left.text.count, "([{")) > sum(map(left.text.count, ")]}"))
        is_bracket = right.text.startswith(_OPENING) and not left.text.startswith(_OPENING)
        is_suffix = left.text.endswith(",") and _is_unit(right.text)
        return is_open or is_bracket or is_suffix or right.text == "/" or left.text.endswith(" /")

    return joined(words, belongs)


def values(words: Sequence[Word], with_units: bool) -> list[Word]:
    """The finest split of a row, in which "49.8 ohm" and "49.8 - 0.1i" are still whole."""
    pieces = joined(words, lambda a, b: with_units and b.text[0].isalpha() and _has_unit(a.text, b.text))
    for i in reversed(range(1, len(pieces) - 1)):
        whole = phrases(pieces[i - 1 : i + 2]) if pieces[i].text in ("+", "-") else []
        if len(whole) == 1 and is_number(whole[0].text):
            pieces[i - 1 : i + 2] = whole
    return pieces


def phrases(words: Sequence[Word]) -> list[Word]:
    """Split only at the wide gaps."""
    return joined(words, lambda *_: True)


def has_gaps(words: Sequence[Word]) -> bool:
    return any(word.is_apart for word in words[1:])


def labelled(pieces: Sequence[Word], with_number: bool) -> list[Word]:
    """A row's `values`, with the words of a label together. It may end `with_number`, as "run 2" does."""

    def belongs(left: Word, right: Word) -> bool:
        is_open = not left.is_value and not is_number(left.text.rpartition(" ")[2])
        return is_open and (with_number or not right.is_value)

    return joined(pieces, belongs)


def _has_unit(number: str, unit: str) -> bool:
    return number[-1:].isdigit() and _is_unit(unit) and is_number(number)
