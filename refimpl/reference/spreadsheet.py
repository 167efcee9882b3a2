"""Cases as CSV: a row for each case, or for each mode."""

import re
from collections.abc import Iterable, Sequence

from refimpl.model.quantity import Quantity
from refimpl.reference.case import Case
from refimpl.reference.inputs import Stored
from refimpl.reference.text import inert
from refimpl.results.inputs import cell_text
from refimpl.results.tables import csv_text

_FRACTION = re.compile(r"-?[0-9]+/[0-9]+")


def cases_csv(name: str, cases: Sequence[Case]) -> str:
    rows = [
        (
            {"set": name, "id": case.id, "call": case.call},
            {
                _heading(key): _input_cell(key, stored, case.digits)
                for key, stored in case.with_defaults().items()
            },
            {"length_unit": "m", "digits": str(case.digits), "engine": case.engine},
            findings,
            {"notes": " ".join(case.notes)} if case.notes else {},
        )
        for case in cases
        for findings in _findings(case)
    ]
    # Each group of columns stays together, whichever case brings a column first.
    columns = dict.fromkeys(key for group in zip(*rows, strict=True) for cells in group for key in cells)
    merged = ({key: text for cells in row for key, text in cells.items()} for row in rows)
    return csv_text([columns, *([inert(cells.get(key, "")) for key in columns] for cells in merged)])


def _heading(name: str) -> str:
    """The results have a z0 too."""
    return "z0_target" if name == "z0" else name


def _input_cell(name: str, stored: Stored, digits: int) -> str:
    if not isinstance(stored, str):
        return " ".join(stored)
    if name == "order" and stored == "converged":
        return ""
    return cell_text(name, stored, digits + 10) if _FRACTION.fullmatch(stored) else stored


def _findings(case: Case) -> list[dict[str, str]]:
    if not case.modes:
        return [_cells(case.quantities)]
    return [
        {"mode": str(number), "symmetry": mode.symmetry}
        | _cells([("gamma_squared", mode.gamma_squared), ("gamma_squared_imag", mode.gamma_squared_imag)])
        for number, mode in enumerate(case.modes, 1)
    ]


def _cells(quantities: Iterable[tuple[str, Quantity]]) -> dict[str, str]:
    return {
        key + suffix: text
        for key, x in quantities
        for suffix, text in (("", x.value_text), ("_radius", x.radius_text), ("_status", x.status))
    }
