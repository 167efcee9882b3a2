"""A Python function's answers for a list or a grid of cases, as one claim a case."""

import dataclasses
import numbers
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import islice, product
from typing import Any

from refimpl.model.errors import InputError
from refimpl.model.exact import exact, quoted
from refimpl.model.quantity import Quantity
from refimpl.model.sweep import check_grid, read_values
from refimpl.model.units import Reading, first_bare_length
from refimpl.results.inputs import LENGTHS
from refimpl.validation.cells import UNRETURNED, Absent, Figure, plain_figure
from refimpl.validation.claims import Claim, Claims, ColumnReading
from refimpl.validation.criteria import read_fixed
from refimpl.validation.from_sheet import option_readings
from refimpl.validation.headings import read_heading
from refimpl.validation.kinds import LineKind, reader_of
from refimpl.validation.limits import MAX_ROWS, check_rows
from refimpl.validation.references import check_lines
from refimpl.validation.units import size_of


def claims_of(
    function: Callable[..., object],
    cases: object,
    kind: LineKind,
    options: Mapping[str, object],
    quantities: Sequence[str],
) -> Claims:
    for name in quantities:
        if name not in kind.results:
            raise InputError(f"quantity must be among {', '.join(kind.results)}, not {quoted(name)}.")
    fixed = read_fixed(kind, options)
    calls = [_call(number, case, kind, options) for number, case in enumerate(_cases(cases, kind), 1)]
    if not calls:
        raise InputError("there are no cases.")
    check_lines(claim.geometry for claim, _ in calls)
    unused: dict[str, None] = {}
    answers = [_answer(function, keywords, kind, quantities, unused) for _, keywords in calls]
    names = (
        quantities
        or list(dict.fromkeys(x for a in answers if not isinstance(a, Absent) for x in a))
        or ["z0"]
    )
    rows = []
    for (claim, _), answer in zip(calls, answers, strict=True):
        if isinstance(answer, Absent):
            figures: dict[str, Figure | Absent] = dict.fromkeys(names, answer)
        else:
            figures = {name: answer.get(name, UNRETURNED) for name in names}
        rows.append(claim._replace(figures=figures))
    columns = (
        *(ColumnReading("returned", name, kind.results[name], "judged") for name in names),
        *(ColumnReading(key, "", "", "not used") for key in unused),
        *option_readings(fixed),
    )
    return Claims(
        str(getattr(function, "__name__", type(function).__name__)), "function", columns, tuple(rows)
    )


def _cases(cases: object, kind: LineKind) -> Iterator[Mapping[str, object]]:
    if isinstance(cases, Mapping):
        axes = [read_values(values, name, reader_of(name)) for name, values in cases.items()]
        check_grid(axes)
        yield from (dict(zip(cases, values, strict=True)) for values in product(*axes))
        return
    if isinstance(cases, str | bytes) or not isinstance(cases, Iterable):
        raise InputError("cases must be a list of dicts of inputs, or one dict of lists.")
    listed = list(islice(cases, MAX_ROWS + 1))
    check_rows(len(listed))
    for case in listed:
        if (call := getattr(case, "call", kind.name)) != kind.name:
            raise InputError(f"the cases must be of {kind.name}, but one is of {quoted(call)}.")
        if isinstance(inputs := getattr(case, "inputs", None), Mapping):
            # A result or a golden case lists every input, but a formula may take only those that matter.
            read = {x: reader_of(x)(inputs[x], x) for x in kind.inputs if x in inputs}
            yield {name: reading for name, reading in read.items() if reading.value}
        elif isinstance(case, Mapping):
            yield case
        else:
            raise InputError(f"each case must be a dict of inputs, not {type(case).__name__}.")


