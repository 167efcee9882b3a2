"""The conventions that a set states, and whether they are those of its cases."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from refimpl.model.constants import SPEED_OF_LIGHT, Eta0, read_eta0
from refimpl.model.errors import InputError
from refimpl.model.exact import spell
from refimpl.reference.case import Request

_Z0 = "Quasi-static: 1/(c sqrt(C C_air)). Full-wave: power-current, 2P/|I|^2."
_OF_PAIR = "Two strips: I, V and P are per strip, with V from the lower ground plane to the strip's centre."
_OF_CPW = "CPW: I is the centre strip's, and V is across one slot."
_OF_SLOTLINE = "Slotline: power-voltage, |V|^2/(2P), with V across the slot; I is the current on one sheet."


def conventions_for(eta0: Eta0, requests: Iterable[Request] = ()) -> dict[str, str]:
    return {
        "eta0": eta0.name,
        "eta0_ohms": spell(eta0.factor) + "*pi" * eta0.times_pi,
        "speed_of_light": str(SPEED_OF_LIGHT),
        "inputs": "Exact, in metres and hertz. Left out: no walls, no lid, quasi-static, converged order.",
        "z0": _impedance({_definition(request) for request in requests}),
    }


def misstatements(stated: Mapping[str, str], cases: Sequence[Request]) -> Iterator[str]:
    # Only the definition's name is held to, so that a stored set outlives a change of wording.
    if any(case.call == "slotline" for case in cases) and "power-voltage" not in stated["z0"]:
        yield "the conventions do not give a slotline's z0 as power-voltage"
    try:
        expected = conventions_for(read_eta0(stated["eta0"]))
    except InputError as error:
        yield f"in the conventions, {error}".rstrip(".")
        return
    for key in ("eta0_ohms", "speed_of_light"):
        if stated[key] != expected[key]:
            yield f"the conventions give {key} as {stated[key]}, not {expected[key]}"


def _definition(request: Request) -> str:
    """What must be said of this case's impedances, beyond what holds for one strip."""
    given = dict(request.given)
    if "freq" not in given or "gap" not in given:
        return ""
    return {"cpw": _OF_CPW, "slotline": _OF_SLOTLINE}.get(request.call, _OF_PAIR)


def _impedance(definitions: set[str]) -> str:
    if definitions == {_OF_SLOTLINE}:
        return _OF_SLOTLINE
    return " ".join([_Z0, *(x for x in (_OF_PAIR, _OF_CPW, _OF_SLOTLINE) if x in definitions)])
