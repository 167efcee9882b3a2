"""Checking a set against the published JSON Schema."""

from functools import cache
from typing import Any

from jsonschema import Draft202012Validator, ValidationError

from refimpl.model.exact import quoted
from refimpl.reference.catalogue import set_schema
from refimpl.reference.text import printable


def first_violation(document: dict[str, Any]) -> str | None:
    """Where the document first departs from the schema, and how."""
    try:
        error = next(_validator().iter_errors(document), None)
        return None if error is None else printable(f"{_place(error)} {_complaint(error)}")
    except RecursionError:
        return "it has lists too deep for a set"


@cache
def _validator() -> Draft202012Validator:
    schema = set_schema()
    definitions = schema.pop("$defs")

    # Following a reference for each of a large set's values would double the time.
    def inlined(part: Any) -> Any:
        if isinstance(part, list):
            return [inlined(item) for item in part]
        if not isinstance(part, dict):
            return part
        if "$ref" in part:
            return inlined(definitions[part["$ref"].rpartition("/")[2]])
        return {key: inlined(value) for key, value in part.items()}

    return Draft202012Validator(inlined(schema))


def _place(error: ValidationError) -> str:
    steps = "".join(f"[{x}]" if isinstance(x, int) else f".{x[:40]}" for x in error.absolute_path)
    return steps.removeprefix(".") or "the top level"


def _complaint(error: ValidationError) -> str:
    """The library's own messages quote the whole of the offending value."""
    rules: Any = error.schema
    found: Any = error.instance
    if error.validator == "required":
        return f"lacks {next(key for key in rules['required'] if key not in found)}"
    if error.validator == "additionalProperties":
        return f"has the unknown key {quoted(next(key for key in found if key not in rules['properties']))}"
    return f"must be {rules.get('description', 'as the schema says')}, not {quoted(found)}"
