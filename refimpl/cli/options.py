"""Flags made from the table of options, and those for output. Values stay text here: the model reads them."""

import re
from pathlib import Path

import click

from refimpl.model.options import OPTIONS, Form

_H_WITH_A_VALUE = re.compile(r"(?:^| )-h[ =]?(?:[+.]?[0-9]|inf)")


class TakesHeight(click.Command):
    """Engineers type -h for the height. Help and exit status 0 would let a script take that for success."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if _H_WITH_A_VALUE.search(" ".join(args)):
            raise click.UsageError(
                "-h asks for help and takes no value: the substrate's thickness is --height."
            )
        return super().parse_args(ctx, args)


def flag_for(name: str, text: str, hidden: bool = False, sweeps: bool = True) -> click.Option:
    """The command gets None for an option that is left out."""
    option = OPTIONS[name]
    return click.Option(
        [option.flag],
        metavar=option.metavar or None,
        help=text,
        hidden=hidden,
        # To click, False would mean that the value is optional.
        is_flag=option.form is Form.FLAG or None,
        multiple=option.form is Form.LAYERS or (sweeps and option.form is Form.NUMBER),
        callback=lambda _context, _option, value: None if value in ((), False) else value,
    )


def output_flags() -> list[click.Option]:
    return [
        click.Option(["--json", "as_json"], is_flag=True, help="Print JSON, one object a line."),
        click.Option(["--csv", "as_csv"], is_flag=True, help="Print CSV, in SI units."),
        click.Option(
            ["--plot"],
            type=click.Path(path_type=Path, readable=False),
            metavar="FILE",
            help="Also draw the sweep, or the one answer, as .png, .svg or .pdf.",
        ),
        click.Option(
            ["--workers"], metavar="N", help="Processes to share a sweep.  [default: all cores on Linux]"
        ),
    ]
