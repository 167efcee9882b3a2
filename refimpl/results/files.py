"""Writing files so that a failure leaves the old one whole."""

import os
import shutil
import uuid
from pathlib import Path

from refimpl.model.errors import InputError

PLOT_FORMATS = ("png", "svg", "pdf")


def plot_format(path: Path) -> str:
    """The format that the name of a plot asks for. It also checks that the file can be written."""
    suffix = path.suffix.lower().removeprefix(".")
    if suffix not in PLOT_FORMATS:
        raise InputError(f"the plot's name must end in .png, .svg or .pdf, and {str(path)!r} does not.")
    check_writable(path)
    return suffix


def check_writable(path: Path) -> None:
    if not os.path.isdir(path.parent):
        raise _unwritable(path, "its folder does not exist")
    if os.path.isdir(path):
        raise _unwritable(path, "it is a folder")
    if os.path.exists(path) and not os.path.isfile(path):
        raise _unwritable(path, "it is not a regular file")
    if not os.access(path.parent, os.W_OK) or (os.path.exists(path) and not os.access(path, os.W_OK)):
        raise _unwritable(path, "permission denied")


def write_atomically(path: Path, content: bytes) -> None:
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".refimpl-{uuid.uuid4().hex}.tmp")
    try:
        try:
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise _unwritable(path, (error.strerror or "the system refused").lower()) from None


def saved_text(text: str, path: str | os.PathLike[str] | None) -> str:
    """The text, which is also written to `path` as UTF-8 if there is one."""
    if path is not None:
        target = Path(os.path.expanduser(path))
        check_writable(target)
        write_atomically(target, text.encode())
    return text


def _unwritable(path: Path, reason: str) -> InputError:
    return InputError(f"cannot write {str(path)!r}: {reason}.")
