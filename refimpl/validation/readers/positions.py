"""Columns told by where they are printed, which alone shows an empty cell or an index with no heading."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from refimpl.validation.readers.words import Word, labelled, phrases


class _Block(NamedTuple):
    """What stands between two gutters of space: in the line of headings, and in each row that has any."""

    heading: list[Word]
    rows: dict[int, list[Word]]

    def plus(self, other: "_Block") -> "_Block":
        rows = {i: [*self.rows.get(i, ()), *other.rows.get(i, ())] for i in {*self.rows, *other.rows}}
        return _Block(self.heading + other.heading, rows)

    def is_flush(self, edge: str) -> bool:
        """Whether its heading and cells all have the same "start", or the same "end"."""
        index = 0 if edge == "start" else -1
        return len({getattr(x[index], edge) for x in (self.heading, *self.rows.values()) if x}) == 1


def by_position(top: Sequence[Word], rows: Sequence[Sequence[Word]]) -> list[list[str]] | None:
    """The headings and then each row's cells, or None if the columns are not in line."""
    blocks = _with_overhanging_headings(_with_overhanging_labels(_blocks(top, rows)))
    if blocks is None or not all(map(_is_one_column, blocks)):
        return None
    index, *others = blocks
    if not all(block.heading for block in others):
        return None
    # pandas and R print an index with no heading. Only exact alignment tells it from a shifted row.
    if not index.heading and not all(x.is_flush("end") or x.is_flush("start") for x in others):
        return None
    if not index.heading and len(index.rows) < len(rows) - 1:
        return None
    lines = [[block.heading for block in blocks]]
    lines += [[block.rows.get(i, []) for block in blocks] for i in range(len(rows))]
    return [[" ".join(word.text for word in words) for words in line] for line in lines]


def _blocks(top: Sequence[Word], rows: Sequence[Sequence[Word]]) -> list[_Block]:
    starts, reach = [], -1
    for start, end in sorted({(word.start, word.end) for line in (top, *rows) for word in line}):
        if start > reach:
            starts.append(start)
        reach = max(reach, end)
    blocks = [_Block([], {}) for _ in starts]
    for word in top:
        blocks[bisect_right(starts, word.start) - 1].heading.append(word)
    for i, row in enumerate(rows):
        for word in row:
            blocks[bisect_right(starts, word.start) - 1].rows.setdefault(i, []).append(word)
    return blocks


def _is_one_label(left: _Block, right: _Block) -> bool:
    """Whether the two hold words of one label, such as "main feed", wherever both hold anything."""
    both = [left.rows[i] + right.rows[i] for i in left.rows if i in right.rows]
    return bool(both) and all(len(labelled(words, True)) == 1 for words in both)


def _with_overhanging_labels(blocks: Sequence[_Block]) -> list[_Block]:
    found: list[_Block] = []
    for block in blocks:
        is_one_heading = found and len(phrases(found[-1].heading + block.heading)) < 2
        if is_one_heading and _is_one_label(found[-1], block):
            found[-1] = found[-1].plus(block)
        else:
            found.append(block)
    return found


def _with_overhanging_headings(blocks: Sequence[_Block]) -> list[_Block] | None:
    """A word with nothing under it is part of the heading one space away. None if that may be either."""
    runs: list[list[_Block]] = []
    for block in blocks:
        before = runs[-1][-1].heading if runs else []
        if before and block.heading and len(phrases([before[-1], block.heading[0]])) == 1:
            runs[-1].append(block)
        else:
            runs.append([block])
    found = []
    for run in runs:
        filled = [i for i, block in enumerate(run) if block.rows]
        # Such words go with the column to their left if it is flush left, and to their right if flush right.
        cuts = [0]
        for left, right in pairwise(filled):
            edges = [x for x in ("start", "end") if run[left].is_flush(x) and run[right].is_flush(x)]
            if right > left + 1 and len(edges) != 1:
                return None
            if run[left].rows.keys().isdisjoint(run[right].rows):
                return None
            cuts.append(right if edges == ["start"] else left + 1)
        for start, end in pairwise([*cuts, len(run)]):
            found.append(run[start])
            for block in run[start + 1 : end]:
                found[-1] = found[-1].plus(block)
    return found


def _is_one_column(block: _Block) -> bool:
    if len(phrases(block.heading)) > 1 or (block.heading and block.heading[0].text[:1] in ("(", "[")):
        return False
    return all(
        len(phrases(words)) == 1 and not any(a.is_value and b.is_value for a, b in pairwise(words))
        for words in block.rows.values()
        if len(words) > 1
    )
