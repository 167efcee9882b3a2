"""What ten times the rows costs the validator. Run: python tests/benchmarks/validation.py"""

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


def write_table(path, rows, lines):
    """A solver that is 0.3% off."""
    sweep = refimpl.microstrip(width=f"0.5:2:{lines}", height=1, er=9.6, digits=6)
    distinct = [f"{float(x.inputs['width']):.6f},{1.003 * float(x.z0):.4f}\n" for x in sweep]
    path.write_text("W,Z0\n" + "".join(distinct) * (rows // lines))


def judge(path):
    outcome = refimpl.validate(path, height=1, er=9.6, workers=1)
    assert outcome.passed
    return outcome.to_json()


def main() -> bool:
    with tempfile.TemporaryDirectory() as folder:
        jobs = {}
        for index, (name, size) in enumerate(TABLES.items()):
            path = Path(folder) / f"{index}.csv"
            write_table(path, *size)
            jobs[name] = partial(judge, path)
        return print_ratios(best_times(jobs, rounds=3), TARGETS)


if __name__ == "__main__":
    raise SystemExit(0 if main() else 1)
