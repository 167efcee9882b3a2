"""The `refimpl` command: arguments in, text out."""

import sys

INTERRUPTED = 130


def main(arguments: "list[str] | tuple[str, ...] | None" = None) -> int:
    """Everything is imported inside the guard, so that an early Ctrl-C gives no traceback either."""
    try:
        from refimpl.cli.app import run

        return run(list(sys.argv[1:] if arguments is None else arguments))
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return INTERRUPTED
