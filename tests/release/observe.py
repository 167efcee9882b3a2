"""What a user's program sees of refimpl, as plain data. The recorder and the tests both look through here."""

import builtins
import collections.abc
import csv
import dataclasses
import enum
import hashlib
import inspect
import io
import json
import shlex
from collections.abc import Mapping
from contextlib import redirect_stderr, redirect_stdout
from decimal import Decimal
from fractions import Fraction
from pathlib import PurePath

import click

import refimpl
from refimpl import golden, series
from refimpl.cli import main
from refimpl.cli.app import commands

MODULES = {"refimpl": refimpl, "refimpl.golden": golden, "refimpl.series": series}
BALL = ("value", "radius", "status", "unit")
PROSE = "<prose>"
_PROSE_KEYS = {"description", "explanation", "faults", "leak", "reason", "reasons", "use"}
_PROTOCOLS = ("__bool__", "__float__", "__getitem__", "__iter__", "__len__", "_repr_html_")


def run(command):
    """A command's exit status and what it prints on stdout."""
    printed = io.StringIO()
    with redirect_stdout(printed), redirect_stderr(io.StringIO()):
        status = main(shlex.split(command))
    return status, printed.getvalue()


def output(command):
    status, text = run(command)
    return {"status": status, "output": csv_lines(text) if "--csv" in command.split() else json_lines(text)}


def json_lines(text):
    """The stable part of each JSON object in the text. A set is one object on many lines."""
    lines = [text] if text.startswith("{\n") else text.splitlines()
    return [stable(json.loads(line)) for line in lines]


def csv_lines(text):
    """The rows as lines, without notes, and with prose masked."""
    header, *rows = csv.reader(io.StringIO(text))
    masked = [
        [PROSE if x and name in _PROSE_KEYS else x for name, x in zip(header, row, strict=True)]
        for row in rows
    ]
    end = -1 if header[-1] == "notes" else None
    lines = io.StringIO()
    csv.writer(lines).writerows(row[:end] for row in (header, *masked))
    return lines.getvalue().splitlines()


def stable(document):
    """A JSON document without what a release may change, and with each ball as one string."""
    if "equations" in document:
        return _paper_verdicts(document)
    if "sets" in document:
        document = document | {"sets": {listing["name"]: listing for listing in document["sets"]}}
    if "demonstrated" in document:
        document = document | {"verdict": _masked(document["verdict"])}
    if "checksum" in document:
        conventions = {
            key: text if key in ("eta0", "eta0_ohms", "speed_of_light") else _masked(text)
            for key, text in document["conventions"].items()
        }
        versions = {"refimpl": _masked(document["versions"]["refimpl"])}
        document = document | {"conventions": conventions, "versions": versions, "checksum": PROSE}
    return _without_prose(document)


def _without_prose(value):
    if isinstance(value, list):
        return [_without_prose(item) for item in value]
    if not isinstance(value, dict):
        return value
    if tuple(value)[:4] == BALL and all(isinstance(value[key], str) for key in BALL):
        return ball_text(*(value[key] for key in BALL))
    # A failure's error is a message; a check's is a number.
    prose = _PROSE_KEYS | ({"error"} if "cause" in value else set())
    return {
        key: _masked(x) if key in prose else _without_prose(x) for key, x in value.items() if key != "notes"
    }


def ball_text(value, radius, status, unit):
    return f"{value} ± {radius} {status} {unit}".rstrip()


def _masked(text):
    if isinstance(text, list):
        return [_masked(item) for item in text[:1]]
    return PROSE if text and isinstance(text, str) else text


def _paper_verdicts(document):
    def by_id(records):
        return {record["id"]: record["verdict"] for record in records}

    return {
        **dict.fromkeys(document),
        "schema": document["schema"],
        "passed": document["passed"],
        "equations": {x["id"]: [x["verdict"], by_id(x["records"])] for x in document["equations"]},
        "text": by_id(document["text"]),
        "lemmas": by_id(document["lemmas"]),
        "tables": [[x["table"], x["passed"]] for x in document["tables"]],
        "cells": [x["verdict"] for x in document["cells"]],
    }


def parameters(function):
    """Each parameter as [name, kind, whether it is required]."""
    return [
        [x.name, x.kind.name, x.default is x.empty and x.kind not in (x.VAR_POSITIONAL, x.VAR_KEYWORD)]
        for x in inspect.signature(function).parameters.values()
    ]


def ancestors(kind):
    """The names of a class and its bases, as far as a user can name them."""
    return [base.__name__ for base in kind.__mro__[:-1] if public_class(base.__name__) is base]


def public_class(name):
    """The class that refimpl exports, or Python has, under this name; otherwise None."""
    found = (getattr(home, name, None) for home in (*MODULES.values(), builtins, collections.abc))
    return next(filter(inspect.isclass, found), None)


