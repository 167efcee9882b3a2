"""S-parameters that were saved as a table, read as a Touchstone file's would be."""

import math
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import product
from typing import NamedTuple, TypeAlias

from refimpl.model.errors import InputError
from refimpl.model.exact import brief, quoted
from refimpl.model.units import LOWEST_BARE_HERTZ, read_ohms
from refimpl.validation.cells import Absent, Figure, Notation, text_of
from refimpl.validation.columns import listing
from refimpl.validation.headings import read_heading
from refimpl.validation.readers import touchstone
from refimpl.validation.readers.s_headings import read_s_heading
from refimpl.validation.readers.sheet import Hints, Record, Sheet
from refimpl.validation.readers.touchstone_syntax import Network, Options
from refimpl.validation.units import size_of

# The position of each part's column, for each entry. Ports count from 0.
_Entries: TypeAlias = Mapping[tuple[int, int], Mapping[str, int]]

# The parts that give a whole entry, best first, and the form of Touchstone data that they make.
_FORMS = {("re", "im"): "ri", ("complex", "complex"): "ri"} | {
    (size, angle): form for size, form in (("mag", "ma"), ("db", "db")) for angle in ("deg", "rad", "phase")
}
_USUAL_OHMS = 50
_LARGEST = 10**100


class _Layout(NamedTuple):
    """`modes` is as in a `Network`."""

    entries: _Entries
    ports: int
    modes: str


def refuse_unmeasured(sheet: Sheet) -> None:
    """A table with no length, in which nothing is known but the frequency and whole S-parameters."""
    known = {read_heading(x).meanings for x in sheet.headings} - {()}
    columns = set(filter(None, map(read_s_heading, sheet.headings)))
    if known == {("freq",)} and len(columns) > len({x.ports for x in columns}):
        raise InputError("the table holds S-parameters: give the line's --length to judge them.")


def read(sheet: Sheet, hints: Hints) -> Sheet:
    if not sheet.records:
        return sheet
    if not any(map(read_s_heading, sheet.headings)):
        raise InputError(
            "--length and --turns apply only to a Touchstone file, or to a table of S-parameters with "
            "headings such as re(S11) and im(S11), or S21 [dB] and S21 [deg]."
        )
    layout, at = _layout(sheet.headings), _frequency_column(sheet.headings)
    parts = _parts(layout)
    positions = [x[part] for x in layout.entries.values() for part in parts]
    # A network analyser ends its table so.
    records = [x for x in sheet.records if "".join(map(text_of, x.cells)).upper() != "END"]
    notation = Notation.of((row.cells[x] for row in records for x in (at, *positions)), hints.decimal)
    rows: dict[float, tuple[Record, list[str]]] = {}
    faulty = []
    for record in records:
        try:
            if record.fault:
                raise InputError(record.fault)
            freq = _hertz(notation.read(record.cells[at]), sheet.headings[at])
            words = [_word(notation.read(record.cells[x]), parts, i % 2) for i, x in enumerate(positions)]
        except InputError as error:
            faulty.append(Record(record.place, (), str(error).removesuffix(".")))
            continue
        if freq in rows:
            raise InputError(
                f"{record.place} repeats the frequency of {rows[freq][0].place}: keep one sweep."
            )
        rows[freq] = record, words
    if not any(rows):
        raise InputError(
            f"{faulty[0].place}: {faulty[0].fault}." if faulty else "no row has a frequency above 0."
        )
    rows = dict(sorted(rows.items()))
    network = _network(layout, parts, {freq: words for freq, (_, words) in rows.items()}, hints)
    line = touchstone.read_line(network, hints)
    # Any other column may be an input, and is weighed as in any table.
    others = [i for i, x in enumerate(sheet.headings) if i != at and not read_s_heading(x)]
    sources = (record for freq, (record, _) in rows.items() if freq)
    judged = [
        Record(source.place, [*found.cells, *(source.cells[x] for x in others)])
        for source, found in zip(sources, line.records, strict=True)
    ]
    headings = [*line.headings, *(sheet.headings[x] for x in others)]
    spare = [
        (x, "that S-parameter is read from other columns")
        for i, x in enumerate(sheet.headings)
        if i not in (at, *positions, *others)
    ]
    return Sheet(
        f"{sheet.format}, S-parameters",
        headings,
        [*judged, *(x._replace(cells=[""] * len(headings)) for x in faulty)],
        (*sheet.notes, *line.notes),
        unread=sheet.unread,
        left_out=[*_lacking(layout), *spare],
    )


def _layout(headings: Sequence[str]) -> _Layout:
    read = {position: x for position, x in enumerate(map(read_s_heading, headings)) if x}
    named = list(dict.fromkeys(port for x in read.values() for port in x.ports))
    labels = list(dict.fromkeys(label for _, label in named))
    if all(label in ("1", "2", "3", "4") for label in labels):
        labels = ["1", "2"] if max(labels) < "3" else ["1", "2", "3", "4"]
    elif all(label[:-1] == labels[0][:-1] for label in labels):
        labels.sort()
    kinds = sorted({kind for kind, _ in named}, reverse=True)
    if (kinds, len(labels)) not in (([""], 2), ([""], 4), (["d", "c"], 2)):
        raise InputError(
            "the table's S-parameters must be of a line's two ports or a pair's four, and either all "
            "single-ended or of both modes, as Sdd11 and Scc11 are: export it so."
        )
    ports = list(product(kinds, labels))
    entries: dict[tuple[int, int], dict[str, int]] = {}
    for position, x in read.items():
        own = entries.setdefault((ports.index(x.ports[0]), ports.index(x.ports[1])), {})
        if own.setdefault(x.part, position) != position:
            twice = listing([headings[own[x.part]], headings[position]])
            raise InputError(f"the columns {twice} hold the same S-parameter: keep one network in a table.")
    return _Layout(entries, len(ports), "".join(kind for kind, _ in ports))


