"""`refimpl coupled`, `cpw` and `stripline`."""

from typing import Any

import click

from refimpl.cli.options import (
    box_options,
    numeric,
    output_options,
    solver_options,
    substrate_options,
    width_options,
)
from refimpl.cli.output import Output
from refimpl.lines.planar_jobs import planar_jobs
from refimpl.model.planar import Kind


@click.command()
@width_options
@numeric("--gap", "S", "Distance between the strips.", required=True)
@substrate_options
@box_options
@solver_options
@output_options
def coupled(**options: Any) -> None:
    """Two equal microstrips: their even and odd modes.

    Results are per strip. --z0 is a target for the differential impedance.

    \b
    Examples:
      refimpl coupled --width 0.2mm --gap 0.15mm --height 0.2mm --er 4.4
      refimpl coupled --z0 100 --gap 6mil --height 8mil --er 4.4 --cover 1mil:3.5 --digits 6
    """
    _show("coupled", options)


@click.command()
@width_options
@numeric("--gap", "S", "Width of each slot.", required=True)
@substrate_options
@click.option("--grounded", is_flag=True, help="A ground plane backs the substrate.")
@numeric("--floor", "D", "Depth of air between the substrate and a ground plane.  [default: no plane]")
@box_options
@solver_options
@output_options
def cpw(**options: Any) -> None:
    """Coplanar waveguide, on a substrate or a half-space.

    The coplanar grounds reach the walls, or infinity. --height inf is a half-space.

    \b
    Examples:
      refimpl cpw --width 10um --gap 6um --height inf --er 11.45
      refimpl cpw --width 1.6mm --gap 0.3mm --height 1.55mm --er 4.5 --grounded
    """
    _show("cpw", options)


@click.command()
@width_options
@numeric("--gap", "S", "Distance between two strips.  [default: one strip]")
@substrate_options
@box_options
@solver_options
@output_options
def stripline(**options: Any) -> None:
    """One strip or two between ground planes.

    --box-height is the planes' spacing, and --er fills it. --height is the strip's above the lower plane, by
    default halfway.

    \b
    Examples:
      refimpl stripline --width 0.2mm --box-height 0.5mm --er 3.66
      refimpl stripline --width 0.1mm --gap 0.15mm --height 0.15mm --box-height 0.5mm --er 3.66
    """
    _show("stripline", options)


def _show(kind: Kind, options: dict[str, Any]) -> None:
    output = Output.taken_from(options)
    output.show(planar_jobs(kind, **options))
