"""How generation scales with workers and cases. Run: python tests/benchmarks/generation.py"""

import subprocess
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from timing import best_times, print_ratios

SPEC = 'digits = 30\nheight = 1\ner = 9.6\nwidth = "0.5:2:{cases}"\n'
RUNS = {
    "60 cases, 1 worker": (60, 1),
    "600 cases, 1 worker": (600, 1),
    "600 cases, 2 workers": (600, 2),
}
TARGETS = [
    ("600 cases, 2 workers", "600 cases, 1 worker", round(1 / 1.7, 3)),
    ("600 cases, 1 worker", "60 cases, 1 worker", 11),
]


def generate(folder: Path, cases: int, workers: int) -> None:
    """The whole command, from its start to the written file."""
    spec = folder / f"{cases}-{workers}.toml"
    spec.write_text(SPEC.format(cases=cases))
    command = [sys.executable, "-m", "refimpl", "golden", "generate", spec, "--workers", str(workers)]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def main() -> bool:
    with TemporaryDirectory() as name:
        folder = Path(name)
        times = best_times({job: partial(generate, folder, *run) for job, run in RUNS.items()}, rounds=2)
        assert (folder / "600-1.json").read_bytes() == (folder / "600-2.json").read_bytes()
    return print_ratios(times, TARGETS)


if __name__ == "__main__":
    raise SystemExit(0 if main() else 1)
