"""One planar line, read from a user's options."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Any, cast

from refimpl.lines.case import finite, read_frequencies
from refimpl.lines.settings import Engine, Settings, read_settings
from refimpl.model.errors import InputError
from refimpl.model.exact import whole_number
from refimpl.model.layers import read_stack
from refimpl.model.planar import AIR, Kind, PlanarLine
from refimpl.model.section import Layer
from refimpl.model.sweep import check_grid, read_values
from refimpl.model.units import first_bare_length, read_length, read_plain
from refimpl.results.inputs import Input

_LENGTHS = ("width", "gap", "height", "box_width", "box_height", "floor")
_ORDER = (
    "width",
    "gap",
    "height",
    "er",
    "layer",
    "cover",
    "grounded",
    "floor",
    "box_width",
    "box_height",
    "mode",
)
MAX_MODE = 50


@dataclass(frozen=True)
class PlanarCase:
    """`given` holds the line's options as the keywords of a call."""

    line: PlanarLine
    freq: Fraction
    settings: Settings
    bare_lengths: bool
    given: tuple[tuple[str, Input], ...]

    @property
    def rank(self) -> int:
        """How many modes of its symmetry are slower than the one asked for."""
        return cast("int", dict(self.given).get("mode", 1)) - 1

    def inputs(self) -> dict[str, Input]:
        return {**dict(self.given), "freq": self.freq, **vars(self.settings), "eta0": self.settings.eta0.name}


def read_planar_cases(
    kind: Kind, *, freq: object, digits: object, order: object, engine: Engine, eta0: object, **line: Any
) -> list[PlanarCase]:
    """Every combination of the values given. Layers are not swept."""
    stacks = {name: read_stack(line.pop(name), name) for name in ("layer", "cover")}
    flags = {"grounded": _read_flag(line.pop("grounded"), "grounded")} if "grounded" in line else {}
    # A box that is left out is infinite. Any other option that is left out is absent.
    present = {name: value for name, value in line.items() if value is not None or name.startswith("box")}
    lengths = {
        name: read_values(present[name], _spaced(name), read_length) for name in _LENGTHS if name in present
    }
    written = {_spaced(name): readings for name, readings in lengths.items()}
    bare = (
        first_bare_length(written | {name: list(stack.thicknesses) for name, stack in stacks.items()})
        is not None
    )

    swept: dict[str, list[Any]] = {name: [x.value for x in readings] for name, readings in lengths.items()}
    swept |= {name: finite(lengths[name], name) for name in ("width", "gap") if name in lengths}
    if "er" in present:
        swept["er"] = finite(read_values(present["er"], "er", read_plain), "er")
    if "mode" in present:
        numbers = read_values(present["mode"], "mode", read_plain)
        swept["mode"] = [whole_number(x.value, "mode", 1, MAX_MODE) for x in numbers]
    frequencies, all_settings = read_frequencies(freq, bare), read_settings(digits, order, engine, eta0)
    check_grid([*swept.values(), frequencies, all_settings])

    fixed = {name: stack.layers for name, stack in stacks.items() if stack.layers} | flags
    cases = []
    for values in product(*swept.values()):
        point = dict(zip(swept, values, strict=True)) | fixed
        options = {name: point[name] for name in _ORDER if name in point}
        described, given = (
            _described(kind, options),
            tuple((name, _as_input(name, x)) for name, x in options.items()),
        )
        cases += [PlanarCase(described, *rest, bare, given) for rest in product(frequencies, all_settings)]
    return cases


def _described(kind: Kind, options: Mapping[str, Any]) -> PlanarLine:
    if kind in ("coupled", "cpw", "slotline") and "gap" not in options:
        raise InputError("gap is required.")
    if kind == "stripline" and options["box_height"] is None:
        raise InputError("stripline needs a box height: the distance between its ground planes.")
    if options.get("grounded") and "floor" in options:
        raise InputError("a grounded substrate has no floor beneath it: give only one of them.")
    if options.get("floor") is not None and options["floor"] < 0:
        raise InputError("floor must not be negative.")
    return PlanarLine(
        kind=kind,
        width=options["gap" if kind == "slotline" else "width"],
        gap=None if kind == "slotline" else options.get("gap"),
        substrate=_substrate(kind, options),
        cover=options.get("cover", ()),
        box_width=options["box_width"],
        box_height=options["box_height"],
        filling=options.get("er", AIR) if kind == "stripline" else AIR,
        floor=options.get("floor") if "grounded" in options and not options["grounded"] else Fraction(0),
    )


def _substrate(kind: Kind, options: Mapping[str, Any]) -> tuple[Layer, ...]:
    if "layer" in options:
        # In stripline, er still names what fills the rest of the box.
        if "height" in options or ("er" in options and kind != "stripline"):
            raise InputError("layers stand in place of height and er: give one or the other.")
        return tuple(options["layer"])
    if "er" not in options or ("height" not in options and kind != "stripline"):
        raise InputError(f"{'height' if 'er' in options else 'er'} is required, unless layers are given.")
    return (Layer(options["height"] if "height" in options else options["box_height"] / 2, options["er"]),)


def _as_input(name: str, value: Any) -> Input:
    if name == "height" and value is None:
        return "inf"
    return tuple((x.thickness, x.er) for x in value) if isinstance(value, tuple) else value


def _read_flag(value: object, name: str) -> bool:
    if getattr(value, "shape", ()) != () or value not in (True, False):
        raise InputError(f"{name} must be True or False.")
    return bool(value)


def _spaced(name: str) -> str:
    return name.replace("_", " ")
