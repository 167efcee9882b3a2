"""A length of line as a network: what can be one, its Touchstone file, and its scikit-rf `Network`."""

import re
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING
from fractions import Fraction
from functools import cached_property
from os import PathLike
from os.path import expanduser
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from refimpl.model.errors import InputError
from refimpl.model.exact import Number, brief
from refimpl.model.options import OPTIONS
from refimpl.model.quantity import Quantity, to_decimal
from refimpl.model.section_file import section_of
from refimpl.model.units import Written, read_length, read_ohms
from refimpl.results.answer import Answer
from refimpl.results.files import check_writable, saved_text
from refimpl.results.inputs import cell_text, exact_text
from refimpl.results.words import counted
from refimpl.version import __version__

if TYPE_CHECKING:
    import skrf  # type: ignore[import-untyped]

DEFAULT_REFERENCE = 50
# On a short line at low frequency, R and G show only in the last digits of S.
PRINTED_DIGITS = 20
# The range of the length in metres and of the reference in ohms, which the working precision covers.
RANGE = (Fraction(1, 10**9), Fraction(10**9))
_BITS = 256
_PAIRS_IN_A_LINE = 4


class Ports(NamedTuple):
    """The distance between the near and far ports, and the resistance that each is referred to."""

    length: Fraction
    reference: Fraction


def read_ports(length: object, reference: object) -> Ports:
    metres, written, _ = read_length(length, "length")
    if written is Written.BARE or metres is None:
        raise InputError("length must be finite and have a unit, such as 50mm.")
    ports = Ports(metres, read_ohms(reference, "reference").value)
    for name, value, unit in zip(Ports._fields, ports, ("m", "ohm"), strict=True):
        if not RANGE[0] <= value <= RANGE[1]:
            raise InputError(f"{name} must be from 1e-9 to 1e9 {unit}, not {brief(value)} {unit}.")
    return ports


def check_one_line(inputs: Sequence[Mapping[str, Any]]) -> None:
    """These are the inputs of each point, which must be one line at some frequencies."""
    if not any(point.get("freq") for point in inputs):
        raise InputError("S-parameters need a frequency: give --freq, such as 1GHz:10GHz:10.")
    first = inputs[0]
    for name in OPTIONS:
        if name != "freq" and any(point.get(name) != first.get(name) for point in inputs):
            raise InputError(
                f"a network is one line over frequency, but {OPTIONS[name].flag} is swept: give it one value."
            )
    if "z0" in first and not first.get("quasi_static") and len({x["freq"] for x in inputs}) > 1:
        raise InputError(
            "a network is one line, but --z0 finds a size for each frequency: find it at one frequency, and "
            "then give that size."
        )


def check_file(path: str | PathLike[str], signals: int) -> None:
    """A reader takes the number of ports from the name."""
    target, suffix = Path(expanduser(path)), f".s{2 * signals}p"
    if target.suffix.lower() != suffix:
        raise InputError(
            f"a line with {counted(signals, 'signal')} has {2 * signals} ports, so its Touchstone file's "
            f"name must end in {suffix}, and {str(target)!r} does not."
        )
    check_writable(target)


class _Point(NamedTuple):
    freq: Fraction
    rows: list[list[Any]]
    error: float
    is_held_passive: bool
    is_active: bool


