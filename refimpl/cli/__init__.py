"""The `refimpl` command: arguments in, text out."""

from refimpl.cli.app import main

__all__ = ["main"]
