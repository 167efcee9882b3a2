"""`refimpl microstrip`."""

from pathlib import Path
from typing import Any

import click

from refimpl.cli.options import microstrip_options, output_options, solver_options
from refimpl.cli.output import Output
from refimpl.lines.microstrip import read_requests


@click.command()
@microstrip_options
@solver_options
@output_options
def microstrip(as_json: bool, as_csv: bool, plot: Path | None, **options: Any) -> None:
    """A thin strip on a grounded substrate, open or shielded.

    Lengths take m, cm, mm, um, nm, mil or in, or may all be left bare. Numbers are exact: 0.1 is one tenth,
    and 1/3 works. Repeat a numeric option, or write start:stop:count, to sweep it.

    \b
    Examples:
      refimpl microstrip --width 0.6mm --height 25mil --er 9.6 --digits 50
      refimpl microstrip --width 1 --height 1 --er 9.6 --box-width 11 --json
      refimpl microstrip --width 0.2mm:2mm:10 --height 1mm --er 9.6 --plot z0.png
      refimpl microstrip --width 5 --height 1 --er 9.6 --order 1:5:3 --eta0 120pi
    """
    output = Output(as_json, as_csv, plot)
    requests = read_requests(**options)
    output.show((request.solve() for request in requests), len(requests))