def _frequency_column(headings: Sequence[str]) -> int:
    found = [position for position, x in enumerate(headings) if read_heading(x).meanings == ("freq",)]
    if len(found) != 1:
        raise InputError(
            f"one of the columns ({listing(headings)}) must hold the frequency: head it as in Freq [GHz]."
        )
    return found[0]


def _parts(layout: _Layout) -> tuple[str, str]:
    lacking = {
        parts: [at for at, x in layout.entries.items() if not x.keys() >= set(parts)] for parts in _FORMS
    }
    best = min(lacking, key=lambda parts: len(lacking[parts]))
    if lacking[best]:
        raise InputError(
            f"a part of {_name(layout, *lacking[best][0])} is missing: give the real and imaginary parts "
            "of each S-parameter, or the size and phase of each."
        )
    return best


def _hertz(figure: Figure | Absent, heading: str) -> float:
    if isinstance(figure, Absent):
        raise InputError(f"the frequency is needed, but {figure.reason}.")
    sizes = {size_of(unit, "Hz") for unit in (figure.unit, read_heading(heading).unit) if unit}
    if len(sizes) > 1 or not 0 <= figure.value < _LARGEST:
        raise InputError(f"{quoted(figure.text)} is no frequency for the column {quoted(heading)}.")
    if not sizes and 0 < figure.value < LOWEST_BARE_HERTZ:
        raise InputError("the frequency has no unit: put one in its heading, as in Freq [GHz].")
    return float(figure.value * max(sizes, default=1))


def _word(figure: Figure | Absent, parts: tuple[str, str], index: int) -> str:
    """The number as a Touchstone file would spell it, to as many places as it was given."""
    if isinstance(figure, Absent):
        # An entry of zero, in decibels.
        return "-inf" if parts[index] == "db" and "'-inf" in figure.reason.lower() else "nan"
    is_complex = parts[index] == "complex"
    if figure.unit.lower() not in ("", parts[index]) or (figure.imaginary and not is_complex):
        raise InputError(f"{quoted(figure.text)} is not in the form that its heading names.")
    value = figure.imaginary if is_complex and index else figure.value
    if abs(value) > _LARGEST:
        return "nan"
    step = 2 * figure.rounding
    # Only the real part's last place is known. The imaginary part has at least as many.
    if not step or (value / step).denominator != 1:
        return repr(float(value))
    return str(
        Decimal(f"{round(value / step)}e{round(math.log10(step.numerator) - math.log10(step.denominator))}")
    )


def _network(
    layout: _Layout, parts: tuple[str, str], rows: Mapping[float, list[str]], hints: Hints
) -> Network:
    ohms = Fraction(_USUAL_OHMS) if hints.reference is None else read_ohms(hints.reference, "reference").value
    if not Fraction(1, _LARGEST) < ohms < _LARGEST:
        raise InputError("reference must be a resistance above zero, such as 50.")
    notes = [f"The S-parameters are taken to be referred to {brief(ohms)} ohm. --reference gives another."]
    notes = notes * (hints.reference is None) + ["The point at 0 Hz has no phase, and is left out."] * (
        0 in rows
    )
    words = list(rows.values())
    if parts[1] == "phase" and not any(abs(float(x)) > math.tau for row in words for x in row[1::2]):
        raise InputError("the phases may be in degrees or radians: add [deg] or [rad] to their headings.")
    if parts == ("complex", "complex") and not any(float(x) for row in words for x in row[1::2]):
        raise InputError(
            "the S-parameters have no phase: export their real and imaginary parts, or their size and phase."
        )
    given = list(layout.entries)
    sources = [_source(layout, *entry) for entry in product(range(layout.ports), repeat=2)]
    if None in sources:
        words = [[*row, "-inf" if parts[0] == "db" else "0", "0"] for row in words]
    return Network(
        Options(form=_FORMS[parts]),
        layout.ports,
        True,
        (complex(ohms),) * layout.ports,
        tuple(len(given) if x is None else given.index(x) for x in sources),
        list(rows),
        words,
        [],
        notes,
        layout.modes,
        has_radians=parts[1] == "rad",
    )


def _source(layout: _Layout, i: int, j: int) -> tuple[int, int] | None:
    """The entry that gives this one, as symmetry has it. None for a conversion of modes, which is zero."""
    alike = ((i ^ flip, j ^ flip) for flip in range(2 if layout.modes else layout.ports))
    found = next((x for x in ((i, j), (j, i), *alike) if x in layout.entries), None)
    if found is None and not (layout.modes and layout.modes[i] != layout.modes[j]):
        raise InputError(
            f"the table lacks {_name(layout, max(i, j), min(i, j))}, and no other entry equals it: export "
            "the whole matrix."
        )
    return found


def _lacking(layout: _Layout) -> list[tuple[str, str]]:
    every = product(range(layout.ports), repeat=2)
    names = [_name(layout, *entry) for entry in every if entry not in layout.entries]
    shown = names if len(names) < 3 else [f"{len(names)} S-parameters"]
    return [(name, "it is not given, and is taken as a uniform line's symmetry has it") for name in shown]


def _name(layout: _Layout, i: int, j: int) -> str:
    if layout.modes:
        return f"S{layout.modes[i]}{layout.modes[j]}{i % 2 + 1}{j % 2 + 1}"
    return f"S{i + 1}{j + 1}"
