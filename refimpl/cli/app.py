"""The group of commands, and how every failure becomes a plain message and an exit status."""

import io
import os
import sys
import warnings

import click

from refimpl.cli.golden import golden
from refimpl.cli.lines import command_for
from refimpl.cli.paper import paper
from refimpl.cli.validate import validate
from refimpl.lines.calls import CALLS
from refimpl.model.errors import AccuracyError, InputError
from refimpl.version import __version__

BAD_INPUT = 2
ACCURACY_NOT_REACHED = 3
BROKEN_PIPE = 141


@click.group(
    commands=[*map(command_for, CALLS.values()), paper, golden, validate],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="refimpl", message="%(prog)s %(version)s")
def commands() -> None:
    """Reference values for planar transmission lines, to any number of proved digits.

    \b
    Examples:
      refimpl microstrip --width 0.6mm --height 25mil --er 9.6 --digits 50
      refimpl microstrip --help

    Exit status: 0 success, 1 a check found a disagreement, 2 bad input, 3 the accuracy asked for was not
    reached.
    """


def run(arguments: list[str]) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings(), commands.make_context("refimpl", arguments) as context:
            warnings.showwarning = lambda message, *_, **__: click.echo(f"Warning: {message}", err=True)
            warnings.filterwarnings("always", "a tolerance of")
            commands.invoke(context)
    except click.exceptions.Exit as early:
        return early.exit_code
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return BAD_INPUT
    except click.ClickException as error:
        return _fail(" ".join(error.format_message().split()), BAD_INPUT)
    except InputError as error:
        return _fail(str(error), BAD_INPUT)
    except AccuracyError as error:
        return _fail(str(error), ACCURACY_NOT_REACHED)
    except BrokenPipeError:
        # The reader has gone. Python would flush stdout again on exit, and complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    except OSError as error:
        return _fail(f"{(error.strerror or str(error)).lower()}.", BAD_INPUT)
    return 0


def _fail(sentence: str, status: int) -> int:
    click.echo(f"Error: {sentence}", err=True)
    return status
