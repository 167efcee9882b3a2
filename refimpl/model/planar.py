"""Coupled strips, coplanar waveguide, slotline, stripline and layered microstrip, as users describe them."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from typing import Literal, TypeAlias

from refimpl.model.errors import InputError
from refimpl.model.exact import brief
from refimpl.model.section import CrossSection, Layer, Pattern

Kind: TypeAlias = Literal["microstrip", "coupled", "cpw", "slotline", "stripline"]

AIR = Fraction(1)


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
    filling: Fraction = AIR
    floor: Fraction | None = Fraction(0)

    def __post_init__(self) -> None:
        if self.kind == "slotline" and self.width <= 0:
            raise InputError("gap must be greater than zero.")
        for name in ("width", "gap", "box_width", "box_height"):
            length = getattr(self, name)
            if length is not None and length <= 0:
                raise InputError(f"{name.replace('_', ' ')} must be greater than zero.")
        for er in (self.filling, *(layer.er for layer in (*self.substrate, *self.cover))):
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

    def sections(self) -> dict[str, CrossSection]:
        """One for each mode, by the ending of its results' names."""
        under = () if self.floor == 0 or self.substrate[0].thickness is None else (Layer(self.floor, AIR),)
        below, above = _merged((*reversed(self.substrate), *under)), _merged(self._above())
        if self.gap is None:
            pattern = Pattern.SLOT if self.kind == "slotline" else Pattern.STRIP
            return {"": CrossSection(self.width, below, above, self.box_width, pattern)}
        if self.kind == "cpw":
            return {"": CrossSection(self.gap, below, above, self.box_width, Pattern.SLOTS, self.width)}
        patterns = {"_even": Pattern.EVEN_STRIPS, "_odd": Pattern.ODD_STRIPS}
        return {
            ending: CrossSection(self.width, below, above, self.box_width, pattern, self.gap)
            for ending, pattern in patterns.items()
        }

    def _above(self) -> tuple[Layer, ...]:
        unbounded = any(layer.thickness is None for layer in self.cover)
        if self.box_height is None:
            return self.cover if unbounded else (*self.cover, Layer(None, self.filling))
        # With no ground plane below, the lid's height counts from the lowest face that there is.
        room = self.box_height - (self.floor or 0) - sum(layer.thickness or 0 for layer in self.substrate)
        if room <= 0:
            raise InputError(
                "the lid is not above the metal: box height must be more than the metal's height."
            )
        room -= sum(layer.thickness or 0 for layer in self.cover)
        if room < 0 or unbounded:
            raise InputError("the cover does not fit under the lid.")
        return (*self.cover, Layer(room, self.filling)) if room else self.cover


def _merged(stack: tuple[Layer, ...]) -> tuple[Layer, ...]:
    """A face between equal dielectrics is no interface, and one near the metal would only cost time."""
    merged = []
    for er, run in groupby(stack, key=lambda layer: layer.er):
        thicknesses = [layer.thickness for layer in run]
        merged.append(Layer(None if None in thicknesses else sum(filter(None, thicknesses), Fraction(0)), er))
    return tuple(merged)
