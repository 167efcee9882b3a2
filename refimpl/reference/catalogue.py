"""The sets that ship with refimpl, and how a name or a path finds a file."""

import json
import os
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.resources import files
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

from refimpl.model.errors import InputError
from refimpl.model.exact import quoted
from refimpl.reference.text import advice

Source: TypeAlias = str | PathLike[str]


@dataclass(frozen=True)
class Listing:
    """A shipped set in brief. `digits` is the fewest of any case."""

    name: str
    cases: int
    digits: int
    description: str


def shipped_file(name: str) -> Path:
    return Path(str(files("refimpl.reference.sets") / name))


def shipped_names() -> list[str]:
    return sorted(path.stem for path in shipped_file("").glob("*.toml"))


def listings() -> Sequence[Listing]:
    found = []
    for name in shipped_names():
        document = json.loads(shipped_file(f"{name}.json").read_bytes())
        digits = [case["digits"] for case in document["cases"]]
        found.append(Listing(name, len(digits), min(digits), document["description"]))
    return found


def set_schema() -> dict[str, Any]:
    schema: dict[str, Any] = json.loads(shipped_file("set-1.schema.json").read_bytes())
    return schema


def is_shipped(source: object) -> bool:
    """A file of the same name comes first."""
    return isinstance(source, str) and source in shipped_names() and not os.path.isfile(source)


def locate(source: Source, suffix: str) -> Path:
    if is_shipped(source):
        return shipped_file(f"{source}{suffix}")
    path = as_path(source)
    if isinstance(source, str) and path.stem == source and not os.path.exists(path):
        raise InputError(f"{quoted(source)} is no file or shipped set: {advice(source, shipped_names())}")
    return path


def as_path(source: object) -> Path:
    if not isinstance(source, str | PathLike):
        raise InputError(f"a file is named by a string or a path, not by {type(source).__name__}.")
    return Path(os.path.expanduser(source))
