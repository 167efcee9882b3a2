"""Touchstone files, through scikit-rf's text parser, as `skrf.Network(path)` would try pickle first."""

import io
import math
import re
import statistics
import warnings
from itertools import pairwise
from typing import Any

from refimpl.model.constants import SPEED_OF_LIGHT
from refimpl.model.errors import InputError
from refimpl.model.exact import quoted, whole_number
from refimpl.model.units import Written, read_length
from refimpl.validation.cells import Absent, Cell, Figure, cleaned, plain_figure
from refimpl.validation.limits import check_rows
from refimpl.validation.readers.sheet import Hints, Record, Sheet

_SUFFIX = re.compile(r"\.[sygzh]([0-9]{1,9})p")
_OPTIONS = re.compile(
    r"^[ \t]*#[ \t]*[kmg]?hz[ \t]+[syzgh][ \t]+(?:ri|ma|db)\b", re.IGNORECASE | re.MULTILINE
)
_PORTS = re.compile(r"\[number of ports\]\s*([^\s!]+)", re.IGNORECASE)
_DOUBLE_ROUNDING = 1e-15
_MAX_TURNS = 10**6
_ATTENUATION = "attenuation [Np/m]"


def recognises(text: str, suffix: str) -> bool:
    return bool(suffix == ".ts" or _SUFFIX.fullmatch(suffix) or _OPTIONS.search(text))


def read(text: str, suffix: str, hints: Hints) -> Sheet:
    lines = [cleaned(line) for line in text.split("\n")]
    data = _data_lines(lines)
    if not data:
        return Sheet("Touchstone", [], [])
    with warnings.catch_warnings(action="ignore"):
        parsed = _parse("\n".join(lines), suffix)
        if hints.length is None:
            if hints.turns is not None:
                raise InputError("--turns needs --length.")
            return _from_comments(parsed)
        return _from_network(parsed, _rounding(data, parsed.format), hints)


def _data_lines(lines: list[str]) -> list[list[str]]:
    """The words of each line of numbers. scikit-rf's own errors name no line."""
    data = []
    for number, line in enumerate(lines, 1):
        words = line.partition("!")[0].split()
        if words and words[0][0] not in "#[":
            for position, word in enumerate(words, 1):
                try:
                    float(word)
                except ValueError:
                    raise InputError(
                        f"line {number}, column {position}: {quoted(word)} is not a Touchstone number."
                    ) from None
            data.append(words)
            check_rows(len(data))
    return data


def _parse(text: str, suffix: str) -> Any:
    named = _SUFFIX.fullmatch(suffix)
    counts = _PORTS.findall(text) or [named[1] if named else "2"]
    if not set(counts) <= {"1", "2"}:
        raise InputError("a single line has one or two ports, and this Touchstone file has more.")
    from skrf.io.touchstone import Touchstone  # type: ignore[import-untyped]

    stream = io.StringIO(text)
    stream.name = f"line.s{counts[0]}p"
    try:
        parsed: Any = Touchstone(stream)
    except Exception as error:  # scikit-rf has no error of its own for a malformed file.
        reason = str(error).removeprefix("ERROR: ").strip()
        if not reason.startswith("illegal"):
            reason = "a line has too few or too many numbers"
        raise InputError(f"the file is not valid Touchstone: {quoted(reason)}.") from None
    freq = list(map(float, parsed.f))
    # In version 1 a falling frequency starts the noise data, and scikit-rf would set those rows aside.
    if parsed.noise is not None or any(b <= a for a, b in pairwise(freq)):
        raise InputError("the Touchstone file's frequencies must rise from line to line, with no noise data.")
    if not all(0 <= f < 1e20 for f in freq):
        raise InputError("a frequency in the Touchstone file is negative or not finite.")
    return parsed


