"""JSON: a list of objects, one object a line, or an object of columns. refimpl's own output is among them."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

from refimpl.model.errors import InputError
from refimpl.model.exact import quoted
from refimpl.validation.cells import Absent, Cell, plain_figure
from refimpl.validation.headings import read_heading
from refimpl.validation.limits import check_columns, check_rows
from refimpl.validation.readers.sheet import Record, Sheet

_SPACE = re.compile(r"\s*")
_OPENING = re.compile(r'\s*(?:\{\s*["}]|\[\s*[\[{\]])')
_MAX_DEPTH = 4
# The keys inside these stand for themselves. Any other nested key keeps its path, as in "mesh.n".
_GROUPS = {"input", "inputs", "params", "parameters", "geometry", "result", "results", "output", "outputs"}


class _Number(str):
    """A number's own digits, which a float would lose."""


def recognises(text: str, suffix: str) -> bool:
    return suffix in (".json", ".jsonl", ".ndjson") or _OPENING.match(text) is not None


def read(text: str) -> Sheet:
    objects: list[Any] = []
    for document in _documents(text):
        objects += _objects(document)
        check_rows(len(objects))
    rows: list[dict[str, Cell]] = []
    headings: dict[str, None] = {}
    for number, item in enumerate(objects, 1):
        place = f"record {number}"
        if not isinstance(item, dict):
            raise InputError(f"{place} is not an object with named values.")
        rows.append({})
        for key, cell in _flattened(item, "", item.get("input_units"), 0):
            if rows[-1].setdefault(key, cell) != cell:
                raise InputError(f"{place} has two different values called {quoted(key)}.")
            headings[key] = None
        check_columns(len(headings), place)
    records = [Record(f"record {i}", [row.get(x, "") for x in headings]) for i, row in enumerate(rows, 1)]
    return Sheet("JSON", list(headings), records)


def _documents(text: str) -> Iterator[Any]:
    decoder = json.JSONDecoder(
        parse_float=_Number, parse_int=_Number, parse_constant=str, object_pairs_hook=_unique
    )
    position = 0
    while (gap := _SPACE.match(text, position)) and gap.end() < len(text):
        try:
            document, position = decoder.raw_decode(text, gap.end())
        except json.JSONDecodeError as error:
            raise InputError(
                f"line {error.lineno}, column {error.colno} is not valid JSON: {error.msg.lower()}."
            ) from None
        except RecursionError:
            raise InputError("the JSON is nested too deeply.") from None
        yield document


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if found.setdefault(key, value) != value:
            raise InputError(f"a JSON object has two different values called {quoted(key)}.")
    return found


def _objects(document: Any) -> list[Any]:
    """The rows. What stands beside them, such as one er for all, is added to each."""
    if not isinstance(document, dict):
        return document if isinstance(document, list) else [document]
    lists = {key: value for key, value in document.items() if isinstance(value, list)}
    shared = {key: value for key, value in document.items() if key not in lists}
    check_columns(len(document), "the JSON object")
    check_rows(max(map(len, lists.values()), default=0))
    tables = [key for key, items in lists.items() if any(isinstance(item, dict) for item in items)]
    if len(tables) > 1:
        raise InputError(f"both {quoted(tables[0])} and {quoted(tables[1])} may hold the rows: keep one.")
    if tables:
        return [shared | item if isinstance(item, dict) else item for item in lists[tables[0]]]
    lengths = {len(items) for key, items in lists.items() if read_heading(key).meanings}
    if len(lengths) > 1:
        raise InputError("the JSON's lists are columns of different lengths.")
    if not lengths:
        return [] if lists and not any(lists.values()) and not shared else [shared]
    columns = {key: items for key, items in lists.items() if len(items) in lengths}
    return [shared | dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _flattened(item: Mapping[str, Any], path: str, units: Any, depth: int) -> Iterator[tuple[str, Cell]]:
    for key, value in item.items():
        unit = units.get(key) if isinstance(units, dict) else None
        if isinstance(value, dict) and "value" in value:
            value, unit = value["value"], value.get("unit")
        if isinstance(value, dict):
            for real, imaginary in (("re", "im"), ("real", "imag")):
                if value.keys() == {real, imaginary}:
                    value = f"({value[real]}+{value[imaginary]}j)"
                    break
        if not isinstance(value, dict):
            yield path + key, _cell(value, unit)
        elif key != "input_units" and depth < _MAX_DEPTH:
            inner = path if key.lower() in _GROUPS else f"{path}{key}."
            yield from _flattened(value, inner, units, depth + 1)


def _cell(value: Any, unit: Any) -> Cell:
    if value is None:
        return ""
    if isinstance(value, list):
        return Absent("it is a list, not a number")
    text = f"{value} {unit}" if unit and value != "inf" else str(value)
    if isinstance(value, _Number):
        try:
            return plain_figure(text)
        except InputError:
            pass  # It is refused later, with its record and key, if that key is used.
    return text
