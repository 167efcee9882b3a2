"""One row of a table as a claim. A cell that cannot be read spoils its row, and no other."""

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
from refimpl.validation.board import board_inputs, check_unit
from refimpl.validation.cells import EMPTY, Absent, Cell, Figure, Notation, is_number, is_placeholder, text_of
from refimpl.validation.claims import Claim, Doubt, Fault
from refimpl.validation.columns import Column, si_unit_of
from refimpl.validation.geometry import Geometry, geometry_of, lengths_of, results_of
from refimpl.validation.headings import ABOVE, BOARD_PARTS, LABEL, LENGTH_UNIT, RATIOS, UNIT_NEEDED
from refimpl.validation.left_out import Likeness, is_neutral, is_ratio, reach_of
from refimpl.validation.line_column import check_described
from refimpl.validation.ratios import apply_ratio
from refimpl.validation.readers.sheet import Record
from refimpl.validation.units import THICKNESS, size_of

_INFINITE = ("inf", "+inf", "infinity", "∞")
# A larger copper weight is probably in µm, and a larger velocity factor in percent.
_MOST_WITHOUT_UNIT = {"oz": 6, "velocity_factor": 2}
_SPACE_BEFORE_UNIT = re.compile(r"(?<=[0-9]) (?=[^\W\d]{1,8}:)")


def is_numeric(name: str) -> bool:
    return name not in OPTIONS or OPTIONS[name].form is Form.NUMBER


class _CellError(InputError):
    def __init__(self, cause: str, column: Column) -> None:
        super().__init__(cause)
        self.column = column


