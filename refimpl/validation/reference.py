"""One line's reference, and which of its values each of a user's results is held against."""

from collections.abc import Mapping
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from refimpl.model.keys import KEYS, PAIR_KEYS, RLGC, is_loss, split_entry, split_mode
from refimpl.model.matrices import stored_name
from refimpl.model.quantity import Quantity
from refimpl.validation.derived import FORMULAS, product
from refimpl.validation.entries import is_entry
from refimpl.validation.matrix_values import entry_value, is_equal_pair, mode_value
from refimpl.validation.model_choice import is_in_rlgc


class Reference(NamedTuple):
    """With no quantities, `failure` says why: the line was `refused`, its leaky mode is `unsound`, or else
    its digits were not reached.

    `leak` says what becomes of a mode that is not bound. `is_guided` marks the full-wave solution on a mesh.
    If the static line or the RLGC model was chosen in its place, `thin` holds the same line with no
    thickness: its static values and its full-wave ones. That line lacks the `inner_dispersion`, which the
    field inside the metal may cause.
    """

    quantities: Mapping[str, Quantity]
    digits: int
    notes: tuple[str, ...] = ()
    failure: str = ""
    refused: bool = False
    unsound: bool = False
    leak: str = ""
    thin: "tuple[Reference, Reference] | None" = None
    is_rlgc: bool = False
    is_guided: bool = False
    is_interpolated: bool = False
    inner_dispersion: Fraction = Fraction(0)

    @property
    def is_leaky(self) -> bool:
        """Whether these are the values of a mode that leaks."""
        return bool(self.quantities and self.leak and not self.thin)

    def radiates(self, name: str) -> bool:
        """Whether this result's mode does. Of a pair's two modes, one may be bound."""
        radiation = (self.thin[1] if self.thin else self).quantities.get(
            "attenuation_radiation" + _mode_of(name)
        )
        # On a mesh, a mode that both leaks and is lossy has only its total attenuation.
        return self.is_guided and bool(self.leak) if radiation is None else bool(radiation.decimal)

    def is_complex(self, name: str) -> bool:
        """Whether this result's mode has a loss that is part of its field."""
        is_lossy = self.is_guided and "attenuation" + _mode_of(name) in self.quantities
        return is_lossy or self.is_rlgc or self.radiates(name)

    def quantity(self, name: str, impedance: str) -> Quantity | None:
        """What a user's `name` is held against, if this kind of solution has it."""
        found = self.quantities
        if self.is_rlgc and not is_in_rlgc(name):
            return None
        if is_entry(name):
            own = found.get(stored_name(name))
            if own is not None and self.is_guided and impedance != "pi" and len(split_entry(name)[1]) == 2:
                # A section has no path along which to take a voltage.
                return None
            lookup = partial(self.quantity, impedance=impedance)
            return entry_value(name, lookup, self.digits) if own is None else own
        is_modal = split_mode(name)[1] and not (self.is_rlgc or self.is_guided) and is_equal_pair(found.get)
        if is_modal and (modal := mode_value(name, found.get, self.digits)) is not None:
            return modal
        stem, mode = split_mode(PAIR_KEYS[name].source if name in PAIR_KEYS else name)
        if self.is_guided and stem in RLGC:
            in_circuit = self._in_circuit(stem, mode, impedance)
            if in_circuit is not None or is_loss(name):
                return in_circuit
        if stem in FORMULAS and (name not in found or self.is_guided):
            factor, powers = FORMULAS[stem]
            parts = [(self.quantity(key + mode, impedance), power) for key, power in powers.items()]
            known = [(part, power) for part, power in parts if part is not None]
            return product(factor, known, self.digits, KEYS[stem].unit) if known == parts else None
        if "z0_pi" + mode not in found and not self.is_guided:
            # The definitions of impedance agree in the quasi-static limit.
            return found.get("z0" + mode if stem in ("z0_pi", "z0_pv", "z0_vi") else name)
        chosen, usual = found.get(f"z0_{impedance}{mode}"), found.get("z0" + mode)
        if not follows_definition(name) or chosen == usual:
            return found.get(name)
        if chosen is None or usual is None:
            return None
        if name == "z0" + mode:
            return chosen
        return product(
            Fraction(1), [(found[name], 1), (chosen, 1), (usual, -1)], self.digits, found[name].unit
        )

    def impedance_scale(self, mode: str, impedance: str) -> list[tuple[Quantity, int]] | None:
        """The factors that turn the complex z0 into this impedance. None if its angle is another.

        A bound mode's power-current and power-voltage impedances both have the angle of its power.
        """
        chosen, usual = (self.quantities.get(x + mode) for x in (f"z0_{impedance}", "z0"))
        if self.is_rlgc or chosen == usual:
            return []
        if chosen is None or usual is None or impedance == "vi" or self.radiates("z0" + mode):
            return None
        return [(chosen, 1), (usual, -1)]

    def _in_circuit(self, stem: str, mode: str, impedance: str) -> Quantity | None:
        """R and L grow with the impedance that defines them, and G and C fall."""
        own, scale = self.quantities.get(stem + mode), self.impedance_scale(mode, impedance)
        if own is None or scale is None:
            return None
        sign = 1 if stem in RLGC[:2] else -1
        parts = [(own, 1), *((x, sign * power) for x, power in scale)]
        return product(Fraction(1), parts, self.digits, own.unit) if scale else own

    def expects(self, name: str) -> bool:
        """Whether a solver owes this result. Where a static line stands in, it owes those of a frequency."""
        if "capacitance_1_1" in self.quantities or self.is_rlgc:
            return self.quantity(name, "pi") is not None
        if is_entry(name):
            return "z_diff" in self.quantities and self.quantity(name, "pi") is not None
        needs = "" if name in PAIR_KEYS else KEYS[split_mode(name)[0]].needs
        if self.is_guided and split_mode(name)[0] in ("inductance", "capacitance", "tan_delta_eff"):
            # A table may have columns for them that only its static rows fill.
            return False
        if not (self.thin or needs == "judged"):
            return name in self.quantities
        return needs != "static" and self.quantity(name, "pi") is not None


def _mode_of(name: str) -> str:
    return split_mode(PAIR_KEYS[name].source if name in PAIR_KEYS else name)[1]


def follows_definition(name: str) -> bool:
    """Whether this result is an impedance whose name does not say which definition it has."""
    return name in PAIR_KEYS or split_mode(name)[0] in ("z0", "z0_over_eta0")


def is_radiation(name: str) -> bool:
    return split_mode(name)[0] == "attenuation_radiation"
