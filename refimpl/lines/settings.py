"""The options that say how to solve a line, whatever the line."""

from dataclasses import dataclass
from itertools import product
from typing import Literal, TypeAlias, get_args

from refimpl.model.accuracy import DEFAULT_DIGITS, MAX_DIGITS
from refimpl.model.constants import Eta0, read_eta0
from refimpl.model.errors import InputError
from refimpl.model.exact import quoted, whole_number
from refimpl.model.sweep import check_grid, check_points, is_sweep, listed, read_values
from refimpl.model.units import Reading, Written, read_plain

Engine: TypeAlias = Literal["arb", "mpmath"]

MAX_ORDER = 201


@dataclass(frozen=True)
class Settings:
    digits: int
    order: int | None
    engine: Engine
    eta0: Eta0


def read_settings(digits: object, order: object, engine: Engine, eta0: object) -> list[Settings]:
    """Every combination of the values given."""
    if engine not in get_args(Engine):
        raise InputError(f"engine must be arb or mpmath, not {quoted(engine)}.")
    digits = DEFAULT_DIGITS if digits is None else digits
    all_digits = [
        whole_number(x.value, "digits", 1, MAX_DIGITS) for x in read_values(digits, "digits", read_plain)
    ]
    orders = [_odd_order(x) for x in read_values(order, "order", _read_order)]
    conventions = _read_conventions(eta0)
    check_grid([all_digits, orders, conventions])
    return [Settings(n, k, engine, eta) for n, k, eta in product(all_digits, orders, conventions)]


def _read_order(value: object, name: str) -> Reading:
    return Reading(None, Written.AS_NUMBER) if value is None else read_plain(value, name)


def _odd_order(reading: Reading) -> int | None:
    if reading.value is None:
        return None
    order = whole_number(reading.value, "order", 1, MAX_ORDER)
    if order % 2 == 0:
        raise InputError(f"order is K = 2L + 1, so it must be odd, not {order}.")
    return order


def _read_conventions(eta0: object) -> list[Eta0]:
    conventions: list[Eta0] = []
    for item in listed(eta0, "eta0"):
        values = [x.value for x in read_values(item, "eta0", read_plain)] if is_sweep(item) else [item]
        conventions += map(read_eta0, values)
        check_points(len(conventions))
    return conventions
