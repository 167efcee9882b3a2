"""`refimpl microstrip`."""

from functools import partial
from typing import Any, cast

import click

from refimpl.cli.options import (
    line_options,
    output_options,
    substrate_options,
    width_options,
)
from refimpl.cli.output import Output
from refimpl.lines.batch import Job
from refimpl.lines.case import read_frequencies
from refimpl.lines.jobs import line_jobs
from refimpl.lines.solver import Solver
from refimpl.model.errors import InputError
from refimpl.results.line import Currents, LineResult


@click.command()
@width_options
@substrate_options
@line_options
@click.option("--currents", is_flag=True, help="Print the full-wave currents across the strip.")
@output_options
def microstrip(currents: bool, **options: Any) -> None:
    """A strip on a grounded substrate, open or shielded.

    Lengths take m, cm, mm, um, nm, mil or in; without --freq they may all be left bare. Numbers are exact:
    0.1 is one tenth, and 1/3 works. Repeat a numeric option, or write start:stop:count, to sweep it.

    \b
    Examples:
      refimpl microstrip --width 0.6mm --height 25mil --er 9.6 --digits 50
      refimpl microstrip --width 1 --height 1 --er 9.6 --box-width 11 --json
      refimpl microstrip --width 1mm --height 1mm --er 9.6 --freq 15GHz
      refimpl microstrip --width 3mm --height 1.6mm --er 4.4 --thickness 35um
      refimpl microstrip --z0 50 --height 8mil --er 4.4 --cover 1mil:3.5 --digits 6
      refimpl microstrip --width 0.2mm:2mm:10 --height 1mm --er 9.6 --plot z0.png
      refimpl microstrip --width 5 --height 1 --er 9.6 --order 1:5:3 --eta0 120pi
    """
    output = Output.taken_from(options)
    jobs = cast("list[Job[LineResult]]", line_jobs("microstrip", **options))
    if currents and (
        options["quasi_static"] or not all(read_frequencies(options["freq"], bare_lengths=False))
    ):
        raise InputError("only a full-wave line has currents: give --freq above zero, and no --quasi-static.")
    output.show([partial(_currents, job) for job in jobs] if currents else jobs, warm=True)


def _currents(job: Job[LineResult], solver: Solver) -> Currents:
    return job(solver).currents()
