"""The paper's δ: how far a model's n, Z or nZ lies from the true one, as a share of the true one."""

from collections.abc import Mapping
from fractions import Fraction

from refimpl.lines.limits import check_paper_range
from refimpl.lines.methods import check_limits
from refimpl.lines.request import Request
from refimpl.model.errors import InputError
from refimpl.model.quantity import Enclosure

MAX_SEARCH_DIGITS = 30
_KEYS = {"n": ("n",), "z0": ("z0",), "nz": ("n", "z0")}


def check_paper_search(request: Request, name: str, most_digits: int = MAX_SEARCH_DIGITS) -> None:
    """What every search on the paper's line refuses."""
    if request["engine"] != "arb":
        raise InputError(f"only the arb engine searches for {name}: leave out --engine.")
    if request["digits"] > most_digits:
        raise InputError(
            f"digits is {request['digits']}, past the limit of {most_digits} for {name}: ask for --digits "
            f"{most_digits}."
        )
    check_paper_range(request, name)
    check_limits(request)


def deviation(model: Mapping[str, Enclosure], truth: Mapping[str, Enclosure], compared: str) -> Enclosure:
    """model/truth − 1, with its sign. The values are positive, so the ends of their balls bound the ratio."""
    low = high = Fraction(1)
    for key in _KEYS[compared]:
        (a, a_radius), (b, b_radius) = model[key], truth[key]
        low, high = low * (a - a_radius) / (b + b_radius), high * (a + a_radius) / (b - b_radius)
    return Enclosure((low + high) / 2 - 1, (high - low) / 2)
