"""Microstrip, open or shielded, quasi-static or full-wave."""

from functools import partial
from typing import Generic, TypedDict, Unpack, cast, overload

from refimpl.lines.batch import answer
from refimpl.lines.case import Value
from refimpl.lines.jobs import line_jobs
from refimpl.lines.settings import Engine
from refimpl.model.exact import Number
from refimpl.model.layers import Layers
from refimpl.model.sweep import Numbers
from refimpl.results.line import LineResult
from refimpl.results.sweep import Sweep


class _Options(TypedDict, Generic[Value], total=False):
    """For type checkers: each option one value, or each any number of them."""

    width: Value | None
    height: Value | None
    er: Value | None
    layer: Layers | None
    cover: Layers | None
    box_width: Value | None
    box_height: Value | None
    thickness: Value | None
    tan_delta: Value | None
    conductivity: Value | None
    z0: Value | None
    freq: Value | None
    quasi_static: bool
    mode: Value | None
    digits: Value | None
    order: Value | None
    engine: Engine
    eta0: Value
    progress: bool
    workers: int | None


@overload
def microstrip(
    **options: Unpack[_Options[Number]],
) -> LineResult: ...


@overload
def microstrip(
    **options: Unpack[_Options[Numbers]],
) -> Sweep[LineResult]: ...


def microstrip(
    *,
    width: Numbers | None = None,
    height: Numbers | None = None,
    er: Numbers | None = None,
    layer: Layers | None = None,
    cover: Layers | None = None,
    box_width: Numbers | None = None,
    box_height: Numbers | None = None,
    thickness: Numbers | None = None,
    tan_delta: Numbers | None = None,
    conductivity: Numbers | None = None,
    z0: Numbers | None = None,
    freq: Numbers | None = None,
    quasi_static: bool = False,
    mode: Numbers | None = None,
    digits: Numbers | None = None,
    order: Numbers | None = None,
    engine: Engine = "arb",
    eta0: Numbers = "codata2022",
    progress: bool = False,
    workers: int | None = None,
) -> LineResult | Sweep[LineResult]:
    """A strip on a grounded substrate, open or shielded.

    Strings read as on the command line ("0.6mm", "1/3"), and numbers are SI. If any option is a list or a
    sweep ("1mm:2mm:5"), the answer is a `Sweep` over every combination; otherwise it is one `Result`.

    Args:
        width: The strip's width W.
        height: The substrate's thickness h.
        er: The substrate's relative permittivity.
        layer: Instead of height and er, a list of "thickness:er" from the ground plane up to the strip.
        cover: A list of "thickness:er" from the strip up.
        box_width: The distance a between the side walls. Left out, there are none.
        box_height: The distance b from the ground plane to the lid. Left out, there is none.
        thickness: The metal's. Left out, it has none.
        tan_delta: The loss tangent of every dielectric but those written "thickness:er:tan_delta".
        conductivity: The metal's, in S/m. It needs a thickness, a frequency and `quasi_static`.
        z0: Instead of width, the impedance in ohms to find the width for.
        freq: The dominant even mode at this frequency. Left out or zero, the line is quasi-static.
        quasi_static: Solve the static field, and use the frequency only for the wavelength and the losses.
        mode: Instead of the dominant mode, which is 1, a faster one of the same symmetry.
        digits: Every radius is at most 10^−digits of its value. Left out, 20, or all that thickness allows.
        order: The paper's truncation K = 2L + 1, instead of the converged limit.
        engine: "arb" is ball arithmetic; "mpmath" evaluates the paper's series and estimates its errors.
        eta0: The impedance of free space: "codata2022", "120pi" or a number of ohms.
        progress: Show a progress bar on a terminal's stderr.
        workers: How many processes share a sweep. Left out, all cores where forking is safe, else one.

    Raises:
        InputError: An input is malformed, impossible or past a limit; or no width within the limits gives z0.
        LeakError: At this frequency no mode is bound.
        AccuracyError: The digits asked for were not reached.
    """
    found = answer(partial(line_jobs, "microstrip"), locals(), warm=True)
    return cast("LineResult | Sweep[LineResult]", found)
