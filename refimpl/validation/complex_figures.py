"""What a leak, or loss to all orders, changes for a figure that is written with an imaginary part."""

import math
from fractions import Fraction

from refimpl.model.keys import MODES, PAIR_KEYS, RLGC, split_entry, split_mode
from refimpl.model.quantity import Enclosure, Quantity
from refimpl.validation.cells import Figure
from refimpl.validation.criteria import Criteria
from refimpl.validation.derived import product
from refimpl.validation.reference import Reference, follows_definition
from refimpl.validation.units import DECIBELS_PER_NEPER
from refimpl.validation.wording import share

# Dielectrics and metal of low loss add less than this share of the real part to the imaginary one.
_MAX_IMAGINARY = Fraction(1, 10)


def real_part(name: str, figure: Figure, truth: Quantity, reference: Reference) -> Quantity:
    """A complex eps_eff is the square of n − jα/k0, and so its real part is less than n²."""
    stem, mode = split_mode(name)
    if stem != "eps_eff" or not figure.imaginary or not reference.is_complex(name):
        return truth
    slope = _slope(reference, mode)
    less = product(Fraction(1), [(truth, 1), (slope, 2)], reference.digits, "")
    ball = Enclosure(
        Fraction(truth.decimal) - Fraction(less.decimal),
        Fraction(truth.decimal_radius) + Fraction(less.decimal_radius),
    )
    return Quantity.rounded(ball, reference.digits, less.status, truth.unit)


def imaginary_share(name: str, reference: Reference, impedance: str) -> Fraction | None:
    """The size of a result's imaginary part, over its real part. None if that is not known."""
    if not reference.is_rlgc and (reference.thin or not reference.is_complex(name)):
        return Fraction(0)
    stem, mode = split_mode(PAIR_KEYS[name].source if name in PAIR_KEYS else name)
    if "z0" + mode not in reference.quantities:
        return None
    if stem in ("n", "beta", "eps_eff"):
        slope = Fraction(_slope(reference, mode).decimal)
        return slope if stem != "eps_eff" else None if slope == 1 else abs(2 * slope / (1 - slope**2))
    if reference.is_rlgc:
        return Fraction(0)
    found, definition = reference.quantities, impedance if follows_definition(name) else stem[3:]
    if stem.startswith("z0") and reference.impedance_scale(mode, definition) is not None:
        return abs(Fraction(found["z0_imag" + mode].decimal) / Fraction(found["z0" + mode].decimal))
    return None


def impedance_flaw(name: str, figure: Figure, reference: Reference, criteria: Criteria) -> str | None:
    """With loss to all orders, the imaginary part is held to the tolerance too. None where it is not.

    That part tells how the loss is shared between R and G, and so its sign counts.
    """
    source, factor = (PAIR_KEYS[name].source, PAIR_KEYS[name].factor) if name in PAIR_KEYS else (name, 1)
    stem, mode = split_mode(source)
    truth = reference.quantities.get("z0_imag" + mode)
    if truth is None or stem not in ("z0", "z0_pi", "z0_pv", "z0_vi"):
        return None
    is_lossy = reference.is_guided and truth.decimal_radius and not reference.radiates(name)
    scale = reference.impedance_scale(mode, stem[3:] or criteria.impedance)
    if not (reference.is_rlgc or is_lossy) or scale is None:
        return None
    factor *= math.prod(Fraction(x.decimal) ** power for x, power in scale)
    size = factor * Fraction(reference.quantities["z0" + mode].decimal)
    miss = abs(figure.imaginary - factor * Fraction(truth.decimal))
    doubt = factor * Fraction(truth.decimal_radius) + (0 if criteria.exact else figure.rounding)
    if not figure.imaginary or miss - doubt <= criteria.tolerance * size:
        return ""
    return (
        f"its imaginary part is {float(figure.imaginary):.4g} ohm and not {float(factor * truth):.4g}, which "
        f"is off by {share(miss / size)} of the real part"
    )


def neglected_in_l_and_c(name: str, reference: Reference, impedance: str) -> Fraction:
    """Where only the real part of the impedance is known: the share by which that may move L and C."""
    stem, mode = split_mode(split_entry(name)[0])
    if not (reference.is_guided and stem.startswith(("inductance", "capacitance"))):
        return Fraction(0)
    found, shares = reference.quantities, [Fraction(0)]
    for ending in [mode] if mode else ["", *MODES]:
        is_whole = stem in RLGC and reference.impedance_scale(ending, impedance) is not None
        if "z0_imag" + ending in found and not is_whole:
            turn = abs(Fraction(found["z0_imag" + ending].decimal) / Fraction(found["z0" + ending].decimal))
            shares.append(turn * (turn + Fraction(_slope(reference, ending).decimal)))
    return max(shares)


def is_far_from(name: str, figure: Figure, expected: Fraction, reference: Reference) -> bool:
    """Whether it has an imaginary part that is not about this share. Its sign is the solver's convention.

    A passive network's impedance has at most the share α/β, which a leaky mode's may exceed.
    """
    stem, mode = split_mode(PAIR_KEYS[name].source if name in PAIR_KEYS else name)
    is_cut = expected and stem.startswith("z0") and reference.radiates(name)
    least = min(expected, Fraction(_slope(reference, mode).decimal)) if is_cut else expected
    low, high = (abs(figure.value) * x for x in (least - _MAX_IMAGINARY, expected + _MAX_IMAGINARY))
    return bool(figure.imaginary) and not low <= abs(figure.imaginary) <= high


def _slope(reference: Reference, mode: str) -> Quantity:
    """α/β. Where loss is to first order, only the radiation counts."""
    loss = "attenuation" if reference.is_rlgc or reference.is_guided else "attenuation_radiation"
    parts = [(reference.quantities[loss + mode], 1), (reference.quantities["beta" + mode], -1)]
    return product(1 / DECIBELS_PER_NEPER, parts, reference.digits, "")
