"""Matrix entries from a line's modes, and modes and single signals' results from a section's matrices."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from refimpl.model.constants import SPEED_OF_LIGHT
from refimpl.model.keys import KEYS, MODES, split_entry, split_mode
from refimpl.model.matrices import MATRICES, Lookup, entry_name
from refimpl.model.quantity import Quantity, bits_for
from refimpl.validation.entries import OF_ONE_SIGNAL, unit_of_entry

if TYPE_CHECKING:
    from flint import arb

_Formula = Callable[..., "arb"]

# From two matrices' diagonal entries.
_OF_A_SIGNAL: dict[str, tuple[tuple[str, str], _Formula]] = {
    "z0": (("inductance", "capacitance"), lambda a, b: (a / b).sqrt()),
    "eps_eff": (("c_over_eps0", "c_air_over_eps0"), lambda a, b: a / b),
    "velocity": (("c_over_eps0", "c_air_over_eps0"), lambda a, b: SPEED_OF_LIGHT * (b / a).sqrt()),
    "delay": (("c_over_eps0", "c_air_over_eps0"), lambda a, b: (a / b).sqrt() / SPEED_OF_LIGHT),
}
# From the same two of one mode.
_OF_A_MODE = {name: _OF_A_SIGNAL[name] for name in ("z0", "eps_eff")} | {
    "n": (("c_over_eps0", "c_air_over_eps0"), lambda a, b: (a / b).sqrt())
}


def entry_value(name: str, lookup: Lookup, digits: int) -> Quantity | None:
    """An entry that the line's own results lack."""
    (stem, indices), unit = split_entry(name), unit_of_entry(name) or ""
    if stem in OF_ONE_SIGNAL:
        matrices, formula = _OF_A_SIGNAL[OF_ONE_SIGNAL[stem]]
        return _computed(formula, [lookup(entry_name(x, *indices * 2)) for x in matrices], digits, unit)
    if set(indices) == {1} and (single := lookup(stem)) is not None:
        return single
    if stem not in MATRICES or max(indices) > 2:
        return None
    sign = 1 if indices[0] == indices[1] else -1
    return _computed(
        lambda even, odd: (even + sign * odd) / 2, [lookup(stem + x) for x in MODES], digits, unit
    )


def mode_value(name: str, lookup: Lookup, digits: int) -> Quantity | None:
    """An even or odd mode's result, of a section that `is_equal_pair`."""
    stem, mode = split_mode(name)
    if stem in _OF_A_MODE:
        matrices, formula = _OF_A_MODE[stem]
        return _computed(
            formula, [mode_value(x + mode, lookup, digits) for x in matrices], digits, KEYS[stem].unit
        )
    if stem not in MATRICES:
        return None
    sign = 1 if mode == "_even" else -1
    parts = [lookup(entry_name(stem, *indices)) for indices in ((1, 1), (2, 2), (1, 2))]
    return _computed(lambda a, b, mutual: a.union(b) + sign * mutual, parts, digits, KEYS[stem].unit)


def is_equal_pair(lookup: Lookup, matrices: Sequence[str] = ("capacitance", "inductance")) -> bool:
    """Whether a section has two signals whose diagonal entries agree, as even and odd modes need."""
    pairs = [(lookup(f"{x}_1_1"), lookup(f"{x}_2_2")) for x in matrices]
    is_equal = all(
        first is not None and second is not None and first.overlaps(second) for first, second in pairs
    )
    return is_equal and lookup("capacitance_3_3") is None


def ball_of(x: Quantity) -> "arb":
    from refimpl.engine.balls import ball, plus_or_minus

    return ball(Fraction(x.decimal)) + plus_or_minus(ball(Fraction(x.decimal_radius)))


def _computed(formula: _Formula, parts: Sequence[Quantity | None], digits: int, unit: str) -> Quantity | None:
    from refimpl.engine.balls import enclosure, precision

    known = [x for x in parts if x is not None]
    if len(known) < len(parts):
        return None
    with precision(bits_for(digits + 20)):
        found = enclosure(formula(*map(ball_of, known)))
    is_proved = all(x.status == "proved" for x in known)
    return Quantity.rounded(found, digits, "proved" if is_proved else "estimated", unit)
