"""The places where the paper as transcribed is wrong, so that each can be switched on alone."""

from enum import Flag


class Slip(Flag):
    NONE = 0
    EQ_4 = 1  # B_ql and C_ql carry a factor n².
    EQ_14 = 2  # The sum over images is added instead of subtracted.
    EQ_16 = 4  # The terms carry a factor (−1)^(q+l)/n.
    ALL = 7


def slips_for(as_transcribed: bool) -> Slip:
    return Slip.ALL if as_transcribed else Slip.NONE