@dataclass(frozen=True)
class LineNetwork:
    """Near ends are ports 1 to N, and far ends follow. Frequencies rise, and each comes once."""

    answers: Sequence[Answer]
    notes: Sequence[str]
    ports: Ports

    def __post_init__(self) -> None:
        from refimpl.results.telegrapher import signals_in

        if not (self.answers and all(signals_in(_quantities(x)) for x in self.answers)):
            raise InputError("only a line's results make a network: solve a line or a section, with freq.")
        check_one_line([x.inputs for x in self.answers])
        if len({x.line for x in self.answers}) > 1:
            raise InputError("a network is one line, but these results are of several types: keep one.")

    def touchstone(self, path: str | PathLike[str] | None = None) -> str:
        """The text of a version 1 file, which every reader takes."""
        if path is not None:
            check_file(path, self._signals)
        lines = [
            *(f"! {comment}" for comment in self._comments(PRINTED_DIGITS)),
            *(f"! Port[{number}] = {name}" for number, name in enumerate(self._port_names(), 1)),
            f"# Hz S RI R {_decimal_text(self.ports.reference)}",
            *(line for point in self._points for line in _data_lines(point)),
        ]
        return saved_text("".join(_on_one_line(line) + "\n" for line in lines), path)

    def for_scikit_rf(self) -> "skrf.Network":
        try:
            import skrf
        except ImportError as error:
            raise ImportError(
                "to_network needs scikit-rf: install it with `pip install scikit-rf`, or write a file with "
                "to_touchstone."
            ) from error
        network = skrf.Network(
            frequency=skrf.Frequency.from_f([float(point.freq) for point in self._points], unit="Hz"),
            s=[[list(map(complex, row)) for row in point.rows] for point in self._points],
            z0=float(self.ports.reference),
            name=self.answers[0].line,
            comments="\n".join(map(_on_one_line, self._comments(sys.float_info.dig))),
        )
        network.port_names = list(self._port_names())
        return network

    @cached_property
    def _signals(self) -> int:
        from refimpl.results.telegrapher import signals_in

        return signals_in(_quantities(self.answers[0]))

    @cached_property
    def _points(self) -> list[_Point]:
        from refimpl.engine.balls import precision
        from refimpl.results.scattering import scattering_of
        from refimpl.results.telegrapher import telegrapher_of

        points = []
        for freq, answer in sorted({x.inputs["freq"]: x for x in self.answers}.items()):
            with precision(_BITS):
                line = telegrapher_of(_quantities(answer), freq)
                found = scattering_of(line, *self.ports)
            points.append(_Point(freq, found.rows(), found.error, line.is_held_passive, line.is_active))
        return points

    def _comments(self, digits: int) -> Iterator[str]:
        """For S-parameters that are rounded to so many digits."""
        from refimpl.results.telegrapher import has_constants

        last = max(self.answers, key=lambda x: x.inputs["freq"])
        given = (
            f"{name} {exact_text(name, x)}" for name, x in last.given if name != "freq" and x is not None
        )
        yield f"Written by refimpl {__version__}"
        yield f"Line: {last.line}, {_decimal_text(self.ports.length)} m long"
        yield f"Inputs, in SI units: {', '.join(given)}"
        results = _quantities(last)
        yield from (f"Found: {key} {results[key].value_text} m" for key in ("width", "gap") if key in results)
        yield f"Model: {last.model}"
        yield "Made from: " + (
            "the results' R, L, G and C"
            if has_constants(results)
            else "each mode's beta, attenuation and z0, and z0_imag if it has one"
        )
        if held := sum(point.is_held_passive for point in self._points):
            yield (
                f"At {counted(held, 'point')} z0_imag was cut to z0 times alpha/beta, since more would make "
                "a short line give out power. The error bound does not count that change."
            )
        if active := sum(point.is_active for point in self._points):
            yield (
                f"At {counted(active, 'point')} the matrix R or G is not positive, as that of modes which "
                "leak may not be, so a short line can give out power."
            )
        # Rounding moves an entry by less than one unit in the last place of a number under 1.
        error = Fraction(max(point.error for point in self._points)) + Fraction(1, 10**digits)
        yield (
            f"Error bound: {to_decimal(error, 1, ROUND_CEILING):e} on any S-parameter (estimated). It is the "
            "results' error bounds, to first order, and the rounding; not the model's own error."
        )
        yield from (f"Note: {note}" for note in self.notes)

    def _port_names(self) -> Iterator[str]:
        names = [""] * self._signals
        if text := self.answers[0].inputs.get("section"):
            named = section_of(text)
            names = list(map(named.name_of, named.section.signals))
        for end in ("near", "far"):
            for number, name in enumerate(names, 1):
                yield f"{end} end of signal {number}" + (f" ({name})" if name else "")


class MakesNetwork(ABC):
    """A line's result at a frequency, or a sweep of them over frequency."""

    def to_network(self, length: Number, reference: Number = DEFAULT_REFERENCE) -> "skrf.Network":
        """That length of line as a scikit-rf `Network`. Near ends are ports 1 to N, and far ends follow.

        >>> line = refimpl.microstrip(width="1mm", height="1mm", er=9.6, freq="1GHz:3GHz:3", digits=6)
        >>> line.to_network("50mm").s.shape
        (3, 2, 2)
        """
        return self._network(read_ports(length, reference)).for_scikit_rf()

    def to_touchstone(
        self, length: Number, reference: Number = DEFAULT_REFERENCE, path: str | PathLike[str] | None = None
    ) -> str:
        """The same as the text of a Touchstone file, which is also written to `path` if one is given."""
        return self._network(read_ports(length, reference)).touchstone(path)

    @abstractmethod
    def _network(self, ports: Ports) -> LineNetwork: ...


def _quantities(answer: Answer) -> dict[str, Quantity]:
    return dict(getattr(answer, "quantities", ()))


def _decimal_text(number: Fraction) -> str:
    return cell_text("freq", number, PRINTED_DIGITS + 10)


def _on_one_line(text: str) -> str:
    """The format is ASCII, and no name may start a line of its own."""
    return re.sub(r"[^ -~]", lambda x: f"\\U{ord(x[0]):08x}".replace("\\U0000", "\\u"), text)


def _data_lines(point: _Point) -> Iterator[str]:
    """Two ports take one line, and with more each row starts one. S is symmetric, so any order serves."""
    rows = point.rows if len(point.rows) > 2 else [point.rows[0] + point.rows[1]]
    start = _decimal_text(point.freq)
    for row in rows:
        for first in range(0, len(row), _PAIRS_IN_A_LINE):
            parts = (part for x in row[first : first + _PAIRS_IN_A_LINE] for part in (x.real, x.imag))
            yield " ".join((start, *map(_part_text, parts)))
            start = " "


def _part_text(part: Any) -> str:
    """What a reader's floats cannot hold is zero."""
    if abs(float(part)) < 1e-300:
        return f"{0:.{PRINTED_DIGITS - 1}e}"
    mantissa, exponent = map(int, part.mid().man_exp())
    return f"{to_decimal(mantissa * Fraction(2) ** exponent, PRINTED_DIGITS):.{PRINTED_DIGITS - 1}e}"
