"""A file's table and the user's options, joined into one claim a row."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction

from refimpl.model.errors import InputError
from refimpl.model.exact import quoted
from refimpl.model.units import Reading, Written
from refimpl.results.inputs import LENGTHS, display_text
from refimpl.validation.cells import EMPTY, Absent, Cell, DecimalMark, Figure, Notation, text_of
from refimpl.validation.claims import Claim, Claims, ColumnReading
from refimpl.validation.columns import Column, assign, listing, si_unit_of
from refimpl.validation.headings import LABEL, LEFT_OUT, LENGTH_UNIT, RATIO
from refimpl.validation.kinds import LineKind, option_of
from refimpl.validation.readers.sheet import Record, Sheet
from refimpl.validation.units import size_of
from refimpl.validation.wording import counted

_INFINITE = ("inf", "+inf", "infinity", "∞")


def claims_of(
    source: str,
    sheet: Sheet,
    kind: LineKind,
    fixed: Mapping[str, Reading],
    requests: Sequence[str],
    decimal: DecimalMark | None,
) -> Claims:
    if not sheet.records:
        raise InputError(f"{quoted(source)} has no rows of results.")
    columns = assign(sheet.headings, requests, kind)
    _check_complete(columns, kind, fixed)
    numeric = [column for column in columns if column.name in (*kind.inputs, RATIO, *kind.results)]
    notation = Notation.of((row.cells[x.position] for row in sheet.records for x in numeric), decimal)
    reader = _RowReader(kind, fixed, columns, notation)
    rows = tuple(map(reader.claim, sheet.records))
    readings = [
        reader.reading(x)
        for x in columns
        if any(text_of(r.cells[x.position]) for r in sheet.records) or x.heading
    ]
    notes = [*sheet.notes, *_left_out(columns, sheet.records, notation)]
    if notation.marks == {","}:
        notes.append("Commas in numbers are read as decimal marks.")
    if reader.complex_inputs:
        notes.append(f"Only the real part of {', '.join(sorted(reader.complex_inputs))} is used.")
    return Claims(source, sheet.format, (*readings, *option_readings(fixed)), rows, tuple(notes))


def option_readings(fixed: Mapping[str, Reading]) -> Iterator[ColumnReading]:
    for name, (value, written) in fixed.items():
        shown = display_text(name, value, written is Written.BARE)
        yield ColumnReading(option_of(name), name, "", f"input, {shown} in every row")


def _check_complete(columns: Sequence[Column], kind: LineKind, fixed: Mapping[str, Reading]) -> None:
    names = {column.name for column in columns}
    headings = listing([column.heading for column in columns])
    if names.isdisjoint(kind.results):
        raise InputError(
            f"none of the columns ({headings}) is a known result: name one, as in {columns[-1].remedy('z0')}."
        )
    for name in kind.required:
        if name not in {*names, *fixed} and not (RATIO in names and name in ("width", "height")):
            raise InputError(
                f"no column ({headings}) or option gives the {name}: add {option_of(name)}, or --column "
                f"COLUMN={name}."
            )


def _left_out(columns: Sequence[Column], records: Sequence[Record], notation: Notation) -> Iterator[str]:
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
                yield (
                    f"{column.title.replace('c', 'C', 1)} gives {column.name} in {counted(count, 'row')}, "
                    f"but the reference has none: the errors include the effect of that {column.name}."
                )


@contextmanager
def _blaming(record: Record, column: Column) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{record.place}, {column.title}: {error}") from None


class _RowReader:
    def __init__(
        self, kind: LineKind, fixed: Mapping[str, Reading], columns: Sequence[Column], notation: Notation
    ) -> None:
        self.kind, self.fixed, self.notation = kind, fixed, notation
        self.named = {column.name: column for column in reversed(columns)}
        self.inputs = [column for column in columns if column.name in kind.inputs]
        self.results = [column for column in columns if column.name in kind.results]
        self.units_seen: dict[int, dict[str, Fraction]] = {column.position: {} for column in columns}
        self.complex_inputs: set[str] = set()

    def claim(self, record: Record) -> Claim:
        readings = dict(self.fixed)
        for column in self.inputs:
            with _blaming(record, column):
                if (reading := self._input(record, column)) is not None:
                    readings[column.name] = reading
        if RATIO in self.named:
            with _blaming(record, self.named[RATIO]):
                self._apply_ratio(record, readings)
        bare = self._has_bare_lengths(record, readings)
        figures = {}
        for column in self.results:
            with _blaming(record, column):
                figures[column.name] = self._figure(record, column)[0]
        label = text_of(record.cells[self.named[LABEL].position]) if LABEL in self.named else ""
        geometry = self.kind.geometry({name: reading.value for name, reading in readings.items()})
        return Claim(record.place, label, geometry, bare, figures)

    def reading(self, column: Column) -> ColumnReading:
        heading, name = column.heading or f"column {column.position + 1}", column.name
        unit = ", ".join(self.units_seen[column.position])
        if name in self.kind.results:
            assumed = self.kind.results[name] and not unit
            return ColumnReading(
                heading, name, unit or self.kind.results[name], "judged" + ", unit assumed" * bool(assumed)
            )
        if name in (*self.kind.inputs, RATIO):
            return ColumnReading(heading, name, unit, "input")
        if name in LEFT_OUT:
            return ColumnReading(heading, name, column.unit, "left out of the reference")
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
                seen[unit] = size_of(unit, si_unit_of(column.name, self.kind))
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
        return [unit] if unit and column.name in LENGTHS else []

    def _input(self, record: Record, column: Column) -> Reading | None:
        name, text = column.name, text_of(record.cells[column.position])
        may_be_infinite = name in self.kind.defaults and self.kind.defaults[name] is None
        figure, has_unit = self._figure(record, column)
        if may_be_infinite and text.lower() in _INFINITE:
            reading = Reading(None, Written.AS_NUMBER)
        elif isinstance(figure, Absent):
            if figure == EMPTY and (may_be_infinite or name in self.fixed):
                return None
            raise InputError(f"the {name} is needed, but {figure.reason}.")
        else:
            if name == "freq" and figure.value and not has_unit:
                raise InputError(f"the frequency has no unit: give one, as in {column.remedy('freq:GHz')}.")
            if figure.imaginary:
                self.complex_inputs.add(name)
            reading = Reading(figure.value, Written.WITH_UNIT if has_unit else Written.BARE)
        if name in self.fixed and self.fixed[name].value != reading.value:
            raise InputError(f"{quoted(text)} conflicts with {option_of(name)}: leave out one of them.")
        return reading

    def _apply_ratio(self, record: Record, readings: dict[str, Reading]) -> None:
        ratio, _ = self._figure(record, self.named[RATIO])
        if isinstance(ratio, Absent) or ratio.value <= 0:
            raise InputError("width/height must be a number above zero.")
        if "width" not in readings:
            readings.setdefault("height", Reading(Fraction(1), Written.BARE))
        width, height = (readings[x].value if x in readings else None for x in ("width", "height"))
        if width is not None and height is not None:
            if abs(width - ratio.value * height) > (ratio.rounding + ratio.value / 10**12) * abs(height):
                raise InputError(f"{quoted(ratio.text)} conflicts with the width and the height.")
        elif height is not None:
            readings["width"] = Reading(ratio.value * height, readings["height"].written)
        elif width is not None:
            readings["height"] = Reading(width / ratio.value, readings["width"].written)

    def _has_bare_lengths(self, record: Record, readings: Mapping[str, Reading]) -> bool:
        lengths = {name: x.written for name, x in readings.items() if name in LENGTHS and x.value is not None}
        bare = [name for name, written in lengths.items() if written is Written.BARE]
        at_frequency = "freq" in readings and readings["freq"].value
        if bare and (at_frequency or Written.WITH_UNIT in lengths.values()):
            why = "at a frequency it needs one" if at_frequency else "another length has one"
            for name in bare:
                if column := self.named.get(name):
                    raise InputError(
                        f"{record.place}, {column.title}: the {name} has no unit, and {why}: give it as in "
                        f"{column.remedy(name + ':mm')}."
                    )
            name = next((name for name in bare if name in self.fixed), "height")
            raise InputError(f"the {name} has no unit, and {why}: give it as in {option_of(name)} 1mm.")
        return bool(bare)
