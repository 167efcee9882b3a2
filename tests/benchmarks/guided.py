"""The speed and memory of meshed full-wave lines beside NGSolve. Run: python tests/benchmarks/guided.py"""

from functools import partial

from refimpl import microstrip

from finite_elements_thick_waves import boxed_thick_wave
from timing import best_times, print_memory, print_ratios

OPEN = {"width": "1mm", "height": "1mm", "er": 9.6, "thickness": "35um", "freq": "15GHz"}
BOXED = OPEN | {"box_width": "11mm", "box_height": "6mm"}
LOSS = {"tan_delta": 0.02, "conductivity": "copper"}
JOBS = {
    "NGSolve, 8 digits": boxed_thick_wave,
    "boxed, 8 digits": partial(microstrip, **BOXED, digits=8),
    "boxed": partial(microstrip, **BOXED),
    "open": partial(microstrip, **OPEN),
    "open, with both losses": partial(microstrip, **OPEN, **LOSS),
}
TARGETS = [
    ("boxed, 8 digits", "NGSolve, 8 digits", 2),
    ("boxed", "NGSolve, 8 digits", None),
    *((name, "boxed", None) for name in list(JOBS)[3:]),
]
MEMORY = {
    "boxed, 8 digits": BOXED | {"digits": 8},
    "open, with both losses, 8 digits": OPEN | LOSS | {"digits": 8},
}
MEMORY_LIMIT = 2000


def main() -> bool:
    error = abs(boxed_thick_wave() / microstrip(**BOXED, digits=8).beta - 1)
    assert error <= 1e-8, "the peer misses the digits that it is timed for"
    met = print_ratios(best_times(JOBS, rounds=7), TARGETS)
    peer_code = "from finite_elements_thick_waves import *; boxed_thick_wave()"
    return print_memory(peer_code, MEMORY, MEMORY_LIMIT) and met


if __name__ == "__main__":
    raise SystemExit(0 if main() else 1)
