"""A file's table and the user's options, joined into one claim a row."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from fractions import Fraction

from refimpl.lines.types import LineType
from refimpl.model.errors import InputError
from refimpl.model.exact import quoted
from refimpl.model.keys import LOSSES
from refimpl.model.options import OPTIONS, Form
from refimpl.model.units import LOWEST_BARE_HERTZ, Reading, Written
from refimpl.results.inputs import display_text
from refimpl.results.words import counted
from refimpl.validation.cells import (
    EMPTY,
    Absent,
    Cell,
    DecimalMark,
    Figure,
    Notation,
    is_number,
    is_placeholder,
    text_of,
)
from refimpl.validation.claims import Claim, Claims, ColumnReading
from refimpl.validation.columns import Column, assign, line_roles, listing, si_unit_of, with_resistivity
from refimpl.validation.geometry import geometry_of, lengths_of
from refimpl.validation.headings import LABEL, LEFT_OUT, LENGTH_UNIT, OTHER_LOSS, RATIOS, UNMODELLED
from refimpl.validation.losses import LEFT_OUT_USE
from refimpl.validation.ratios import apply_ratio
from refimpl.validation.readers.sheet import Record, Sheet
from refimpl.validation.units import size_of

_INFINITE = ("inf", "+inf", "infinity", "∞")
_SPACE_BEFORE_UNIT = re.compile(r"(?<=[0-9]) (?=[^\W\d]{1,8}:)")


def claims_of(
    source: str,
    sheet: Sheet,
    kind: LineType,
    fixed: Mapping[str, Reading],
    requests: Sequence[str],
    decimal: DecimalMark | None,
) -> Claims:
    if not sheet.records:
        raise InputError(f"{quoted(source)} has no rows of results.")
    columns = with_resistivity(assign(sheet.headings, requests, kind), fixed)
    columns = [x._replace(name="") if _holds_names(x, sheet.records) else x for x in columns]
    _check_complete(columns, kind, fixed)
    numeric = [column for column in columns if column.name in line_roles(kind) and _is_numeric(column.name)]
    notation = Notation.of((row.cells[x.position] for row in sheet.records for x in numeric), decimal)
    reader = _RowReader(kind, fixed, columns, notation, sheet.is_from_python)
    rows = tuple(map(reader.claim, sheet.records))
    readings = [
        reader.reading(x)
        for x in columns
        if any(text_of(r.cells[x.position]) for r in sheet.records) or x.heading
    ]
    left_out = dict(_left_out(columns, sheet.records, notation))
    notes = [*sheet.notes, *(_left_out_note(*pair) for pair in left_out.items())]
    notes += [
        f"{column.title.replace('c', 'C', 1)} is not used: if it describes the line, name it with --column."
        for column in columns
        if not column.name and column.unit
    ]
    if notation.marks == {","}:
        notes.append("Commas in numbers are read as decimal marks.")
    if reader.complex_inputs:
        notes.append(f"Only the real part of {', '.join(sorted(reader.complex_inputs))} is used.")
    unmodelled = tuple(name for name in UNMODELLED if any(column.name == name for column in left_out))
    return Claims(source, sheet.format, (*readings, *option_readings(fixed)), rows, tuple(notes), unmodelled)


def option_readings(fixed: Mapping[str, Reading]) -> Iterator[ColumnReading]:
    for name, (value, written, unit) in fixed.items():
        shown = display_text(name, value, written is Written.BARE, {name: unit} if unit != "oz" else {})
        yield ColumnReading(OPTIONS[name].flag, name, "", f"input, {shown} in every row")


def _is_numeric(name: str) -> bool:
    return name not in OPTIONS or OPTIONS[name].form is Form.NUMBER


def _check_complete(columns: Sequence[Column], kind: LineType, fixed: Mapping[str, Reading]) -> None:
    names = {column.name for column in columns}
    headings = listing([column.heading for column in columns])
    if names.isdisjoint(kind.results):
        raise InputError(
            f"none of the columns ({headings}) is a known result: name one, as in "
            f"{columns[-1].remedy(kind.headline)}."
        )
    in_ratios = {part for name in names for part in RATIOS.get(name, ())}
    if missing := kind.missing({*names, *fixed, *in_ratios}):
        raise InputError(
            f"no column ({headings}) or option gives the {missing[0]}: add {OPTIONS[missing[0]].flag}, or "
            f"--column COLUMN={missing[0]}."
        )


def _holds_names(column: Column, records: Sequence[Record]) -> bool:
    """A column "Layer" may hold Top or L2, and a column "Mode" even or TEM."""
    cells = (record.cells[column.position] for record in records)
    if column.name == "mode":
        return not all(re.fullmatch(r"(?:[1-9][0-9]*(?:[.,]0*)?)?", text_of(x)) for x in cells)
    return column.name == "layer" and not any(isinstance(x, Absent) or ":" in text_of(x) for x in cells)


def _left_out(
    columns: Sequence[Column], records: Sequence[Record], notation: Notation
) -> Iterator[tuple[Column, int]]:
    """Each such column that is not all zeros, and in how many rows."""

    def is_nothing(cell: Cell) -> bool:
        try:
            figure = notation.read(cell)
        except InputError:
            return False
        return isinstance(figure, Absent) or figure.value == 0

    for column in columns:
        if column.name in LEFT_OUT:
            count = sum(not is_nothing(record.cells[column.position]) for record in records)
            if count:
                yield column, count


def _left_out_note(column: Column, count: int) -> str:
    start = f"{column.title.replace('c', 'C', 1)} gives {column.name} in {counted(count, 'row')}"
    if column.name != OTHER_LOSS:
        return f"{start}, which the reference leaves out."
    return f"{start}, which is not compared: only one mode's attenuation is, in a unit such as dB/m or Np/m."


def _as_typed(name: str, cell: Cell) -> Reading | None:
    """A cell that is no plain number, but a value of this option, such as copper or 2%."""
    text = text_of(cell)
    if text and not is_number(cell) and not is_placeholder(text):
        with suppress(InputError):
            return OPTIONS[name].one(text)
    return None


@contextmanager
def _blaming(record: Record, column: Column) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{record.place}, {column.title}: {error}") from None


class _RowReader:
    def __init__(
        self,
        kind: LineType,
        fixed: Mapping[str, Reading],
        columns: Sequence[Column],
        notation: Notation,
        is_from_python: bool,
    ) -> None:
        self.kind, self.fixed, self.notation = kind, fixed, notation
        self.is_from_python = is_from_python
        self.named = {column.name: column for column in reversed(columns)}
        self.inputs = [column for column in columns if column.name in kind.inputs]
        self.ratios = [self.named[name] for name in RATIOS if name in self.named]
        self.results = [column for column in columns if column.name in kind.results]
        self.units_seen: dict[int, dict[str, Fraction]] = {column.position: {} for column in columns}
        self.complex_inputs: set[str] = set()
        # The inputs whose cells may be empty.
        self.dispensable = set(kind.inputs) - {"freq", *kind.missing({*self.named, *fixed} & {"layer"})}

    def claim(self, record: Record) -> Claim:
        readings = dict(self.fixed)
        for column in self.inputs:
            with _blaming(record, column):
                if (reading := self._input(record, column)) is not None:
                    readings[column.name] = reading
        for column in self.ratios:
            with _blaming(record, column):
                apply_ratio(RATIOS[column.name], self._figure(record, column)[0], readings)
        if missing := self.kind.missing(readings):
            raise InputError(f"{record.place} does not give the {missing[0]}.")
        bare = self._has_bare_lengths(record, readings)
        figures = {}
        for column in self.results:
            with _blaming(record, column):
                figures[column.name] = self._figure(record, column)[0]
        label = text_of(record.cells[self.named[LABEL].position]) if LABEL in self.named else ""
        geometry = geometry_of(self.kind, {name: reading.value for name, reading in readings.items()})
        return Claim(record.place, label, geometry, bare, figures)

    def reading(self, column: Column) -> ColumnReading:
        heading, name = column.heading or f"column {column.position + 1}", column.name
        unit = ", ".join(self.units_seen[column.position])
        if name in self.kind.results:
            assumed = self.kind.results[name] and not unit
            return ColumnReading(
                heading, name, unit or self.kind.results[name], "judged" + ", unit assumed" * bool(assumed)
            )
        if name in (*self.kind.inputs, *RATIOS):
            return ColumnReading(heading, name, unit, "input")
        if name in LEFT_OUT:
            return ColumnReading(heading, name, column.unit, LEFT_OUT_USE)
        if name in (LABEL, LENGTH_UNIT):
            return ColumnReading(heading, name, "", "read as text")
        return ColumnReading(heading, "", "", "not used")

    def _figure(self, record: Record, column: Column) -> tuple[Figure | Absent, bool]:
        """In SI units, and whether anything gave it a unit."""
        figure = self.notation.read(record.cells[column.position])
        if isinstance(figure, Absent):
            return figure, False
        units = [unit for unit in (figure.unit, column.unit) if unit] or self._unit_beside(record, column)
        seen = self.units_seen[column.position]
        for unit in units:
            if unit not in seen:
                seen[unit] = size_of(unit, si_unit_of(column, self.kind))
        if len({seen[unit] for unit in units}) > 1:
            raise InputError(f"the cell is in {units[0]}, but its column is in {units[1]}.")
        return (figure.scaled(seen[units[0]]), True) if units else (figure, False)

    def _unit_beside(self, record: Record, column: Column) -> list[str]:
        """refimpl's own CSV has a column for the unit of length, and its frequencies are in Hz."""
        if LENGTH_UNIT not in self.named:
            return []
        unit = text_of(record.cells[self.named[LENGTH_UNIT].position])
        if column.name == "freq" and unit == "m":
            return ["Hz"]
        return [unit] if unit and column.name in self.kind.inputs and OPTIONS[column.name].is_length else []

    def _input(self, record: Record, column: Column) -> Reading | None:
        name, cell = column.name, record.cells[column.position]
        text, option = text_of(cell), OPTIONS[column.option or name]
        if not _is_numeric(name) and (text or (isinstance(cell, Absent) and cell != EMPTY)):
            reading = self._structure(record, column)
        elif self.kind.may_be_infinite(name) and text.lower() in _INFINITE:
            reading = Reading(None)
        elif (spelled := _as_typed(option.name, cell)) is not None:
            reading = spelled
        else:
            figure, has_unit = self._figure(record, column)
            if isinstance(figure, Absent):
                if name in LOSSES or (figure == EMPTY and (name in self.fixed or name in self.dispensable)):
                    return None
                raise InputError(f"the {name} is needed, but {figure.reason}.")
            if name == "freq" and 0 < abs(figure.value) < LOWEST_BARE_HERTZ and not has_unit:
                raise InputError(f"the frequency has no unit: give one, as in {column.remedy('freq:GHz')}.")
            if figure.imaginary:
                self.complex_inputs.add(name)
            reading = Reading(option.convert(figure.value), Written.WITH_UNIT if has_unit else Written.BARE)
        if name in self.fixed and self.fixed[name].value != reading.value:
            raise InputError(f"{quoted(text)} conflicts with {OPTIONS[name].flag}: leave out one of them.")
        return reading

    def _structure(self, record: Record, column: Column) -> Reading:
        cell = record.cells[column.position]
        if isinstance(cell, Absent):
            raise InputError(f"the {column.name} is needed as text, but {cell.reason}.")
        if OPTIONS[column.name].form is Form.FLAG:
            return OPTIONS[column.name].one(text_of(cell))
        # Layers are set apart by spaces or " + ". A unit after the last is for bare thicknesses.
        unit = column.unit or "".join(self._unit_beside(record, column))
        items = [word for word in _SPACE_BEFORE_UNIT.sub("", text_of(cell)).split() if word != "+"]
        if len(items) > 1 and items[-1].isalpha():
            unit = items.pop()
        return OPTIONS[column.name].one(
            [re.sub(r"^[^:]*[0-9.](?=:)", lambda bare: bare[0] + unit, x) for x in items]
        )

    def _has_bare_lengths(self, record: Record, readings: Mapping[str, Reading]) -> bool:
        lengths = lengths_of(readings)
        bare = [name for name, written in lengths.items() if written is Written.BARE]
        at_frequency = "freq" in readings and readings["freq"].value
        is_mixed = Written.WITH_UNIT in lengths.values()
        if self.is_from_python and not is_mixed:
            return False
        if bare and (at_frequency or is_mixed):
            why = "another length has one" if is_mixed else "at a frequency it needs one"
            for name in bare:
                if column := self.named.get(name):
                    raise InputError(
                        f"{record.place}, {column.title}: the {name} has no unit, and {why}: give it as in "
                        f"{column.remedy(name + ':mm')}."
                    )
            name = next(
                (name for name in bare if name in self.fixed), "height" if "height" in bare else bare[-1]
            )
            example = "1mm" if _is_numeric(name) else "1mm:4.4"
            raise InputError(
                f"the {name} has no unit, and {why}: give it as in {OPTIONS[name].flag} {example}."
            )
        return bool(bare)
