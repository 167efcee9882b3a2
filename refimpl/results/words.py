"""Wording that every kind of output shares."""

import re
from typing import SupportsFloat


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def percent(share: SupportsFloat, places: int = 2, signed: bool = False) -> str:
    return f"{float(f'{100 * float(share):.{places}g}'):{'+' * signed}g}%"


def without_formulas(cell: str) -> str:
    """A CSV cell with a quote before whatever a spreadsheet would take for a formula."""
    # Where the separator is a semicolon, a cell starts after each one.
    return re.sub(r"""(^|;)(?=[\s"]*[=+\-@])""", r"\1'", cell)
