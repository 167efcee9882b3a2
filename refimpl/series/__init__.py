"""The paper's equations in mpmath, to any number of estimated digits (docs/reference/series.md)."""

from refimpl.series.derived import narrow_strip_n, narrow_strip_z0, system_coefficient
from refimpl.series.entries import I_ql, P_ql, S_ql, f_ql
from refimpl.series.slow_forms import (
    P_ql_image_integrals,
    P_ql_integral,
    P_ql_mode_sum,
    P_ql_split_sum,
    S_ql_mode_sum,
    f_ql_integral,
)
from refimpl.series.wave_entry import wave_coefficient

__all__ = [
    "I_ql",
    "P_ql",
    "P_ql_image_integrals",
    "P_ql_integral",
    "P_ql_mode_sum",
    "P_ql_split_sum",
    "S_ql",
    "S_ql_mode_sum",
    "f_ql",
    "f_ql_integral",
    "narrow_strip_n",
    "narrow_strip_z0",
    "system_coefficient",
    "wave_coefficient",
]
