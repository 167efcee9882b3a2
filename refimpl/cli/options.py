"""Options that several commands share. Values stay text here: the model reads them."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias

import click

from refimpl.model.accuracy import DEFAULT_DIGITS

Decorator: TypeAlias = Callable[[Callable[..., Any]], Callable[..., Any]]


def numeric(
    name: str, metavar: str, text: str, *, required: bool = False, default: str | None = None
) -> Decorator:
    """An option that may be repeated or swept. The command gets its values, or None if it has none."""
    return click.option(
        name,
        metavar=metavar,
        help=text if default is None else f"{text}  [default: {default}]",
        multiple=True,
        required=required,
        callback=lambda _context, _option, values: values or default,
    )


def together(*options: Decorator) -> Decorator:
    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


box_options = together(
    numeric("--box-width", "A", "Distance between the side walls.  [default: no walls]"),
    numeric("--box-height", "B", "Distance from the ground plane to the lid.  [default: no lid]"),
    numeric("--freq", "F", "Frequency, such as 15GHz; 0 is quasi-static.", default="0"),
)

microstrip_options = together(
    numeric("--width", "W", "Width of the strip.", required=True),
    numeric("--height", "H", "Thickness of the substrate.", required=True),
    numeric("--er", "ER", "Relative permittivity of the substrate.", required=True),
    box_options,
)

width_options = together(
    numeric("--width", "W", "Width of the strip."),
    numeric("--z0", "OHMS", "Instead of --width: find the width that gives this impedance."),
)

substrate_options = together(
    numeric("--height", "H", "Thickness of the substrate."),
    numeric("--er", "ER", "Relative permittivity of the substrate."),
    click.option(
        "--layer",
        metavar="T:ER",
        multiple=True,
        help="Instead of --height and --er: layers from the ground up.",
    ),
    click.option("--cover", metavar="T:ER", multiple=True, help="Layers from the metal up."),
)

backing_options = together(
    click.option("--grounded", is_flag=True, help="A ground plane backs the substrate."),
    numeric("--floor", "D", "Depth of air between the substrate and a ground plane.  [default: no plane]"),
)

board_options = together(
    numeric("--thickness", "T", "Thickness of the metal, for a quasi-static line.  [default: 0]"),
    numeric("--tan-delta", "D", "Loss tangent of every dielectric that gives none as T:ER:D."),
    numeric("--conductivity", "S", "Of the metal, in S/m. It needs --thickness and --freq."),
    click.option(
        "--quasi-static", is_flag=True, help="Solve the static field, and give its losses at --freq."
    ),
)

mode_option = numeric(
    "--mode", "N", "At a frequency, which mode of its symmetry, slowest first.  [default: 1]"
)

_method_options = together(
    numeric("--order", "K", "The paper's finite system of odd order K.  [default: the converged limit]"),
    click.option(
        "--engine",
        type=click.Choice(["arb", "mpmath"], case_sensitive=False),
        default="arb",
        show_default=True,
        help="arb is ball arithmetic; mpmath sums the paper's series and estimates its errors.",
    ),
    numeric("--eta0", "ETA", "Impedance of free space: codata2022, 120pi or ohms.", default="codata2022"),
)
_DIGITS = "Every radius is at most 10^-N of its value."

solver_options = together(numeric("--digits", "N", _DIGITS, default=str(DEFAULT_DIGITS)), _method_options)

line_options = together(
    box_options,
    board_options,
    mode_option,
    numeric("--digits", "N", f"{_DIGITS}  [default: {DEFAULT_DIGITS}; with --thickness, 12 or 10]"),
    _method_options,
)

output_options = together(
    click.option("--json", "as_json", is_flag=True, help="Print JSON, one object a line."),
    click.option("--csv", "as_csv", is_flag=True, help="Print CSV, in SI units."),
    click.option(
        "--plot",
        type=click.Path(path_type=Path, readable=False),
        metavar="FILE",
        help="Also draw the sweep, or the one answer, as .png, .svg or .pdf.",
    ),
    click.option("--workers", metavar="N", help="Processes to share a sweep.  [default: all cores on Linux]"),
)
