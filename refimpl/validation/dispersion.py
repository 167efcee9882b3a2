"""Whether a model without dispersion can judge a line at a frequency: its thin twin tells."""

from fractions import Fraction

from refimpl.model.keys import KEYS, MODES, PAIR_KEYS, RLGC_KEYS, split_mode
from refimpl.validation.criteria import Criteria
from refimpl.validation.entries import is_entry
from refimpl.validation.reference import Reference
from refimpl.validation.wording import share

_SHARE_OF_TOLERANCE = Fraction(1, 3)


def dispersion_of(name: str, reference: Reference, impedance: str) -> Fraction | None:
    """How far the thin line's static result is from its full-wave one, and what the metal may add to that.

    None if that is not known.
    """
    if reference.thin is None:
        return reference.inner_dispersion or None
    static, wave = reference.thin
    if is_entry(name):
        modes = MODES if "z_diff" in reference.quantities else ("",)
        each = [dispersion_of("capacitance" + mode, reference, impedance) for mode in modes]
        return None if None in each else max(x or Fraction(0) for x in each)

    def deviation(key: str) -> Fraction | None:
        model, truth = static.quantity(key, impedance), wave.quantity(key, impedance)
        if model is None or truth is None or not truth.decimal:
            return None
        return abs(Fraction(model.decimal) / Fraction(truth.decimal) - 1)

    stem, mode = split_mode(PAIR_KEYS[name].source if name in PAIR_KEYS else name)
    n, eps_eff, z0 = (deviation(key + mode) for key in ("n", "eps_eff", "z0"))
    if n is None or eps_eff is None or z0 is None:
        return None
    own = deviation(name)
    # A thin full-wave line has no conductor loss, and no capacitance or inductance of its own, to compare.
    is_lacking = own is None or (stem in KEYS and KEYS[stem].needs == "static")
    lacks_part = is_lacking or (stem == "attenuation" and "resistance" + mode in reference.quantities)
    # An impedance may dip and come back through its static value, but n only rises.
    return max(own or n, n, eps_eff + z0 if lacks_part else n) + reference.inner_dispersion


def is_negligible(twin: Reference, criteria: Criteria) -> bool:
    """Whether the line is bound, and has little dispersion in any result of the RLGC model."""
    modes = MODES if twin.thin and "z_diff" in twin.thin[1].quantities else ("",)
    names = (name + mode for name in RLGC_KEYS if name != "z0_imag" for mode in modes)
    return not twin.leak and not any(
        dispersion_objection(dispersion_of(name, twin, criteria.impedance), twin, criteria) for name in names
    )


def dispersion_objection(dispersion: Fraction | None, reference: Reference, criteria: Criteria) -> str:
    """Why the static value cannot judge a result with this dispersion, if it cannot."""
    if reference.thin is None and dispersion is None:
        return ""
    cause = "the RLGC model is quasi-TEM" if reference.is_rlgc else "the metal is thick"
    if dispersion is None:
        failure = "".join([x.failure.removesuffix(".") for x in reference.thin or () if x.failure][:1])
        return f"{cause}, and the thin line's dispersion is unknown, as {failure}"
    if dispersion > criteria.tolerance * _SHARE_OF_TOLERANCE:
        return f"{cause}, and dispersion of up to {share(dispersion)} is over a third of the tolerance"
    return ""
