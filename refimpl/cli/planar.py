"""`refimpl coupled`, `cpw`, `slotline` and `stripline`."""

from typing import Any

import click

from refimpl.cli.options import (
    backing_options,
    line_options,
    numeric,
    output_options,
    substrate_options,
    width_options,
)
from refimpl.cli.output import Output
from refimpl.lines.jobs import line_jobs
from refimpl.model.planar import Kind


@click.command()
@width_options
@numeric("--gap", "S", "Distance between the strips.", required=True)
@substrate_options
@line_options
@output_options
def coupled(**options: Any) -> None:
    """Two equal microstrips: their even and odd modes.

    Results are per strip. --z0 is a target for the differential impedance.

    \b
    Examples:
      refimpl coupled --width 0.2mm --gap 0.15mm --height 0.2mm --er 4.4
      refimpl coupled --width 127um --gap 127um --height 127um --thickness 35um --er 3.9
      refimpl coupled --width 1mm --gap 0.5mm --height 1mm --er 9.6 --freq 15GHz --digits 8
      refimpl coupled --z0 100 --gap 6mil --height 8mil --er 4.4 --cover 1mil:3.5 --digits 6
    """
    _show("coupled", options)


@click.command()
@width_options
@numeric("--gap", "S", "Width of each slot.", required=True)
@substrate_options
@backing_options
@line_options
@output_options
def cpw(**options: Any) -> None:
    """Coplanar waveguide, on a substrate or a half-space.

    The coplanar grounds reach the walls, or infinity. --height inf is a half-space.

    \b
    Examples:
      refimpl cpw --width 10um --gap 6um --height inf --er 11.45
      refimpl cpw --width 1.6mm --gap 0.3mm --height 1.55mm --er 4.5 --grounded
      refimpl cpw --width 0.5mm --gap 0.25mm --height 25mil --er 9.6 --freq 20GHz
    """
    _show("cpw", options)


@click.command()
@numeric("--gap", "S", "Width of the slot.")
@numeric("--z0", "OHMS", "Instead of --gap: find the gap that gives this impedance.")
@substrate_options
@backing_options
@line_options
@output_options
def slotline(**options: Any) -> None:
    """One slot between two sheets of metal, at a frequency.

    It has no quasi-static mode. The sheets reach the walls, or infinity, so in a closed box it is a finline.
    Its z0 is the power-voltage impedance.

    \b
    Examples:
      refimpl slotline --gap 0.5mm --height 25mil --er 9.6 --freq 20GHz
      refimpl slotline --z0 75 --height 25mil --er 9.6 --freq 10GHz --digits 6
    """
    _show("slotline", options)


@click.command()
@width_options
@numeric("--gap", "S", "Distance between two strips.  [default: one strip]")
@substrate_options
@line_options
@output_options
def stripline(**options: Any) -> None:
    """One strip or two between ground planes.

    --box-height is the planes' spacing, and --er fills it. --height is the strip's above the lower plane, by
    default halfway, which centres thick metal too.

    \b
    Examples:
      refimpl stripline --width 0.2mm --box-height 0.5mm --er 3.66
      refimpl stripline --width 0.1mm --gap 0.15mm --height 0.15mm --box-height 0.5mm --er 3.66
    """
    _show("stripline", options)


def _show(kind: Kind, options: dict[str, Any]) -> None:
    output = Output.taken_from(options)
    output.show(line_jobs(kind, **options), warm=True)
