"""The speed and memory of thick lines beside NGSolve. Run: python tests/benchmarks/thick.py"""

from functools import partial

from refimpl import coupled, microstrip

from finite_elements_thick import TEN_DIGITS, thick_microstrip
from timing import best_times, print_memory, print_ratios

OPEN = {"width": 1, "height": 1, "er": 9.6, "thickness": 0.035, "digits": 10}
BOXED = OPEN | {"box_width": 11, "box_height": 6}
LOSS = {"tan_delta": 0.02, "conductivity": 5.8e7, "freq": 1e6, "quasi_static": True}
JOBS = {
    "NGSolve, 10 digits": partial(thick_microstrip, TEN_DIGITS),
    "boxed": partial(microstrip, **BOXED),
    "boxed, 12 digits": partial(microstrip, **BOXED | {"digits": 12}),
    "boxed, with both losses": partial(microstrip, **BOXED, **LOSS),
    "open": partial(microstrip, **OPEN),
    "open, t/W = 1e-4": partial(microstrip, **OPEN | {"thickness": 1e-4}),
    "open pair, S = W": partial(coupled, **OPEN, gap=1),
    "open, the width for 50 Ω": partial(microstrip, **OPEN | {"width": None}, z0=50),
}
TARGETS = [("boxed", "NGSolve, 10 digits", 3), *((name, "boxed", None) for name in list(JOBS)[2:])]
MEMORY = {
    "boxed": BOXED,
    "open, t/W = 1e-4, 40 layers, 12 digits": {
        "width": 1,
        "thickness": 1e-4,
        "layer": ["0.01:2", "0.3:10"] * 10,
        "cover": ["0.01:2", "0.3:10"] * 10,
    },
}
MEMORY_LIMIT = 1000


def main() -> bool:
    truth = microstrip(**BOXED | {"digits": 12})
    error = max(abs(x / float(truth[key]) - 1) for key, x in thick_microstrip(TEN_DIGITS)._asdict().items())
    assert error <= 1e-10, "the peer misses the digits that it is timed for"
    met = print_ratios(best_times(JOBS, rounds=7), TARGETS)
    peer_code = "from finite_elements_thick import *; thick_microstrip(TEN_DIGITS)"
    return print_memory(peer_code, MEMORY, MEMORY_LIMIT) and met


if __name__ == "__main__":
    raise SystemExit(0 if main() else 1)
