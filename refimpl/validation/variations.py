"""The simpler lines that go with a given one: static, thin or lossless."""

from fractions import Fraction

from refimpl.validation.inputs import LOSSES, STACKS, Geometry, frequency_of


def without(geometry: Geometry, *names: str) -> Geometry:
    return tuple((name, value) for name, value in geometry if name not in names)


def without_frequency(geometry: Geometry) -> Geometry:
    """Conductor loss goes with the frequency."""
    return (*without(geometry, "freq", "quasi_static", "conductivity"), ("freq", Fraction(0)))


def without_dispersion(geometry: Geometry) -> Geometry:
    """The static field, with its wavelength and losses at the frequency."""
    freq = frequency_of(geometry)
    return (*without(geometry, "freq", "quasi_static"), ("quasi_static", True), ("freq", freq))


def without_thickness(geometry: Geometry) -> Geometry:
    """Conductor loss goes with the thickness."""
    return without(geometry, "thickness", "conductivity")


def without_loss(geometry: Geometry) -> Geometry:
    return tuple(
        (name, tuple(layer[:2] for layer in value) if isinstance(value, tuple) else value)
        for name, value in without(geometry, *LOSSES)
    )


def static_line(geometry: Geometry) -> Geometry:
    """The line that stands in for this one. Without loss, all the frequencies of a sweep share it."""
    return without_dispersion(geometry) if losses_of(geometry) else without_frequency(geometry)


def losses_of(geometry: Geometry) -> set[str]:
    """Which of `LOSSES` the line has. A layer's own loss tangent counts as tan_delta."""
    inputs = dict(geometry)
    stacks = (stack for name in STACKS if isinstance(stack := inputs.get(name), tuple))
    in_layers = any(any(layer[2:]) for stack in stacks for layer in stack)
    return {name for name in LOSSES if name in inputs} | ({"tan_delta"} if in_layers else set())
