"""What `--rlgc` refuses: options that do not go with it, and input past its limits."""

from refimpl.lines.limits import check_meshed
from refimpl.lines.material_checks import check_material_limits, check_sheets
from refimpl.lines.request import Request
from refimpl.model.errors import InputError
from refimpl.model.options import OPTIONS
from refimpl.model.units import frequency_text

LOWEST_FREQ = 1

_NOT_WITH_IT = {
    "quasi_static": "--rlgc and --quasi-static are two models of the line: give only one of them.",
    "leaky": "the quasi-TEM model of --rlgc has no radiation: leave out --leaky or --rlgc.",
    "mode": "--rlgc solves only the quasi-TEM mode: leave out --mode or --rlgc.",
    "order": "order is the paper's truncation, and --rlgc solves on a mesh: leave out --order or --rlgc.",
    "engine": "the mpmath engine follows the paper, which has no --rlgc: leave out --engine.",
}


def check_rlgc_combination(request: Request) -> None:
    if not request["rlgc"]:
        return
    for name, refusal in _NOT_WITH_IT.items():
        if request[name] != OPTIONS[name].default:
            raise InputError(refusal)
    if not request["freq"]:
        raise InputError(f"--rlgc needs a frequency: give --freq, from {LOWEST_FREQ} Hz up.")


def check_rlgc_limits(request: Request) -> None:
    if request["freq"] < LOWEST_FREQ:
        raise InputError(
            f"freq is {frequency_text(request['freq'])}, under the limit of {LOWEST_FREQ} Hz for --rlgc: "
            "raise --freq."
        )
    check_sheets(request)
    check_meshed(request)
    check_material_limits(request)
