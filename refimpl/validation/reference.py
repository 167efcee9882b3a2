"""One line's reference, and which of its values each of a user's results is held against."""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from refimpl.model.keys import KEYS, PAIR_KEYS, split_mode
from refimpl.model.quantity import Enclosure, Quantity


class Reference(NamedTuple):
    """With no quantities, `failure` says why: the line was `refused`, or else its digits were not reached.

    `leak` says what becomes of a mode that is not bound. Any quantities beside it are quasi-static.
    So are those of thick metal at a frequency, and then `thin` holds the same line with no thickness: its
    static values and its full-wave ones.
    """

    quantities: Mapping[str, Quantity]
    digits: int
    notes: tuple[str, ...] = ()
    failure: str = ""
    refused: bool = False
    leak: str = ""
    thin: "tuple[Reference, Reference] | None" = None

    @property
    def stands_in(self) -> bool:
        """Whether these are static values, for a line at a frequency."""
        return bool(self.quantities and (self.leak or self.thin))

    def quantity(self, name: str, impedance: str) -> Quantity | None:
        """What a user's `name` is held against, if this kind of solution has it."""
        found = self.quantities
        stem, mode = split_mode(PAIR_KEYS[name].source if name in PAIR_KEYS else name)
        if "z0_pi" + mode not in found:
            # The definitions of impedance agree in the quasi-static limit.
            return found.get("z0" + mode if stem in ("z0_pi", "z0_pv", "z0_vi") else name)
        chosen, usual = found[f"z0_{impedance}{mode}"], found["z0" + mode]
        if not follows_definition(name) or chosen == usual:
            return found.get(name)
        if name == "z0" + mode:
            return chosen
        parts = (found[name], chosen, usual)
        a, b, c = (Fraction(part.decimal) for part in parts)
        spread = 2 * sum(Fraction(part.decimal_radius) / Fraction(part.decimal) for part in parts)
        ball = Enclosure(a * b / c, a * b / c * spread)
        return Quantity.rounded(ball, self.digits, chosen.status, found[name].unit)

    def expects(self, name: str) -> bool:
        """Whether a solver owes this result. Where a static line stands in, it owes those of a frequency."""
        if not (self.leak or self.thin):
            return name in self.quantities
        at_frequency = name in PAIR_KEYS or KEYS[split_mode(name)[0]].needs != "static"
        return at_frequency and self.quantity(name, "pi") is not None


def follows_definition(name: str) -> bool:
    """Whether this result is an impedance whose name does not say which definition it has."""
    return name in PAIR_KEYS or split_mode(name)[0] in ("z0", "z0_over_eta0")
