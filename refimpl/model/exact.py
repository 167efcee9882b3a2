"""Exact numbers: from what people type or pass, and back to text."""

import numbers
import re
import unicodedata
from decimal import Context, Decimal
from fractions import Fraction
from typing import SupportsFloat, TypeAlias

from refimpl.model.errors import InputError
from refimpl.model.quantity import Quantity

Number: TypeAlias = str | SupportsFloat

# Checked before any power of ten is formed, so that 1e999999999 costs nothing.
MAX_EXPONENT = 100
MAX_CHARACTERS = 1200
_MAX_BITS = 4 * (MAX_CHARACTERS + MAX_EXPONENT)

_DECIMAL = r"(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?"
_UNIT = r"""[^\W\d_]+(?:\s?[/·⋅*. -]\s?[^\W\d_]+)?|["″“”]|''|"""
_NUMBER = re.compile(rf"([+-]?)({_DECIMAL})(?:\s*/\s*({_DECIMAL}))?\s*({_UNIT})")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}(?![0-9])")


def quoted(value: object) -> str:
    """A user's input as it appears in a message: on one line, and short."""
    text = str(value)
    return repr(text if len(text) <= 40 else text[:37] + "...")


def tidy(text: str) -> str:
    """Undo what word processors do to a number: typographic minus signs, odd spaces, two kinds of µ."""
    return text.translate({0x2212: "-", 0x2013: "-", 0xB5: "μ", 0xFEFF: None, 0x200B: None}).strip()


def split_number(text: str, name: str) -> tuple[Fraction, str]:
    """The exact number at the start of `text`, and the unit that follows it ("" if none)."""
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"{name} is longer than the limit of {MAX_CHARACTERS} characters.")
    match = _NUMBER.fullmatch(tidy(text))
    if match is None:
        raise InputError(f"{name} must be a finite number such as 0.6, 6e-1 or 3/5, not {quoted(text)}.")
    sign, numerator, denominator, unit = match.groups()
    divisor = _decimal(denominator or "1", name)
    if divisor == 0:
        raise InputError(f"{name} {quoted(text)} divides by zero.")
    value = _decimal(numerator, name) / divisor
    return _bounded(-value if sign == "-" else value, name), unicodedata.normalize("NFKC", unit)


def exact(value: object, name: str) -> Fraction:
    """A number without a unit. A float means its shortest decimal spelling."""
    if getattr(value, "shape", None) == () and hasattr(value, "dtype"):
        value = value[()]  # type: ignore[index]  # a NumPy array of no dimensions holds one scalar
    if isinstance(value, Quantity):
        value = value.decimal
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return _bounded(Fraction(int(value.numerator), int(value.denominator)), name)
    if hasattr(value, "_mpf_"):
        return _binary(value._mpf_, name)
    if isinstance(value, bool) or not isinstance(value, str | Decimal | numbers.Real):
        raise InputError(f"{name} must be a real number or a string, not {type(value).__name__}.")
    number, unit = split_number(str(value), name)
    if unit:
        raise InputError(f"{name} takes no unit, but {quoted(value)} has one.")
    return number


def exact_share(value: object, name: str) -> Fraction:
    """A number such as 0.01, or the same as "1%"."""
    if isinstance(value, str) and tidy(value).endswith("%"):
        return exact(tidy(value)[:-1], name) / 100
    return exact(value, name)


def whole_number(value: object, name: str, lowest: int, highest: int) -> int:
    number = exact(value, name)
    if number.denominator != 1 or not lowest <= number <= highest:
        raise InputError(f"{name} must be a whole number from {lowest} to {highest}, not {brief(number)}.")
    return int(number)


def spell(number: Fraction) -> str:
    """Text that reads back as exactly `number`: a decimal where one exists, else a fraction."""
    places = number.denominator.bit_length()
    scaled, rest = divmod(number.numerator * 10**places, number.denominator)
    if rest:
        return str(number)
    context = Context(prec=scaled.bit_length() + 1)
    return format(context.scaleb(Decimal(scaled), -places).normalize(context), "f")


def brief(number: SupportsFloat) -> str:
    """`number` rounded for a message or a label."""
    return f"{float(number):.12g}"


def _decimal(text: str, name: str) -> Fraction:
    if _THOUSANDS.match(text):
        raise InputError(
            f"{name} {quoted(text)} is ambiguous: write {text.replace(',', '')} or {text.replace(',', '.')}."
        )
    mantissa, _, exponent = text.replace(",", ".").lower().partition("e")
    power = int(exponent or 0)
    if abs(power) > MAX_EXPONENT + MAX_CHARACTERS:
        raise _out_of_range(name)
    return Fraction(mantissa) * Fraction(10) ** power


def _binary(parts: tuple[int, int, int, int], name: str) -> Fraction:
    """An mpmath number carries more digits than it prints, so it means its exact binary value."""
    sign, mantissa, exponent, _ = parts
    if mantissa == 0 and exponent != 0:
        raise InputError(f"{name} must be a finite number.")
    if abs(exponent) > _MAX_BITS:
        raise _out_of_range(name)
    return _bounded((-1) ** sign * int(mantissa) * Fraction(2) ** exponent, name)


def _bounded(number: Fraction, name: str) -> Fraction:
    if number and not Fraction(1, 10**MAX_EXPONENT) <= abs(number) <= 10**MAX_EXPONENT:
        raise _out_of_range(name)
    if max(number.numerator.bit_length(), number.denominator.bit_length()) > _MAX_BITS:
        raise InputError(f"{name} has more digits than the limit of {MAX_CHARACTERS}.")
    return number


def _out_of_range(name: str) -> InputError:
    return InputError(f"{name} is past the limits on any number, 1e-{MAX_EXPONENT} to 1e{MAX_EXPONENT}.")
