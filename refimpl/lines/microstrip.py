"""Microstrip, open or shielded."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Any, overload

from refimpl.lines.limits import check_static_limits
from refimpl.lines.settings import Engine, Settings, read_settings
from refimpl.model.accuracy import DEFAULT_DIGITS
from refimpl.model.errors import InputError
from refimpl.model.exact import Number
from refimpl.model.microstrip import Microstrip
from refimpl.model.quantity import Quantity, Status
from refimpl.model.solution import STATIC_UNITS, StaticSolution
from refimpl.model.sweep import Numbers, check_grid, is_sweep, read_values
from refimpl.model.units import Reading, first_bare_length, read_frequency, read_length, read_plain
from refimpl.results.progress import tracked
from refimpl.results.result import Result
from refimpl.results.sweep import Sweep


@dataclass(frozen=True)
class Request:
    """One line and how to solve it. Making one checks it against the limits."""

    line: Microstrip
    freq: Fraction
    settings: Settings
    bare_lengths: bool

    def __post_init__(self) -> None:
        if self.freq < 0:
            raise InputError("freq must not be negative.")
        if self.freq:
            raise InputError("only the quasi-static line is available: leave freq out, or make it 0.")
        check_static_limits(self.line, self.settings.digits)
        if self.settings.engine == "mpmath":
            from refimpl.series.static import check_limits

            check_limits(self.line, self.settings.digits, self.settings.order)

    def solve(self) -> Result:
        settings = self.settings
        solution, status = self._solve_static()
        quantities = {
            key: Quantity.rounded(solution.enclosures[key], settings.digits, status, unit)
            for key, unit in STATIC_UNITS.items()
        }
        inputs = {**vars(self.line), "freq": self.freq, **vars(settings), "eta0": settings.eta0.name}
        return Result(
            "microstrip", inputs, quantities, bare_lengths=self.bare_lengths, charge=solution.charge
        )

    def _solve_static(self) -> tuple[StaticSolution, Status]:
        # The engines load on first use, so that help and errors come at once.
        digits, order, eta0 = self.settings.digits, self.settings.order, self.settings.eta0
        if self.settings.engine == "mpmath":
            from refimpl.series import static as series

            return series.solve_static(self.line, digits, order, eta0), "estimated"
        from refimpl.engine import static as engine

        return engine.solve_static(self.line.section(), digits, order, eta0), "proved"


def read_requests(
    *,
    width: object,
    height: object,
    er: object,
    box_width: object,
    box_height: object,
    freq: object,
    digits: object,
    order: object,
    engine: Engine,
    eta0: object,
) -> list[Request]:
    """Every combination of the values given, the later options varying faster. All are checked first."""
    given = {"width": width, "height": height, "box width": box_width, "box height": box_height}
    lengths = {name: read_values(value, name, read_length) for name, value in given.items()}
    bare = first_bare_length(lengths) is not None
    sizes: list[Sequence[Any]] = [
        _finite(lengths["width"], "width"),
        _finite(lengths["height"], "height"),
        _finite(read_values(er, "er", read_plain), "er"),
        [reading.value for reading in lengths["box width"]],
        [reading.value for reading in lengths["box height"]],
    ]
    frequencies = _finite(read_values(freq, "freq", read_frequency), "freq")
    all_settings = read_settings(digits, order, engine, eta0)
    check_grid([*sizes, frequencies, all_settings])
    lines = [Microstrip(*values) for values in product(*sizes)]
    return [Request(*values, bare) for values in product(lines, frequencies, all_settings)]


@overload
def microstrip(  # type: ignore[overload-overlap]  # a string is both one value and an iterable
    *,
    width: Number,
    height: Number,
    er: Number,
    box_width: Number | None = ...,
    box_height: Number | None = ...,
    freq: Number | None = ...,
    digits: Number = ...,
    order: Number | None = ...,
    engine: Engine = ...,
    eta0: Number = ...,
    progress: bool = ...,
) -> Result: ...


@overload
def microstrip(
    *,
    width: Numbers,
    height: Numbers,
    er: Numbers,
    box_width: Numbers | None = ...,
    box_height: Numbers | None = ...,
    freq: Numbers | None = ...,
    digits: Numbers = ...,
    order: Numbers | None = ...,
    engine: Engine = ...,
    eta0: Numbers = ...,
    progress: bool = ...,
) -> Sweep: ...


def microstrip(
    *,
    width: Numbers,
    height: Numbers,
    er: Numbers,
    box_width: Numbers | None = None,
    box_height: Numbers | None = None,
    freq: Numbers | None = None,
    digits: Numbers = DEFAULT_DIGITS,
    order: Numbers | None = None,
    engine: Engine = "arb",
    eta0: Numbers = "codata2022",
    progress: bool = False,
) -> Result | Sweep:
    """A strip of zero thickness on a grounded substrate, open or shielded.

    Strings read as on the command line ("0.6mm", "1/3"), and numbers are SI. If any option is a list or a
    sweep ("1mm:2mm:5"), the answer is a `Sweep` over every combination; otherwise it is one `Result`.

    Args:
        width: The strip's width W.
        height: The substrate's thickness h.
        er: The substrate's relative permittivity.
        box_width: The distance a between the side walls. Left out, there are none.
        box_height: The distance b from the ground plane to the lid. Left out, there is none.
        freq: Left out or zero, the line is quasi-static.
        digits: Every radius is at most 10^−digits of its value.
        order: The paper's truncation K = 2L + 1, instead of the converged limit.
        engine: "arb" proves its digits; "mpmath" evaluates the paper's series and estimates them.
        eta0: The impedance of free space: "codata2022", "120pi" or a number of ohms.
        progress: Show a progress bar on a terminal's stderr.

    Raises:
        InputError: An input is malformed, impossible or past a limit. Nothing was computed.
        AccuracyError: The digits asked for were not reached.
    """
    options = {
        "width": width,
        "height": height,
        "er": er,
        "box_width": box_width,
        "box_height": box_height,
        "freq": freq,
        "digits": digits,
        "order": order,
        "eta0": eta0,
    }
    requests = read_requests(engine=engine, **options)
    with tracked(len(requests), progress) as advance:
        results = []
        for request in requests:
            results.append(request.solve())
            advance()
    return Sweep(results) if any(map(is_sweep, options.values())) else results[0]


def _finite(readings: Sequence[Reading], name: str) -> list[Fraction]:
    values = [reading.value for reading in readings if reading.value is not None]
    if len(values) < len(readings):
        raise InputError(f"{name} must be a finite number.")
    return values