def _call(
    number: int, case: Mapping[str, object], kind: LineKind, options: Mapping[str, object]
) -> tuple[Claim, dict[str, object]]:
    """The claim without its figures, and the keywords that the function gets."""
    shared = {name: value for name, value in options.items() if value is not None}
    given = {**shared, **case}
    try:
        for name in given:
            if name not in kind.inputs:
                raise InputError(
                    f"{kind.name} has no input {quoted(name)}: it takes {', '.join(kind.inputs)}."
                )
        readings = {
            name: x if isinstance(x, Reading) else reader_of(name)(x, name) for name, x in given.items()
        }
        for name, reading in read_fixed(kind, shared).items():
            if reading.value != readings[name].value:
                raise InputError(f"its {name} conflicts with the keyword {name}.")
        for name in kind.required:
            if name not in readings or readings[name].value is None:
                raise InputError(f"a finite {name} is needed.")
        bare = first_bare_length({name: [x] for name, x in readings.items() if name in LENGTHS}) is not None
        if bare and "freq" in readings and readings["freq"].value:
            raise InputError("at a frequency every length needs a unit, such as mm.")
    except InputError as error:
        raise InputError(f"case {number}: {error}") from None
    values = {name: reading.value for name, reading in readings.items()}
    floats = {name: float("inf" if value is None else value) for name, value in values.items()}
    keywords = {name: floats[name] if isinstance(x, str | Reading) else x for name, x in given.items()}
    return Claim(f"case {number}", "", kind.geometry(values), bare, {}), keywords


def _answer(
    function: Callable[..., object],
    keywords: Mapping[str, object],
    kind: LineKind,
    quantities: Sequence[str],
    unused: dict[str, None],
) -> dict[str, Figure | Absent] | Absent:
    try:
        returned = function(**keywords)
    except Exception as error:  # The user's solver may fail in any way, and the other cases still count.
        return Absent(f"the function raised {type(error).__name__}: {str(error)[:150]}")
    figures: dict[str, Figure | Absent] = {}
    for key, value in _named(returned, kind, quantities).items():
        meanings, unit = read_heading(str(key))
        if len(meanings) != 1 or meanings[0] not in (quantities or kind.results):
            unused[str(key)] = None
            continue
        name = meanings[0]
        if name in figures:
            raise InputError(f"the function returns two values that mean {name}.")
        figure = _figure(value)
        if isinstance(figure, Figure) and (unit := figure.unit or unit):
            figure = figure.scaled(size_of(unit, kind.results[name]))
        figures[name] = figure
    return figures


def _named(returned: Any, kind: LineKind, quantities: Sequence[str]) -> Mapping[Any, object]:
    if isinstance(returned, Mapping):
        return returned
    if isinstance(returned, tuple) and hasattr(returned, "_fields"):
        return dict(zip(returned._fields, returned, strict=True))
    if dataclasses.is_dataclass(returned) and not isinstance(returned, Quantity):
        return {field.name: getattr(returned, field.name) for field in dataclasses.fields(returned)}
    if isinstance(returned, tuple | list) or getattr(returned, "size", 1) != 1:
        if len(returned) != len(quantities):
            raise InputError(
                f"the function returns {len(returned)} unnamed values: name each, as in "
                "quantity=['z0', 'eps_eff']."
            )
        return dict(zip(quantities, returned, strict=True))
    attributes = {name: getattr(returned, name) for name in kind.results if hasattr(returned, name)}
    return attributes or ({} if returned is None else {(*quantities, "z0")[0]: returned})


def _figure(value: Any) -> Figure | Absent:
    """A number is taken as it is. Only text has been rounded for print."""
    if isinstance(value, Quantity):
        value = value.decimal
    if getattr(value, "size", None) == 1 and hasattr(value, "item"):
        value = value.item()
    try:
        if isinstance(value, str):
            return plain_figure(value)
        if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real | Decimal):
            return Figure(str(value), exact(value.real, "it"), Fraction(0), exact(value.imag, "it"))
        return Figure(str(value), exact(value, "it"))
    except InputError:
        return Absent(f"the function returned {quoted(value)}")
