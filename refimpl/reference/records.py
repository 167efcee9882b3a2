"""Cases to and from their JSON objects, and the layout of a set's file."""

import json
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from refimpl.model.quantity import Quantity
from refimpl.reference.case import Case, Failure, Query, digest
from refimpl.results.modes import Mode

FORMAT = "refimpl-golden-set"
FORMAT_VERSION = 1
_PARTS = ("gamma_squared", "gamma_squared_imag")


def checksum_of(document: Mapping[str, Any]) -> str:
    return "sha256:" + digest({key: value for key, value in document.items() if key != "checksum"})


def case_record(case: Case) -> dict[str, Any]:
    record = _request_record(case)
    if case.modes is None:
        record["results"] = {key: quantity.to_dict() for key, quantity in case.quantities}
    else:
        record["modes"] = [
            {"symmetry": mode.symmetry, **{part: getattr(mode, part).to_dict() for part in _PARTS}}
            for mode in case.modes
        ]
    return record | ({"notes": list(case.notes)} if case.notes else {})


def failure_record(failure: Failure) -> dict[str, Any]:
    return _request_record(failure) | {"cause": failure.cause, "error": failure.error}


def read_case(record: Mapping[str, Any]) -> Case:
    modes = (Mode(x["symmetry"], *(_quantity(x[part]) for part in _PARTS)) for x in record.get("modes", ()))
    return Case(
        **_request_fields(record),
        quantities=tuple((key, _quantity(x)) for key, x in record.get("results", {}).items()),
        modes=tuple(modes) if "modes" in record else None,
        notes=tuple(record.get("notes", ())),
    )


def read_failure(record: Mapping[str, Any]) -> Failure:
    return Failure(**_request_fields(record), cause=record["cause"], error=record["error"])


def laid_out(value: Any, depth: int = 0) -> str:
    """JSON with one quantity a line, so that a diff shows what changed."""
    members = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    if not members or (depth > 1 and not any(isinstance(member, dict) for member in members)):
        # Escapes keep the file ASCII, and users' text inert in a terminal.
        return json.dumps(value)
    if isinstance(value, dict):
        ends, lines = "{}", [f"{json.dumps(key)}: {laid_out(x, depth + 1)}" for key, x in value.items()]
    else:
        ends, lines = "[]", [laid_out(x, depth + 1) for x in value]
    indent = "\n" + " " * depth
    return ends[0] + ",".join(f"{indent} {line}" for line in lines) + indent + ends[1]


def _request_record(request: Query) -> dict[str, Any]:
    return {
        "id": request.id,
        "call": request.call,
        "inputs": {name: x if isinstance(x, str) else list(x) for name, x in request.given},
        "digits": request.digits,
        "engine": request.engine,
    }


def _request_fields(record: Mapping[str, Any]) -> dict[str, Any]:
    given = tuple((name, x if isinstance(x, str) else tuple(x)) for name, x in record["inputs"].items())
    return {"given": given, **{key: record[key] for key in ("id", "call", "digits", "engine")}}


def _quantity(record: Mapping[str, Any]) -> Quantity:
    return Quantity(Decimal(record["value"]), Decimal(record["radius"]), record["status"], record["unit"])