def _from_comments(parsed: Any) -> Sheet:
    gamma = parsed.gamma if parsed.gamma is not None and parsed.gamma.any() else None
    z0 = parsed.z0 if parsed.has_hfss_port_impedances else None
    notes = []
    if z0 is not None and (not z0.size or ((z0 == z0.flat[0]).all() and z0.flat[0] == z0.flat[0].real // 1)):
        z0 = None
        notes.append("The port impedance comments hold one round number, so they are not results.")
    if gamma is None and z0 is None:
        found = "only placeholders for" if notes or parsed.gamma is not None else "no comments with"
        raise InputError(
            f"the Touchstone file has {found} gamma and port impedance: give --length to judge its "
            "S-parameters as a two-port line."
        )
    if any(x is not None and x.shape != (len(parsed.f), parsed.rank) for x in (gamma, z0)):
        raise InputError("the gamma and port impedance comments do not give one value a port and frequency.")
    if gamma is None:
        notes.append("The file gives no gamma, so only the impedance is judged.")
    else:
        notes.append("eps_eff is (βc/ω)² and the attenuation is α, with α + jβ from the gamma comments.")
    records = []
    for index, freq in enumerate(map(float, parsed.f)):
        for port in range(parsed.rank if freq else 0):
            cells = [_frequency(freq)]
            if gamma is not None:
                beta = _written(complex(gamma[index, port].imag))
                cells.append(
                    _eps_eff(float(beta.value), float(beta.rounding), freq)
                    if isinstance(beta, Figure)
                    else beta
                )
            if z0 is not None:
                cells.append(_written(complex(z0[index, port])))
            if gamma is not None:
                cells.append(_written(complex(gamma[index, port].real)))
            records.append(Record(f"point {index + 1}, port {port + 1}", cells))
    check_rows(len(records))
    headings = ["freq [Hz]", *["eps_eff"] * (gamma is not None), *["z0 [ohm]"] * (z0 is not None)]
    headings += [_ATTENUATION] * (gamma is not None)
    return Sheet("Touchstone, port comments", headings, records, notes + _direct_current(parsed))


def _from_network(parsed: Any, rounding: float, hints: Hints) -> Sheet:
    from refimpl.validation.readers import two_port

    metres, written, _ = read_length(hints.length, "length")
    if written is Written.BARE or metres is None or metres <= 0:
        raise InputError("length must be above zero and have a unit, such as 25mm.")
    if parsed.rank != 2 or len(parsed.z0) != len(parsed.f):
        raise InputError("--length needs a two-port file with a reference impedance at every frequency.")
    turns = None if hints.turns is None else whole_number(hints.turns, "turns", 0, _MAX_TURNS)
    length = float(metres)
    points = {i: two_port.solve(parsed, i, rounding) for i, freq in enumerate(parsed.f) if freq}
    sound = {float(parsed.f[i]): x.phase for i, x in points.items() if not isinstance(x, Absent)}

    def expected(freq: float) -> float | None:
        n = hints.expected_n(freq)
        return None if n is None else 2 * math.pi * freq * n * length / SPEED_OF_LIGHT

    phases = two_port.unwrapped(sound, expected, turns)
    records = []
    for index, point in points.items():
        freq = float(parsed.f[index])
        cells: list[Cell] = (
            [point] * 3
            if isinstance(point, Absent)
            else [
                _eps_eff(phases[freq] / length, point.phase_doubt / length, freq),
                _derived(point.z0, point.z0_doubt),
                _derived(complex(point.nepers / length), point.phase_doubt / length),
            ]
        )
        records.append(Record(f"point {index + 1}", [_frequency(freq), *cells]))
    notes = ["eps_eff = (βc/ω)², z0 and the attenuation come from the S-parameters."]
    if phases:
        count = phases[min(phases)] / math.tau
        notes.append(f"The line is taken to be {count:.3g} wavelengths long at the first frequency.")
    return Sheet(
        "Touchstone, two-port line",
        ["freq [Hz]", "eps_eff", "z0 [ohm]", _ATTENUATION],
        records,
        notes + _direct_current(parsed),
    )


def _direct_current(parsed: Any) -> list[str]:
    return [] if parsed.f.all() else ["The point at 0 Hz has no phase to judge, and is left out."]


def _rounding(data: list[list[str]], form: str) -> float:
    """How far rounding may have moved an S-parameter, from the digits that S21 is printed to."""
    halves = []
    for position in (3, 4):
        figures = [_as_figure(words[position]) for words in data[:200] if len(words) == 9]
        halves.append(
            statistics.median(
                [float(x.rounding) for x in figures if isinstance(x, Figure) and x.value] or [0]
            )
        )
    scales = {"ri": (1, 1), "ma": (1, math.pi / 180), "db": (math.log(10) / 20, math.pi / 180)}[form]
    return max(_DOUBLE_ROUNDING, math.hypot(halves[0] * scales[0], halves[1] * scales[1]))


def _as_figure(text: str) -> Figure | Absent:
    try:
        return plain_figure(text)
    except InputError:
        return Absent(f"it is {quoted(text)}")


def _frequency(freq: float) -> Cell:
    # Fifteen digits undo the float product of 75.35 and 1e9.
    return f"{freq:.14e}"


def _written(number: complex) -> Figure | Absent:
    """A number from a comment. Its shortest spelling is the one that the file had, less any final zeros."""
    return _as_figure(f"{number.real!r}{number.imag:+}j")


def _derived(number: complex, doubt: float) -> Figure | Absent:
    figure, spread = _written(number), _as_figure(repr(doubt))
    if isinstance(figure, Absent) or isinstance(spread, Absent):
        return Absent("the file's numbers do not determine it")
    return figure._replace(rounding=spread.value)


def _eps_eff(beta: float, doubt: float, freq: float) -> Figure | Absent:
    if beta <= 0:
        return Absent("the file gives no wave that travels forward")
    n = beta * SPEED_OF_LIGHT / (2 * math.pi * freq)
    return _derived(complex(n * n), n * n * (2 * doubt / beta + _DOUBLE_ROUNDING))
