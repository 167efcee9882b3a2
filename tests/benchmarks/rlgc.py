"""The speed and memory of --rlgc beside NGSolve. Run: python tests/benchmarks/rlgc.py"""

from functools import partial

from refimpl import microstrip

from finite_elements_rlgc import boxed_rlgc
from timing import best_times, print_memory, print_ratios

OPEN = {"width": "1mm", "height": "1mm", "er": 9.6, "thickness": "35um", "tan_delta": 0.02}
OPEN |= {"conductivity": "copper", "freq": "1GHz", "rlgc": True, "digits": 8}
BOXED = OPEN | {"box_width": "11mm", "box_height": "6mm"}
JOBS = {
    "NGSolve, 8 digits": boxed_rlgc,
    "boxed": partial(microstrip, **BOXED),
    "boxed, 6 digits": partial(microstrip, **BOXED | {"digits": 6}),
    "open": partial(microstrip, **OPEN),
    "boxed, 100 points": partial(microstrip, **BOXED | {"freq": "1kHz:10GHz:100:log"}, workers=1),
}
TARGETS = [
    ("boxed", "NGSolve, 8 digits", 2),
    ("boxed, 100 points", "boxed", 25),
    ("boxed, 6 digits", "NGSolve, 8 digits", None),
    ("open", "boxed", None),
]
MEMORY = {"boxed": BOXED, "open, skin depth t/1000": OPEN | {"freq": "3.5THz"}}
MEMORY_LIMIT = 2000


def main() -> bool:
    truth = microstrip(**BOXED)
    error = max(abs(float(x) / truth[key] - 1) for key, x in boxed_rlgc().items())
    assert error <= 1e-8, "the peer misses the digits that it is timed for"
    met = print_ratios(best_times(JOBS, rounds=3), TARGETS)
    return print_memory("from finite_elements_rlgc import *; boxed_rlgc()", MEMORY, MEMORY_LIMIT) and met


if __name__ == "__main__":
    raise SystemExit(0 if main() else 1)
