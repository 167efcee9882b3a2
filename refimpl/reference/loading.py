"""Reading a set's file. Every format version ever written must open here."""

import json
from pathlib import Path
from typing import Any

from refimpl.model.errors import InputError
from refimpl.model.exact import quoted
from refimpl.reference.golden_set import GoldenSet
from refimpl.reference.limits import MAX_CASES, MAX_SET_MEGABYTES
from refimpl.reference.records import FORMAT, FORMAT_VERSION, checksum_of, read_case, read_failure
from refimpl.reference.schema import first_violation
from refimpl.reference.text import named, read_text


def load_set(path: Path) -> GoldenSet:
    golden, intact = read_set(path)
    if not intact:
        raise InputError(
            f"{named(path)} does not match its checksum: `refimpl golden verify` names the wrong cases."
        )
    return golden


def read_set(path: Path) -> tuple[GoldenSet, bool]:
    """The set, and whether it matches its checksum."""
    document = _parse(path)
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f'{named(path)} is not a golden set: it lacks "format": "{FORMAT}".')
    version = document.get("format_version")
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(
            f"{named(path)} has format version {version}, and this refimpl reads up to {FORMAT_VERSION}: "
            "upgrade refimpl."
        )
    lists = [document.get(key) for key in ("cases", "failures")]
    if sum(len(records) for records in lists if isinstance(records, list)) > MAX_CASES:
        raise InputError(f"{named(path)} has more cases than the limit of {MAX_CASES}.")
    if violation := first_violation(document):
        raise InputError(f"{named(path)} is not a valid golden set: {violation}.")
    golden = GoldenSet(
        name=document["name"],
        description=document["description"],
        convention_items=tuple(document["conventions"].items()),
        version_items=tuple(document["versions"].items()),
        cases=tuple(map(read_case, document["cases"])),
        failures=tuple(map(read_failure, document["failures"])),
    )
    return golden, document["checksum"] == checksum_of(document)


def _parse(path: Path) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        # Readers differ on which of two equal keys wins, so one could hide a value from verification.
        members: dict[str, Any] = {}
        for key, value in pairs:
            if key in members:
                raise InputError(f"{named(path)} has the key {quoted(key)} twice in one object.")
            members[key] = value
        return members

    text = read_text(path, MAX_SET_MEGABYTES)
    try:
        return json.loads(text, object_pairs_hook=unique, parse_float=_whole_if_possible)
    except json.JSONDecodeError as error:
        if path.suffix.lower() in (".toml", ".csv"):
            raise InputError(f"{named(path)} is not a set: name the .json file that was generated.") from None
        reason = error.msg.lower().removesuffix(" at")
        raise InputError(
            f"{named(path)} is not JSON: {reason} at line {error.lineno}, column {error.colno}."
        ) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError(f"{named(path)} has a number too long, or lists too deep, for a set.") from None


def _whole_if_possible(text: str) -> float:
    """Some JSON writers turn 30 into 30.0."""
    number = float(text)
    return int(number) if number.is_integer() else number
