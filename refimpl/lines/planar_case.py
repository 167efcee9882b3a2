"""One planar line, read from a user's options."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product
from typing import Any, cast

from refimpl.lines.case import finite, read_frequencies
from refimpl.lines.settings import Engine, Settings, read_settings
from refimpl.model.errors import InputError
from refimpl.model.exact import whole_number
from refimpl.model.layers import Stack, read_stack
from refimpl.model.losses import read_conductivity, read_tan_delta
from refimpl.model.planar import OPEN_AIR, Kind, PlanarLine
from refimpl.model.section import Layer
from refimpl.model.sweep import check_grid, read_values
from refimpl.model.units import first_bare_length, read_length, read_plain, read_thickness
from refimpl.results.inputs import Input

_LENGTHS = ("width", "gap", "height", "box_width", "box_height", "floor", "thickness")
_ORDER = (
    "width",
    "gap",
    "height",
    "thickness",
    "er",
    "tan_delta",
    "layer",
    "cover",
    "grounded",
    "floor",
    "box_width",
    "box_height",
    "conductivity",
    "quasi_static",
    "mode",
)
MAX_MODE = 50
# What thick metal allows. Loss and a search for the width each cost two digits.
THICK_DIGITS, THICK_DERIVED_DIGITS = 12, 10


@dataclass(frozen=True)
class PlanarCase:
    """`given` holds the line's options as the keywords of a call."""

    line: PlanarLine
    freq: Fraction
    settings: Settings
    bare_lengths: bool
    given: tuple[tuple[str, Input], ...]
    has_dielectric_loss: bool = False
    thick_digits: int = THICK_DIGITS

    @property
    def quasi_static(self) -> bool:
        return "quasi_static" in dict(self.given)

    @property
    def wave_freq(self) -> Fraction:
        """The frequency at which the field is solved."""
        return Fraction(0) if self.quasi_static else self.freq

    @property
    def conductivity(self) -> Fraction | None:
        return cast("Fraction | None", dict(self.given).get("conductivity"))

    @property
    def has_loss(self) -> bool:
        return self.has_dielectric_loss or self.conductivity is not None

    def lossless(self) -> "PlanarCase":
        given = tuple(pair for pair in self.given if pair[0] != "conductivity")
        return replace(self, line=self.line.lossless(), given=given, has_dielectric_loss=False)

    @property
    def rank(self) -> int:
        """How many modes of its symmetry are slower than the one asked for."""
        return cast("int", dict(self.given).get("mode", 1)) - 1

    def inputs(self) -> dict[str, Input]:
        return {**dict(self.given), "freq": self.freq, **vars(self.settings), "eta0": self.settings.eta0.name}


def read_planar_cases(
    kind: Kind,
    *,
    freq: object,
    digits: object,
    order: object,
    engine: Engine,
    eta0: object,
    searching: bool = False,
    **line: Any,
) -> list[PlanarCase]:
    """Every combination of the values given. Layers are not swept. A case is `searching` for its width."""
    stacks = {name: read_stack(line.pop(name), name) for name in ("layer", "cover")}
    flags = {"grounded": _read_flag(line.pop("grounded"), "grounded")} if "grounded" in line else {}
    if _read_flag(line.pop("quasi_static", False), "quasi static"):
        flags["quasi_static"] = True
    # A box that is left out is infinite. Any other option that is left out is absent.
    present = {name: value for name, value in line.items() if value is not None or name.startswith("box")}
    lengths = {
        name: read_values(
            present[name], _spaced(name), read_thickness if name == "thickness" else read_length
        )
        for name in _LENGTHS
        if name in present
    }
    written = {_spaced(name): readings for name, readings in lengths.items()}
    bare = (
        first_bare_length(written | {name: list(stack.thicknesses) for name, stack in stacks.items()})
        is not None
    )

    swept: dict[str, list[Any]] = {name: [x.value for x in readings] for name, readings in lengths.items()}
    swept |= {name: finite(lengths[name], name) for name in ("width", "gap", "thickness") if name in lengths}
    for name, read in (
        ("er", read_plain),
        ("tan_delta", read_tan_delta),
        ("conductivity", read_conductivity),
    ):
        if name in present:
            swept[name] = finite(read_values(present[name], _spaced(name), read), _spaced(name))
    if "mode" in present:
        numbers = read_values(present["mode"], "mode", read_plain)
        swept["mode"] = [whole_number(x.value, "mode", 1, MAX_MODE) for x in numbers]

    lossy = "tan_delta" in swept or any(any(stack.stated) for stack in stacks.values())
    most = THICK_DERIVED_DIGITS if searching or lossy or "conductivity" in swept else THICK_DIGITS
    if digits is None and any(swept.get("thickness", ())):
        digits = most
    frequencies, all_settings = read_frequencies(freq, bare), read_settings(digits, order, engine, eta0)
    check_grid([*swept.values(), frequencies, all_settings])

    fixed = {name: stack for name, stack in stacks.items() if stack.layers} | flags
    cases = []
    for values in product(*swept.values()):
        point = dict(zip(swept, values, strict=True)) | fixed
        options = {name: point[name] for name in _ORDER if name in point}
        described = _described(kind, options)
        given = tuple((name, _as_input(name, x)) for name, x in options.items())
        cases += [
            PlanarCase(described, *rest, bare, given, lossy, most)
            for rest in product(frequencies, all_settings)
        ]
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
    loss = options.get("tan_delta", Fraction(0))
    return PlanarLine(
        kind=kind,
        width=options["gap" if kind == "slotline" else "width"],
        gap=None if kind == "slotline" else options.get("gap"),
        substrate=_substrate(kind, options, loss),
        cover=options["cover"].with_loss(loss) if "cover" in options else (),
        box_width=options["box_width"],
        box_height=options["box_height"],
        filling=Layer(None, options["er"], loss) if kind == "stripline" and "er" in options else OPEN_AIR,
        thickness=options.get("thickness", Fraction(0)),
        floor=options.get("floor") if "grounded" in options and not options["grounded"] else Fraction(0),
    )


def _substrate(kind: Kind, options: Mapping[str, Any], loss: Fraction) -> tuple[Layer, ...]:
    if "layer" in options:
        # In stripline, er still names what fills the rest of the box.
        if "height" in options or ("er" in options and kind != "stripline"):
            raise InputError("layers stand in place of height and er: give one or the other.")
        return tuple(options["layer"].with_loss(loss))
    if "er" not in options or ("height" not in options and kind != "stripline"):
        raise InputError(f"{'height' if 'er' in options else 'er'} is required, unless layers are given.")
    if "height" in options:
        return (Layer(options["height"], options["er"], loss),)
    room = options["box_height"] - options.get("thickness", 0)
    if room <= 0 < options["box_height"]:
        raise InputError("the metal does not fit between the planes: box height must be more than thickness.")
    return (Layer(room / 2, options["er"], loss),)


def _as_input(name: str, value: Any) -> Input:
    if name == "height" and value is None:
        return "inf"
    return value.as_given() if isinstance(value, Stack) else value


def _read_flag(value: object, name: str) -> bool:
    if getattr(value, "shape", ()) != () or value not in (True, False):
        raise InputError(f"{name} must be True or False.")
    return bool(value)


def _spaced(name: str) -> str:
    return name.replace("_", " ")
