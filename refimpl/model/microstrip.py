"""The paper's line: one strip of zero thickness on a grounded substrate, with or without walls and a lid."""

from dataclasses import dataclass
from fractions import Fraction

from refimpl.model.errors import InputError
from refimpl.model.exact import brief
from refimpl.model.strips import Strips


@dataclass(frozen=True)
class Microstrip:
    """The paper's W, h, ε, a and b, the lengths in any one unit. A box size of None is infinite."""

    width: Fraction
    height: Fraction
    er: Fraction
    box_width: Fraction | None = None
    box_height: Fraction | None = None

    def __post_init__(self) -> None:
        for name in ("width", "height", "box_width", "box_height"):
            length = getattr(self, name)
            if length is not None and length <= 0:
                raise InputError(f"{name.replace('_', ' ')} must be greater than zero.")
        if self.er < 1:
            raise InputError(f"er must be at least 1, not {brief(self.er)}.")
        if self.box_width is not None and self.box_width <= self.width:
            raise InputError("the strip does not fit between the walls: box width must be more than width.")
        if self.box_height is not None and self.box_height <= self.height:
            raise InputError("the lid is not above the strip: box height must be more than height.")

    @property
    def wall_gap(self) -> Fraction | None:
        """From the strip's edge to the wall."""
        return None if self.box_width is None else (self.box_width - self.width) / 2

    @property
    def lid_gap(self) -> Fraction | None:
        """From the strip to the lid."""
        return None if self.box_height is None else self.box_height - self.height

    @classmethod
    def of(cls, section: Strips) -> "Microstrip":
        """The section must be the paper's line."""
        (substrate,), air = section.below, section.above[0].thickness
        assert section.is_the_papers
        assert substrate.thickness is not None
        lid = None if air is None else substrate.thickness + air
        return cls(section.width, substrate.thickness, substrate.er, section.box_width, lid)
