"""Printing results as they arrive, in the form asked for."""

import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import click

from refimpl.model.errors import InputError
from refimpl.results.files import plot_format
from refimpl.results.progress import tracked
from refimpl.results.result import Result
from refimpl.results.sweep import Sweep
from refimpl.results.tables import csv_text


@dataclass(frozen=True)
class Output:
    """Making one checks the options, so that no work is done for a file that cannot be written."""

    as_json: bool
    as_csv: bool
    plot: Path | None

    def __post_init__(self) -> None:
        if self.as_json and self.as_csv:
            raise InputError("choose either --json or --csv, not both.")
        if self.plot is not None:
            plot_format(self.plot.expanduser())

    def show(self, results: Iterable[Result], total: int) -> None:
        """Whatever has finished is printed, even if a later point fails or is interrupted."""
        for_programs = self.as_json or self.as_csv
        # A bar and printed lines would overwrite each other on one terminal.
        streaming = for_programs and not (sys.stdout.isatty() and sys.stderr.isatty())
        done: list[Result] = []
        try:
            with tracked(total) as advance:
                for result in results:
                    done.append(result)
                    if streaming:
                        self._print_line(result, first=len(done) == 1)
                    advance()
        finally:
            if for_programs and not streaming:
                for index, result in enumerate(done):
                    self._print_line(result, first=index == 0)
            elif done and not for_programs:
                click.echo(done[0] if total == 1 else Sweep(done))
        if self.plot is not None:
            Sweep(done).plot(self.plot)

    def _print_line(self, result: Result, first: bool) -> None:
        if self.as_json:
            click.echo(result.to_json())
        else:
            click.echo(result.to_csv() if first else csv_text([result.to_row().values()]), nl=False)
