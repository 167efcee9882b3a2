"""Coupled strips, coplanar waveguide, slotline, stripline and layered microstrip, as users describe them."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import groupby
from typing import Literal, TypeAlias

from refimpl.model.errors import InputError
from refimpl.model.exact import brief
from refimpl.model.section import CrossSection, Layer, Pattern

Kind: TypeAlias = Literal["microstrip", "coupled", "cpw", "slotline", "stripline"]

AIR = Fraction(1)
OPEN_AIR = Layer(None, AIR)


@dataclass(frozen=True)
class PlanarLine:
    """`substrate` runs from the bottom up to the metal, and `cover` from the metal up. None is infinite.

    `box_height` is from the lowest ground plane to the lid, and `filling` is what lies between cover and lid.
    `floor` is the air between the substrate and that ground plane: 0 if they touch, None if there is none.
    The `width` of a slotline is its slot's.
    """

    kind: Kind
    width: Fraction
    gap: Fraction | None
    substrate: tuple[Layer, ...]
    cover: tuple[Layer, ...]
    box_width: Fraction | None
    box_height: Fraction | None
    filling: Layer = OPEN_AIR
    floor: Fraction | None = Fraction(0)
    thickness: Fraction = Fraction(0)

    def __post_init__(self) -> None:
        if self.kind == "slotline" and self.width <= 0:
            raise InputError("gap must be greater than zero.")
        for name in ("width", "gap", "box_width", "box_height"):
            length = getattr(self, name)
            if length is not None and length <= 0:
                raise InputError(f"{name.replace('_', ' ')} must be greater than zero.")
        for er in (layer.er for layer in (self.filling, *self.substrate, *self.cover)):
            if er < 1:
                raise InputError(f"er must be at least 1, not {brief(er)}.")
        if any(x.thickness is not None and x.thickness <= 0 for x in (*self.substrate, *self.cover)):
            raise InputError("the height, and the thickness of every layer, must be greater than zero.")
        if any(layer.thickness is None for layer in (*self.substrate[1:], *self.cover[:-1])):
            raise InputError("only the lowest layer and the highest cover can be infinitely thick.")
        if self.substrate[0].thickness is None and self.floor is not None:
            raise InputError("a substrate over a ground plane must have a finite height.")
        if self.box_width is not None and self.box_width <= self.span:
            named = {"cpw": "strip and its slots do", "slotline": "slot does"}
            parts = named.get(self.kind, "strips do" if self.gap else "strip does")
            raise InputError(f"the {parts} not fit between the walls: box width must be more than the span.")
        self._above()
        if self.thickness < 0:
            raise InputError("thickness must not be negative.")

    @property
    def span(self) -> Fraction:
        if self.gap is None:
            return self.width
        return self.width + 2 * self.gap if self.kind == "cpw" else 2 * self.width + self.gap

    @property
    def typical_width(self) -> Fraction:
        finite = (layer.thickness or 0 for layer in (*self.substrate, *self.cover))
        substrate = sum(layer.thickness or 0 for layer in self.substrate)
        return Fraction(
            self.gap or substrate or sum(finite) or (self.box_width or 0) / 4 or self.box_height or 1
        )

    def lossless(self) -> "PlanarLine":
        substrate, cover, (filling,) = (
            tuple(Layer(x.thickness, x.er) for x in stack)
            for stack in (self.substrate, self.cover, (self.filling,))
        )
        return replace(self, substrate=substrate, cover=cover, filling=filling)

    def sections(self) -> dict[str, CrossSection]:
        """One for each mode, by the ending of its results' names."""
        under = () if self.floor == 0 or self.substrate[0].thickness is None else (Layer(self.floor, AIR),)
        below, above = _merged((*reversed(self.substrate), *under)), _merged(self._above())
        section = partial(
            CrossSection, below=below, above=above, box_width=self.box_width, thickness=self.thickness
        )
        if self.gap is None:
            return {
                "": section(self.width, pattern=Pattern.SLOT if self.kind == "slotline" else Pattern.STRIP)
            }
        if self.kind == "cpw":
            return {"": section(self.gap, pattern=Pattern.SLOTS, gap=self.width)}
        patterns = {"_even": Pattern.EVEN_STRIPS, "_odd": Pattern.ODD_STRIPS}
        return {end: section(self.width, pattern=pattern, gap=self.gap) for end, pattern in patterns.items()}

    def _above(self) -> tuple[Layer, ...]:
        unbounded = any(layer.thickness is None for layer in self.cover)
        if self.box_height is None:
            return self.cover if unbounded else (*self.cover, self.filling)
        # With no ground plane below, the lid's height counts from the lowest face that there is.
        room = self.box_height - (self.floor or 0) - sum(layer.thickness or 0 for layer in self.substrate)
        if room <= 0:
            raise InputError(
                "the lid is not above the metal: box height must be more than the metal's height."
            )
        room -= sum(layer.thickness or 0 for layer in self.cover)
        if room < 0 or unbounded:
            raise InputError("the cover does not fit under the lid.")
        return (*self.cover, replace(self.filling, thickness=room)) if room else self.cover


def _merged(stack: tuple[Layer, ...]) -> tuple[Layer, ...]:
    """A face between equal dielectrics is no interface, and one near the metal would only cost time."""
    merged = []
    for material, run in groupby(stack, key=lambda layer: (layer.er, layer.tan_delta)):
        thicknesses = [layer.thickness for layer in run]
        total = None if None in thicknesses else sum(filter(None, thicknesses), Fraction(0))
        merged.append(Layer(total, *material))
    return tuple(merged)
