"""`--touchstone`: its flags, and what is checked before any line is solved."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import click

from refimpl.lines.request import Request
from refimpl.model.errors import InputError
from refimpl.results.network import DEFAULT_REFERENCE, Ports, check_file, check_one_line, read_ports


class Touchstone(NamedTuple):
    path: Path
    ports: Ports

    def check(self, requests: Sequence[Request]) -> None:
        check_one_line([dict(request.given) for request in requests])
        line = requests[0].with_any_size()
        signals = len(line.cross_section.signals if line["section"] else line.endings)
        check_file(self.path, signals)


def touchstone_flags() -> list[click.Option]:
    return [
        click.Option(
            ["--touchstone"],
            type=click.Path(path_type=Path, readable=False),
            metavar="FILE",
            help="Also write the S-parameters of a length of the line: .s2p, or .s4p for a pair, and so on.",
        ),
        click.Option(["--length"], metavar="L", help="The length of line for --touchstone."),
        click.Option(
            ["--reference"],
            metavar="OHMS",
            help=f"The reference resistance of its ports.  [default: {DEFAULT_REFERENCE}]",
        ),
    ]


def touchstone_from(options: dict[str, Any]) -> Touchstone | None:
    """Remove these flags from a command's options, and read them."""
    path, length, reference = (options.pop(name, None) for name in ("touchstone", "length", "reference"))
    if path is None:
        if length is not None or reference is not None:
            flag = "--reference" if length is None else "--length"
            raise InputError(f"{flag} is for S-parameters: give --touchstone FILE too, or leave it out.")
        return None
    if length is None:
        raise InputError("--touchstone needs the length of the line: give --length, such as 50mm.")
    return Touchstone(path, read_ports(length, DEFAULT_REFERENCE if reference is None else reference))