def is_a(value, name):
    """A class that is not exported may be renamed."""
    return isinstance(value, public_class(name) or object)


def members(value):
    """The public fields and properties of an object as None, and its methods as their parameters."""
    kind = type(value)
    names = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    names += [name for base in kind.__mro__ if is_ours(base) for name in vars(base)]
    found = {}
    for name in sorted(set(names)):
        if name in _PROTOCOLS:
            found[name] = None
        elif not name.startswith("_"):
            member = getattr(value, name)
            found[name] = parameters(member) if inspect.isroutine(member) else None
    return found


def is_ours(kind):
    return kind.__module__.partition(".")[0] == "refimpl"


def flags(command=commands, path="refimpl", parent=None):
    """By command, each spelling of each option, and each argument by its place.

    "required" lists the spellings of which one must be given.
    """
    context = click.Context(command, parent, **command.context_settings)
    found, places = {}, 0
    for parameter in command.get_params(context):
        is_option = isinstance(parameter, click.Option)
        places += not is_option
        names = [*parameter.opts, *parameter.secondary_opts] if is_option else [f"argument {places}"]
        traits = {
            "switch": is_option and parameter.is_flag,
            "repeats": parameter.multiple or parameter.nargs == -1,
            "required": parameter.required and names,
            "choices": list(getattr(parameter.type, "choices", ())),
        }
        for name in names:
            found[name] = {key: x for key, x in traits.items() if x}
    tree = {path: found}
    for name in command.list_commands(context) if isinstance(command, click.Group) else ():
        tree |= flags(command.get_command(context, name), f"{path} {name}", context)
    return tree


class Values(dict):
    """The values of named expressions, each evaluated when it is first needed."""

    def __init__(self, expressions):
        self.expressions = expressions

    def __missing__(self, name):
        scope = {"refimpl": refimpl, "golden": golden, "series": series, "raised": _raised, "used": _used}
        self[name] = eval(self.expressions[name], scope | {"Decimal": Decimal, "Fraction": Fraction}, self)
        return self[name]


def _raised(function, **keywords):
    try:
        function(**keywords)
    except (refimpl.RefimplError, AssertionError) as error:
        return error
    return None


def _used(outcome):
    """An outcome that has been read, so that its pickle holds whatever it caches."""
    outcome.to_json(), outcome.to_csv()
    return outcome


def view(value):
    """What a program reads from a call's value."""
    if isinstance(value, refimpl.Quantity):
        return {"json": stable(value.to_dict())}
    if not is_ours(type(value)):
        return {"value": json.loads(json.dumps(value))}
    seen = {}
    if isinstance(getattr(value, "inputs", None), Mapping):
        seen["inputs"] = {name: repr(x) for name, x in value.inputs.items()}
    if hasattr(value, "floats"):
        seen["floats"] = {name: repr(x) for name, x in value.floats.items()}
    if hasattr(value, "to_json"):
        seen["json"] = json_lines(value.to_json())
    if hasattr(value, "to_csv"):
        seen["csv"] = csv_lines(value.to_csv())
    return seen


def contents(value, names):
    """Those of an object's named members that are plain data, spelled exactly. Long ones are digested."""
    spelled = {name: _spelled(getattr(value, name)) for name in names if not name.startswith("_")}
    spelled.pop("label", None)  # It is worded for people.
    return {name: x if len(x) < 200 else digest(x) for name, x in spelled.items() if x is not None}


def _spelled(value):
    if isinstance(value, refimpl.Quantity):
        return ball_text(*(value.to_dict()[key] for key in BALL))
    if isinstance(value, enum.Enum | PurePath | str):
        return repr(str(value))
    if value is None or isinstance(value, int | float | Fraction | Decimal):
        return repr(value)
    if is_ours(type(value)) or not isinstance(value, Mapping | tuple | list):
        return None
    items = [_spelled(item) for item in (value.items() if isinstance(value, Mapping) else value)]
    return None if None in items else f"({', '.join(items)})"


def digest(text):
    return "sha256:" + hashlib.sha256(text.encode()).hexdigest()[:16]


def requests(cases):
    """What each case of a set asks, as the set's file stores it."""
    return [
        f"{x['id']} {x['call']} {x['digits']} {x['engine']} " + json.dumps(x["inputs"]).replace('"', "'")
        for x in cases
    ]


def generated(spec):
    """What a spec stands for, without the values."""
    document = golden.generate(spec, "generated.json", workers=1).set.to_dict()
    return {
        "name": document["name"],
        "description": document["description"],
        "eta0": document["conventions"]["eta0"],
        "cases": requests(document["cases"]),
        "failures": requests(document["failures"]),
    }


def shipped(name):
    """A digest of what a shipped set's cases ask, in their order."""
    return digest("\n".join(requests(golden.load(name).to_dict()["cases"])))
