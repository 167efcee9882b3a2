"""`refimpl modes`, `shield` and `validity`."""

from typing import Any

import click

from refimpl.cli.options import (
    Decorator,
    microstrip_options,
    numeric,
    output_options,
    solver_options,
    together,
)
from refimpl.cli.output import Output
from refimpl.lines.modes import modes_jobs
from refimpl.lines.shield import shield_jobs
from refimpl.lines.validity import validity_jobs


def _error_options(default: str) -> Decorator:
    return together(
        numeric("--error", "E", "The relative error, as 1% or 0.01.", default=default),
        click.option(
            "--quantity", metavar="[n|z0|nz]", default="nz", show_default=True, help="What is compared."
        ),
    )


@click.command()
@microstrip_options
@numeric("--min-gamma-squared", "X", "The lowest real part of (beta/k0)^2 to list.", default="0")
@solver_options
@output_options
def modes(**options: Any) -> None:
    """Every mode of a microstrip line in a closed box.

    Lists even and odd modes, whether propagating, evanescent or complex. It needs --box-width, --box-height
    and --freq. Over a sweep, --plot draws the dispersion diagram.

    \b
    Examples:
      refimpl modes --width 1mm --height 1mm --er 9.6 --box-width 11mm --box-height 6mm --freq 25GHz
    """
    output = Output.taken_from(options)
    output.show(modes_jobs(**options))


@click.command()
@microstrip_options
@_error_options("0.1%")
@click.option(
    "--find",
    type=click.Choice(["width", "height", "both"], case_sensitive=False),
    default="width",
    show_default=True,
    help="Which size of the box to find; both keeps walls and lid equally far from the strip.",
)
@solver_options
@output_options
def shield(**options: Any) -> None:
    """The smallest shield that stands in for the open line.

    \b
    Examples:
      refimpl shield --width 1mm --height 1mm --er 9.6 --error 0.1%
      refimpl shield --width 1mm --height 1mm --er 9.6 --freq 10GHz --find both --digits 4
    """
    output = Output.taken_from(options)
    output.show(shield_jobs(**options), plots_one=False)


@click.command()
@microstrip_options
@_error_options("1%")
@solver_options
@output_options
def validity(**options: Any) -> None:
    """The frequency at which the quasi-static answer first errs by so much.

    \b
    Examples:
      refimpl validity --width 1mm --height 1mm --er 9.6 --error 1% --digits 6
    """
    output = Output.taken_from(options)
    output.show(validity_jobs(**options), plots_one=False)
