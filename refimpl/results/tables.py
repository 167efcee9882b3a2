"""Rows of text as a terminal table, an HTML table or CSV."""

import csv
import html
import io
from collections.abc import Iterable, Sequence
from typing import NamedTuple

# Wider than any table, so that no number is ever folded or cut.
_UNLIMITED_WIDTH = 1_000_000


class Table(NamedTuple):
    caption: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]

    def text(self, notes: Sequence[str] = ()) -> str:
        import rich.console
        import rich.table

        table = rich.table.Table(*self.headings, box=None, pad_edge=False)
        for row in self.rows:
            table.add_row(*row)
        drawn = io.StringIO()
        plain = {"color_system": None, "markup": False, "emoji": False, "force_jupyter": False}
        rich.console.Console(file=drawn, width=_UNLIMITED_WIDTH, height=1, **plain).print(table)  # type: ignore[arg-type]
        lines = [line.rstrip() for line in drawn.getvalue().splitlines()]
        return "\n".join([self.caption, *lines, *(f"Note: {note}" for note in notes)])

    def html(self, notes: Sequence[str] = ()) -> str:
        def row(tag: str, cells: Sequence[str]) -> str:
            inner = "".join(f'<{tag} style="text-align:left">{html.escape(cell)}</{tag}>' for cell in cells)
            return f"<tr>{inner}</tr>"

        body = row("th", self.headings) + "".join(row("td", cells) for cells in self.rows)
        after = "".join(f"<p>Note: {html.escape(note)}</p>" for note in notes)
        caption = "<br>".join(map(html.escape, self.caption.splitlines()))
        return f"<table><caption>{caption}</caption>{body}</table>{after}"


def csv_text(rows: Iterable[Iterable[str]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()