class RowReader:
    """`doubtful` are the inputs that are left out, and `naming` the columns that name a row's line.

    Rows repeat their inputs, so those are read only once.
    """

    def __init__(
        self,
        kind: LineType,
        fixed: Mapping[str, Reading],
        columns: Sequence[Column],
        doubtful: Mapping[Column, Likeness],
        naming: Sequence[Column],
        notation: Notation,
        is_from_python: bool,
    ) -> None:
        self.kind, self.fixed, self.doubtful, self.naming = kind, fixed, doubtful, naming
        self.notation, self.is_from_python = notation, is_from_python
        self.named = {column.name: column for column in reversed(columns)}
        self.inputs = [column for column in columns if column.name in kind.inputs]
        self.ratios = [self.named[name] for name in RATIOS if name in self.named]
        self.parts = [column for column in columns if column.name in BOARD_PARTS]
        self.results = [column for column in columns if column.name in results_of(kind)]
        self.units_seen: dict[int, dict[str, Fraction]] = {column.position: {} for column in columns}
        self.complex_inputs: set[str] = set()
        # The inputs whose cells may be empty.
        self._dispensable = set(kind.inputs) - {"freq", *kind.missing({*self.named, *fixed} & {"layer"})}
        describing = (*kind.inputs, *RATIOS, *ABOVE, *BOARD_PARTS, LENGTH_UNIT)
        self._positions = [column.position for column in columns if column.name in describing]
        self._lines: dict[tuple[Cell, ...], tuple[Geometry, bool]] = {}
        self._cells: dict[tuple[int, Cell, Cell], Reading | None] = {}

    def lines(self, records: Sequence[Record]) -> Iterator[Geometry]:
        """Each way in which a line is written, as soon as it is met."""
        for record in records:
            with suppress(InputError):
                if not record.fault and self._key(record) not in self._lines:
                    yield self._line(record)[0]

    def claim(self, record: Record) -> Claim:
        cell = record.cells[self.named[LABEL].position] if LABEL in self.named else ""
        label = cell.strip() if isinstance(cell, str) else text_of(cell)
        try:
            if record.fault:
                raise InputError(record.fault)
            geometry, is_bare = self._line(record)
            for column in self.naming:
                with _blaming(column):
                    check_described(text_of(record.cells[column.position]), self.kind, dict(geometry))
            figures = {}
            for column in self.results:
                with _blaming(column):
                    figures[column.name] = self._figure(record, column)[0]
        except InputError as error:
            unread = dict.fromkeys((column.name for column in self.results), EMPTY)
            blamed = error.column.title if isinstance(error, _CellError) else ""
            fault = Fault(str(error).removesuffix("."), blamed)
            return Claim(record.place, label, geometry_of(self.kind, {}), False, unread, fault=fault)
        return Claim(record.place, label, geometry, is_bare, figures, self._doubts(record, geometry, is_bare))

    def _key(self, record: Record) -> tuple[Cell, ...]:
        return tuple(map(record.cells.__getitem__, self._positions))

    def _line(self, record: Record) -> tuple[Geometry, bool]:
        """The geometry, and whether its lengths are bare."""
        if (known := self._lines.get(key := self._key(record))) is not None:
            return known
        readings = dict(self.fixed)
        unit = record.cells[self.named[LENGTH_UNIT].position] if LENGTH_UNIT in self.named else ""
        for column in self.inputs:
            if (cell := (column.position, record.cells[column.position], unit)) not in self._cells:
                with _blaming(column):
                    self._cells[cell] = self._input(record, column)
            if (reading := self._cells[cell]) is not None:
                readings[column.name] = reading
        for column in self.ratios:
            with _blaming(column):
                apply_ratio(RATIOS[column.name], self._figure(record, column)[0], readings)
        if ABOVE[0] in self.named:
            readings |= self._dielectric_above(record, readings)
        readings = board_inputs(dict(self._board_parts(record, readings)), readings)
        if missing := self.kind.missing(readings):
            raise InputError(f"it does not give the {missing[0]}.")
        is_bare = self._has_bare_lengths(readings)
        line = self._lines[key] = (
            geometry_of(self.kind, {name: x.value for name, x in readings.items()}),
            is_bare,
        )
        return line

    def _board_parts(self, record: Record, readings: Mapping[str, Reading]) -> Iterator[tuple[str, Reading]]:
        for column in self.parts:
            cell = record.cells[column.position]
            with _blaming(column):
                if is_number(cell) or not is_neutral("", cell):
                    figure, has_unit = self._figure(record, column)
                    if isinstance(figure, Absent):
                        raise InputError(f"the {column.name} is needed, but {figure.reason}.")
                    part = Reading(figure.value, Written.WITH_UNIT if has_unit else Written.BARE)
                    if BOARD_PARTS[column.name] == "m":
                        check_unit(part, readings)
                    yield column.name, part

    def _dielectric_above(self, record: Record, readings: Mapping[str, Reading]) -> dict[str, Reading]:
        """Polar's stripline has H2 of Er2 between the strip's base and the upper plane."""
        values = []
        for column in (self.named[name] for name in ABOVE if name in self.named):
            with _blaming(column):
                figure, has_unit = self._figure(record, column)
                if isinstance(figure, Absent) or "height" not in readings:
                    raise InputError("the dielectrics below and above the strip are both needed.")
            values.append(Reading(figure.value, Written.WITH_UNIT if has_unit else Written.BARE))
        above, *er = values
        total = readings["height"].value + above.value
        if "cover" in readings or readings.get("box_height", Reading(total)).value != total:
            raise InputError("H2 conflicts with the box height or the cover: leave out one of them.")
        cover = {"cover": above._replace(value=((above.value, er[0].value),))} if er else {}
        return {"box_height": above._replace(value=total), **cover}

    def _doubts(self, record: Record, geometry: Geometry, is_bare: bool) -> tuple[Doubt, ...]:
        present = {
            x: like
            for x, like in self.doubtful.items()
            if not is_neutral(x.heading, record.cells[x.position])
        }
        doubts = []
        for column, likeness in present.items():
            if likeness is Likeness.COAT_MATERIAL and Likeness.COAT in self.doubtful.values():
                continue  # The coat's thickness speaks for it.
            length = self._length(record, column, is_bare, likeness, dict(geometry).get("thickness"))
            if (reach := reach_of(likeness, length, dict(geometry))) or likeness is Likeness.LOSS:
                doubts.append(Doubt(column.title, f"if it does not, give {column.remedy('ignore')}", reach))
        return tuple(doubts)

    def _length(
        self, record: Record, column: Column, is_bare: bool, likeness: Likeness, thickness: object
    ) -> Fraction | None:
        """The size of an input that is left out, if that can be told."""
        with suppress(InputError):
            figure = self.notation.read(record.cells[column.position])
            if isinstance(figure, Absent):
                return None
            if is_ratio(column.heading):
                # An etch factor is the depth over the undercut, on each side.
                is_factor = likeness is Likeness.ETCH and figure.value >= 1
                return 2 * thickness if is_factor and isinstance(thickness, Fraction) else None
            if unit := figure.unit or column.unit:
                return None if is_bare else figure.value * size_of(unit, THICKNESS)
            return figure.value if is_bare else None
        return None

    def _figure(self, record: Record, column: Column) -> tuple[Figure | Absent, bool]:
        """In SI units, and whether anything gave it a unit."""
        figure = self.notation.read(record.cells[column.position])
        if isinstance(figure, Absent):
            if figure.blurred:
                size = size_of(column.unit, si_unit_of(column, self.kind))
                figure = figure._replace(blurred=figure.blurred.scaled(size))
            return figure, False
        units = [unit for unit in (figure.unit, column.unit) if unit] or self._unit_beside(record, column)
        if not units and figure.value > _MOST_WITHOUT_UNIT.get(
            column.usual_unit or column.name, figure.value
        ):
            raise InputError(
                f"{quoted(figure.text)} is too large to have no unit: write its unit, such as um or %."
            )
        if not units and column.usual_unit and figure.value:
            if column.usual_unit == UNIT_NEEDED:
                example = f"{column.name}:{si_unit_of(column, self.kind).split()[-1]}"
                raise InputError(f"the {column.name} has no unit: give one, as in {column.remedy(example)}.")
            units = [column.usual_unit]
        seen = self.units_seen[column.position]
        for unit in units:
            if unit not in seen:
                seen[unit] = size_of(unit, si_unit_of(column, self.kind))
        if len(units) > 1 and seen[units[0]] != seen[units[1]]:
            raise InputError(f"the cell is in {units[0]}, but its column is in {units[1]}.")
        return (figure.scaled(seen[units[0]]), True) if units else (figure, False)

    def _unit_beside(self, record: Record, column: Column) -> list[str]:
        """refimpl's own CSV has a column for the unit of length, and its frequencies are in Hz."""
        if LENGTH_UNIT not in self.named:
            return []
        unit = text_of(record.cells[self.named[LENGTH_UNIT].position])
        if column.name == "freq" and unit == "m":
            return ["Hz"]
        is_length = column.name in self.kind.inputs and OPTIONS[column.name].is_length
        return [unit] if unit and (is_length or BOARD_PARTS.get(column.name) == "m") else []

    def _input(self, record: Record, column: Column) -> Reading | None:
        name, cell = column.name, record.cells[column.position]
        text, option = text_of(cell), OPTIONS[column.option or name]
        if not is_numeric(name) and (text or (isinstance(cell, Absent) and cell != EMPTY)):
            reading = self._structure(record, column)
        elif self.kind.may_be_infinite(name) and text.lower() in _INFINITE:
            reading = Reading(None)
        elif (spelled := _as_typed(option.name, cell)) is not None:
            reading = spelled
        else:
            figure, has_unit = self._figure(record, column)
            if isinstance(figure, Absent):
                if name in LOSSES or (figure == EMPTY and (name in self.fixed or name in self._dispensable)):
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
        if OPTIONS[column.name].form in (Form.FLAG, Form.SECTION):
            return OPTIONS[column.name].one(text_of(cell))
        # Layers are set apart by spaces or " + ". A unit after the last is for bare thicknesses.
        unit = column.unit or "".join(self._unit_beside(record, column))
        items = [word for word in _SPACE_BEFORE_UNIT.sub("", text_of(cell)).split() if word != "+"]
        if len(items) > 1 and items[-1].isalpha():
            unit = items.pop()
        return OPTIONS[column.name].one(
            [re.sub(r"^[^:]*[0-9.](?=:)", lambda bare: bare[0] + unit, x) for x in items]
        )

    def _has_bare_lengths(self, readings: Mapping[str, Reading]) -> bool:
        lengths = lengths_of(readings)
        bare = [name for name, written in lengths.items() if written is Written.BARE]
        at_frequency = "freq" in readings and readings["freq"].value
        is_mixed = Written.WITH_UNIT in lengths.values()
        if self.is_from_python and not is_mixed:
            return False
        if bare and (at_frequency or is_mixed):
            why = "another length has one" if is_mixed else "at a frequency it needs one"
            if "section" in bare:
                raise InputError(
                    f'the section has no unit, and {why}: put unit = "mm" or the like at its top.'
                )
            for name in bare:
                if column := self.named.get(name):
                    remedy = column.remedy(f"{name}:mm")
                    raise _CellError(f"the {name} has no unit, and {why}: give it as in {remedy}.", column)
            name = next(
                (name for name in bare if name in self.fixed), "height" if "height" in bare else bare[-1]
            )
            example = "1mm" if is_numeric(name) else "1mm:4.4"
            raise InputError(
                f"the {name} has no unit, and {why}: give it as in {OPTIONS[name].flag} {example}."
            )
        return bool(bare)


def _as_typed(name: str, cell: Cell) -> Reading | None:
    """A cell that is no plain number, but a value of this option, such as copper or 2%."""
    text = text_of(cell)
    if text and not is_number(cell) and not is_placeholder(text):
        with suppress(InputError):
            return OPTIONS[name].one(text)
    return None


@contextmanager
def _blaming(column: Column) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise _CellError(str(error), column) from None
