"""What ten times the rows costs the validator, and what a sweep of a thick line does.

Run: python tests/benchmarks/validation.py
"""

import tempfile
from functools import partial
from pathlib import Path

import refimpl

from timing import best_times, print_ratios

# Rows, and how many distinct lines they hold.
TABLES = {
    "100 distinct rows": (100, 100),
    "1,000 distinct rows": (1000, 1000),
    "1,000 rows of 100 lines": (1000, 100),
    "10,000 rows of 100 lines": (10_000, 100),
}
TARGETS = [
    ("1,000 distinct rows", "100 distinct rows", 11),
    ("10,000 rows of 100 lines", "1,000 rows of 100 lines", 11),
    ("1,000 rows of 100 lines", "1,000 distinct rows", 0.5),
]

BOARD = {"width": "0.55mm", "height": "10mil", "er": 3.66, "thickness": "1oz", "tan_delta": 0.0037}
ALUMINA = {"er": 9.6, "thickness": "35um", "tan_delta": 0.002}
# The call, its options, the top of its sweep in GHz, and the most single points that it should cost.
SWEEPS = {
    "copper microstrip": ("microstrip", BOARD | {"conductivity": "copper"}, 40, 30),
    "microstrip that crosses a mode of its box": (
        "microstrip",
        ALUMINA | {"width": "1mm", "height": "1mm", "box_width": "11mm", "box_height": "1.6mm"},
        40,
        None,
    ),
    "CPW that starts to leak": (
        "cpw",
        ALUMINA | {"width": "0.5mm", "gap": "0.25mm", "height": "0.635mm"},
        70,
        None,
    ),
}
POINTS = 200


def write_table(path, rows, lines):
    """A solver that is 0.3% off."""
    sweep = refimpl.microstrip(width=f"0.5:2:{lines}", height=1, er=9.6, digits=6)
    distinct = [f"{float(x.inputs['width']):.6f},{1.003 * float(x.z0):.4f}\n" for x in sweep]
    path.write_text("W,Z0\n" + "".join(distinct) * (rows // lines))


def judge(path):
    outcome = refimpl.validate(path, height=1, er=9.6, workers=1)
    assert outcome.passed
    return outcome.to_json()


def sweep_ratios(folder, name, call, line, top, target):
    """A right file at 1%, against one point in the middle of its sweep, to the default digits."""
    path, solve = Path(folder) / "line.s2p", partial(getattr(refimpl, call), **line, workers=1)
    points, outcomes = [], []
    for step in range(1, POINTS + 1):
        freq = f"{top * step / POINTS}GHz"
        try:
            points.append(solve(freq=freq, leaky=True, digits=3))
        except refimpl.AccuracyError:
            print(f"The file lacks {freq}, where the mode misses its digits.")
    refimpl.Sweep(points).to_touchstone("10mm", path=path)

    def judge_sweep():
        outcomes.append(refimpl.validate(path, line=call, **line, length="10mm", workers=1))

    sweep, point = f"{len(points)} points of {name}", "one point"
    times = best_times({point: partial(solve, freq=f"{top / 2}GHz")}, rounds=3)
    times |= best_times({sweep: judge_sweep}, rounds=1)
    is_met = print_ratios(times, [(sweep, point, target)])
    solved = sum(row.is_guided and not row.is_interpolated for row in outcomes[0].rows)
    print(f"{solved} points were solved full-wave. {repr(outcomes[0]).splitlines()[-1]}\n", flush=True)
    return is_met and outcomes[0].passed


def main() -> bool:
    with tempfile.TemporaryDirectory() as folder:
        are_met = [sweep_ratios(folder, name, *sweep) for name, sweep in SWEEPS.items()]
        jobs = {}
        for index, (name, size) in enumerate(TABLES.items()):
            path = Path(folder) / f"{index}.csv"
            write_table(path, *size)
            jobs[name] = partial(judge, path)
        return print_ratios(best_times(jobs, rounds=3), TARGETS) and all(are_met)


if __name__ == "__main__":
    raise SystemExit(0 if main() else 1)
