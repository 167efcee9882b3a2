"""Judging a stored case: by itself, and against the same case computed again."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Literal, NamedTuple, TypeAlias

from refimpl.model.errors import InputError
from refimpl.model.keys import KEYS, is_loss, split_mode
from refimpl.model.matrices import scale_of, whole_diagonal
from refimpl.model.quantity import Quantity
from refimpl.reference.calls import CALLS, is_meshed, provable
from refimpl.reference.case import Case, case_id
from refimpl.reference.inputs import FILLED_IN
from refimpl.results.words import counted

_LAST_KEY_OF_FORMAT_1 = "attenuation"

Verdict: TypeAlias = Literal["agrees", "disagrees", "not checked"]


class Objection(NamedTuple):
    verdict: Verdict
    reason: str


def inconsistencies(case: Case, eta0: str) -> Iterator[str]:
    """What is wrong with a case whatever its true values are. This solves nothing."""
    given, results = dict(case.given), case.results
    if case.id != case_id(case.call, given):
        yield "its id is not that of its inputs"
    if (
        case.call in CALLS
        and "eta0" in CALLS[case.call].inputs
        and given.get("eta0", FILLED_IN["eta0"]) != eta0
    ):
        yield f"its eta0 is not the set's, {eta0}"
    for key, x in results.items():
        scale, (stem, mode) = scale_of(key, results.get) or x, split_mode(key)
        # Where loss is to all orders, the digits of an imaginary part count against the real part.
        if stem == "z0_imag" and is_meshed(given):
            scale = results.get("z0" + mode, x)
        size = abs(Fraction(scale.decimal))
        # So those of a full-wave matrix do against R + jωL or G + jωC.
        is_full_wave = x.status == "estimated" and "quasi_static" not in given
        if is_full_wave and (whole := whole_diagonal(key, results, case.floats.get("freq", 0))):
            size = Fraction(math.prod(map(math.sqrt, whole)))
        if Fraction(x.decimal_radius) * 10**case.digits > size:
            yield f"{key} has fewer than the {case.digits} digits claimed"
    proved = [key for key, x in results.items() if x.status == "proved"]
    if proved and (overstated := _unprovable(case, proved)):
        yield f"{overstated[0]} is labelled proved, but the {case.engine} engine only estimates it"


def objections(stored: Case, fresh: Case, same_versions: bool) -> Iterator[Objection]:
    """`same_versions` says that this very release made the set, so that it should come out the same."""
    if (stored.modes is None) != (fresh.modes is None):
        yield Objection("disagrees", f"it does not hold what {stored.call} gives")
        return
    for symmetry in sorted({mode.symmetry for case in (stored, fresh) for mode in case.modes or ()}):
        have, found = (sum(x.symmetry == symmetry for x in case.modes or ()) for case in (stored, fresh))
        if have != found:
            yield Objection(
                "disagrees", f"it has {counted(have, f'{symmetry} mode')}, but the box has {found}"
            )
            return
    ours, theirs = _values(stored), _values(fresh)
    yield from (
        Objection("disagrees", f"{key} is missing") for key in theirs if key not in ours and _is_owed(key)
    )
    same_engine = stored.engine == fresh.engine
    # A mesh's trial fields are found in floating point, so its radii may vary from machine to machine.
    is_spectral = not is_meshed(dict(stored.given))
    repeatable = same_versions and same_engine and is_spectral and stored.digits == fresh.digits
    for key, x in ours.items():
        if key not in theirs:
            yield Objection("disagrees" if same_versions else "not checked", f"no {key} was computed")
        elif x.unit != theirs[key].unit:
            yield Objection("disagrees", f"{key} is in {theirs[key].unit or 'no unit'}, not {x.unit!r}")
        elif x.status == "proved" != theirs[key].status and (same_engine or _unprovable(stored, [key]) != []):
            yield Objection("disagrees", f"{key} is labelled proved, but is only estimated")
        elif objection := _against(key, x, theirs[key], repeatable, _must_nest(stored, key)):
            yield objection


def _is_owed(key: str) -> bool:
    """Every set has the results that format 1 began with. It may lack later ones, whatever its version."""
    stem, names = split_mode(key)[0], list(KEYS)
    return stem not in names[names.index(_LAST_KEY_OF_FORMAT_1) + 1 :]


def _must_nest(case: Case, key: str) -> bool:
    """Lemma 9 needs three guard digits. A mesh's first-order losses and search for a size have one."""
    given = dict(case.given)
    return not is_meshed(given) or "rlgc" in given or not ("z0" in given or is_loss(key))


def _against(
    key: str, stored: Quantity, fresh: Quantity, repeatable: bool, must_nest: bool
) -> Objection | None:
    both = f"{key} is stored as {_ball(stored)}, but is {_ball(fresh)}"
    if not must_nest and stored.overlaps(fresh) and not stored.contains(fresh):
        return Objection("not checked", f"{both}, and these overlap, which neither proves nor refutes it")
    if abs(Fraction(stored.decimal) - Fraction(fresh.decimal)) > _reach(stored) + _reach(fresh):
        return Objection("disagrees", both)
    if stored.contains(fresh):
        return None
    if repeatable:
        return Objection("disagrees", both)
    return Objection("not checked", f"{both}, and the engine has no more digits to tell them apart")


def _reach(x: Quantity) -> Fraction:
    """How far the answer can be from the value.

    A radius includes a fifth of the last place as a margin (Lemma 9). Holding a ball to that
    shows up a last digit changed by one, which often leaves the answer just inside.
    """
    radius = Fraction(x.decimal_radius)
    if not (radius and x.decimal):
        return radius
    return radius - Fraction(10) ** int(x.decimal.as_tuple().exponent) / 5


def _values(case: Case) -> dict[str, Quantity]:
    """Modes are numbered within each symmetry: an even and an odd one may be too close to order."""
    values = dict(case.quantities)
    for symmetry in dict.fromkeys(mode.symmetry for mode in case.modes or ()):
        for number, mode in enumerate((x for x in case.modes or () if x.symmetry == symmetry), 1):
            values[f"gamma_squared of {symmetry} mode {number}"] = mode.gamma_squared
            values[f"gamma_squared_imag of {symmetry} mode {number}"] = mode.gamma_squared_imag
    return values


def _unprovable(case: Case, keys: Iterable[str]) -> list[str] | None:
    """Those that the case's own engine only estimates, or None if this release cannot say."""
    try:
        can_prove = provable(case.call, case.inputs, case.digits, case.engine)
    except InputError:
        return None
    return [key for key in keys if not can_prove(key)]


def _ball(x: Quantity) -> str:
    return f"{x.value_text} ± {x.radius_text}"
