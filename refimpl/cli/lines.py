"""A command for each line type and search, made from the table of calls."""

from functools import partial
from typing import Any, cast

import click

from refimpl.cli.options import TakesHeight, flag_for, output_flags
from refimpl.cli.output import Output
from refimpl.lines.batch import Job
from refimpl.lines.calls import Call
from refimpl.lines.solver import Solver
from refimpl.model.errors import InputError
from refimpl.model.units import LENGTH_UNITS
from refimpl.results.answer import Answer
from refimpl.results.line import Currents, LineResult

_NUMBERS = (
    f"Lengths take {', '.join(LENGTH_UNITS)}; without a frequency they may all be left bare. Numbers are "
    "exact: 0.1 is one tenth, and 1/3 works. Repeat a numeric option, or write start:stop:count, to sweep "
    "it."
)


def command_for(call: Call) -> click.Command:
    flags = [flag_for(name, call.help_for(name), hidden=not call.offers(name)) for name in call.keywords]
    if call.name == "microstrip":
        flags.append(
            click.Option(["--currents"], is_flag=True, help="Print the full-wave currents across the strip.")
        )
    examples = "\n".join(f"  refimpl {call.name} {example}" for example in call.examples)
    return TakesHeight(
        call.name,
        params=[*flags, *output_flags()],
        callback=partial(_run, call),
        help=f"{call.help}\n\n{_NUMBERS}\n\n\b\nExamples:\n{examples}",
    )


def _run(call: Call, currents: bool = False, **options: Any) -> None:
    output = Output.taken_from(options)
    requests = call.requests(options)
    jobs = call.plan(requests)
    if currents:
        if not all(request.wave_freq and not request["thickness"] for request in requests):
            raise InputError(
                "only a full-wave line has currents: give --freq above zero, and no --quasi-static or "
                "--thickness."
            )
        jobs = [partial(_currents, job) for job in jobs]
    output.show(jobs, plots_one=call.is_line or call.name == "modes", warm=call.is_line)


def _currents(job: Job[Answer], solver: Solver) -> Currents:
    return cast("LineResult", job(solver)).currents()
