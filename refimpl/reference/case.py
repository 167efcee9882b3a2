"""One case of a set: what is asked, and what came of it."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from types import MappingProxyType
from typing import Any

from refimpl.model.errors import InputError
from refimpl.model.exact import Number, brief, exact, exact_share, quoted
from refimpl.model.quantity import Quantity
from refimpl.reference.calls import CALLS
from refimpl.reference.inputs import FILLED_IN, Stored, exact_value, shown
from refimpl.reference.text import advice, printable
from refimpl.results.modes import Mode
from refimpl.results.tables import Table

_ID_LENGTH = 16
_LARGEST_SHOWN = Fraction(10**300)


def digest(document: object) -> str:
    """SHA-256 of JSON in one fixed spelling, so that the layout of a file does not count."""
    return hashlib.sha256(json.dumps(document, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def case_id(call: str, given: Mapping[str, Stored]) -> str:
    return f"{call}-{digest(dict(given))[:_ID_LENGTH]}"


@dataclass(frozen=True, kw_only=True, repr=False)
class Query:
    """A call to make. `given` holds its inputs as a set stores them."""

    id: str
    call: str
    given: tuple[tuple[str, Stored], ...]
    digits: int
    engine: str

    @property
    def inputs(self) -> Mapping[str, Any]:
        """The call's keywords, exact and in SI units. Those that have their defaults are left out."""
        return MappingProxyType({name: exact_value(name, stored) for name, stored in self.given})

    @property
    def floats(self) -> Mapping[str, float]:
        """The numeric inputs in SI units, with `inf` for no walls, lid or floor, and 0 for no frequency."""
        numbers = {name: exact_value(name, stored) for name, stored in self.with_defaults().items()}
        return MappingProxyType(
            {name: float(x) for name, x in numbers.items() if isinstance(x, Fraction) or x == "inf"}
        )

    @property
    def label(self) -> str:
        """The inputs, for people."""
        return printable(", ".join(f"{name} {shown(name, stored)}" for name, stored in self.given))

    def with_defaults(self) -> dict[str, Stored]:
        given = dict(self.given)
        names = CALLS[self.call].inputs if self.call in CALLS else ()
        return {name: FILLED_IN.get(name, "") for name in names if name in given or name in FILLED_IN} | given

    def asked(self) -> dict[str, Any]:
        """The fields of the request alone, as keywords for what comes of it."""
        return {name: getattr(self, name) for name in Query.__dataclass_fields__}

    def __repr__(self) -> str:
        return f"{printable(self.id)} ({self.label})"


@dataclass(frozen=True, kw_only=True, repr=False)
class Failure(Query):
    """A case with no values.

    `cause` is "input" if it is impossible, leaks or is past a limit, else "accuracy".
    """

    cause: str
    error: str

    def __repr__(self) -> str:
        return f"{super().__repr__()}: {printable(self.error)}"


@dataclass(frozen=True, kw_only=True, repr=False)
class Case(Query):
    """Reference values by name, as `case["z0"]` or `case.results`. A case of `modes` has those instead."""

    quantities: tuple[tuple[str, Quantity], ...] = ()
    modes: tuple[Mode, ...] | None = None
    notes: tuple[str, ...] = ()

    @property
    def results(self) -> Mapping[str, Quantity]:
        """Every value. The modes give `gamma_squared_1`, `gamma_squared_imag_1` and so on."""
        parts = {
            f"{part}_{number}": getattr(mode, part)
            for number, mode in enumerate(self.modes or (), 1)
            for part in ("gamma_squared", "gamma_squared_imag")
        }
        return MappingProxyType(dict(self.quantities) | parts)

    def check(self, *, tolerance: Number, **found: Number) -> None:
        """Raise AssertionError unless each value `found` is within a relative `tolerance` of the reference.

        The tolerance is 0.001 or "0.1%". The reference's radius is allowed too. NaN and None never pass.
        """
        __tracebackhide__ = True
        allowed, results = _read_tolerance(tolerance), self.results
        if not found:
            raise InputError("give at least one value to check, such as z0=50.1.")
        for key in found:
            if key not in results:
                raise InputError(f"the case has no result {quoted(key)}: {advice(key, results)}")
        misses = [miss for key, value in found.items() if (miss := _miss(key, value, results[key], allowed))]
        if misses:
            raise AssertionError(f"{self!r}: {'; '.join(misses)}")

    def table(self) -> Table:
        rows = [
            (key, x.value_text, x.radius_text, printable(x.unit), x.status) for key, x in self.results.items()
        ]
        return Table(repr(self), ("quantity", "value", "error bound", "unit", "status"), rows)

    def __getitem__(self, key: str) -> Quantity:
        return self.results[key]


def _read_tolerance(tolerance: Number) -> Fraction:
    allowed = exact_share(tolerance, "tolerance")
    if allowed < 0:
        raise InputError("tolerance must not be negative.")
    return allowed


def _miss(key: str, value: object, reference: Quantity, allowed: Fraction) -> str | None:
    truth = Fraction(reference.decimal)
    try:
        number = Fraction(value.decimal) if isinstance(value, Quantity) else exact(value, key)
    except InputError:
        return f"{key} is {quoted(value)}, not a finite real number near {reference}"
    error = abs(number - truth)
    if error <= allowed * abs(truth) + Fraction(reference.decimal_radius):
        return None
    size = f": a relative error of {float(min(error / abs(truth), _LARGEST_SHOWN)):.2g}" if truth else ""
    return f"{key} is {value}, not {reference}{size}, with a tolerance of {brief(allowed)}"
