import csv
import json
import os
import shlex
import signal
import subprocess
import sys

import pytest

import refimpl
from refimpl.cli import main
from refimpl.cli.app import commands

LINE = "microstrip --width 1mm --height 1mm --er 9,6 --box-width 11mm --box-height 6mm"
LONG_SWEEP = "microstrip --width 1:2:5000 --height 1 --er 9.6 --json"
COMMAND = [sys.executable, "-m", "refimpl"]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda text: (main(shlex.split(text)), *capsys.readouterr())


def test_json(run):
    status, out, err = run(f"{LINE} --json")
    answer = json.loads(out)
    assert (status, err, answer["schema"], answer["line"]) == (0, "", 1, "microstrip")
    assert answer["inputs"]["box_width"] == "0.011"
    assert answer["results"]["z0"] == {
        "value": "49.14840612666588866249",
        "radius": "4e-21",
        "status": "proved",
        "unit": "ohm",
    }
    assert (
        " ".join(answer["results"])
        == "n eps_eff z0 z0_over_eta0 capacitance inductance c_over_eps0 c_air_over_eps0"
    )


def test_a_long_value_stays_on_one_line_of_the_table(run):
    _, table, _ = run(f"{LINE} --digits 120")
    _, answer, _ = run(f"{LINE} --digits 120 --json")
    assert json.loads(answer)["results"]["z0"]["value"] in table.split()


def test_repeated_options_and_sweeps(run):
    options = f"{LINE} --er 2:4:3 --order 1 --order 3 --digits 6"
    objects = [json.loads(line) for line in run(f"{options} --json")[1].splitlines()]
    rows = list(csv.DictReader(run(f"{options} --csv")[1].splitlines()))
    assert [(row["er"], row["order"]) for row in rows] == [
        (er, k) for er in ("9.6", "2", "3", "4") for k in "13"
    ]
    assert [row["z0"] for row in rows] == [answer["results"]["z0"]["value"] for answer in objects]
    assert len(run(options)[1].splitlines()) == 2 + 8


@pytest.mark.parametrize(
    ("name", "start"), [("a.png", b"\x89PNG"), ("a.SVG", b"<?xml"), ("a b.pdf", b"%PDF")]
)
def test_plots(run, tmp_path, name, start):
    assert run(f"{LINE} --plot '{name}'")[0] == 0
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("microstrip --width -1mm --height 1mm --er 2", "width must be greater than zero"),
        ("microstrip --width 1mm --height 1mm", "--er"),
        (f"{LINE} --colour red", "--colour"),
        (f"{LINE} --engine fem", "fem"),
        (f"{LINE} --json --csv", "not both"),
        (f"{LINE} --plot a.txt", ".png"),
        (f"{LINE} --plot missing/a.png", "folder does not exist"),
        ("waveguide", "waveguide"),
    ],
)
def test_bad_input_gives_one_line_and_status_2(run, text, cause):
    status, out, err = run(text)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_missed_accuracy_gives_status_3_and_no_value(run, monkeypatch):
    monkeypatch.setattr("refimpl.engine.static.choose_size", lambda *_: 1)
    status, out, err = run(LINE)
    assert (status, out) == (3, "")
    assert "of the 20 digits asked for were reached" in err


def test_version(run):
    assert run("--version") == (0, f"refimpl {refimpl.__version__}\n", "")


@pytest.mark.parametrize("name", ["", *commands.commands])
def test_the_examples_in_help_run(run, name):
    _, text, _ = run(f"{name} --help")
    examples = [
        line.strip()
        for line in text.split("Examples:")[1].splitlines()
        if line.strip().startswith("refimpl ")
    ]
    assert examples
    for example in examples:
        assert run(example.removeprefix("refimpl "))[0] == 0


@pytest.mark.parametrize("name", ["", *commands.commands])
def test_help_loads_no_heavy_library(name):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], *name.split(), "--help"],
        capture_output=True,
        text=True,
    )
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "click" in loaded
    assert not loaded & {"sympy", "matplotlib", "mpmath", "flint", "numpy"}


def start_long_sweep(**streams):
    # A test runner in the background ignores SIGINT, and its children would inherit that.
    return subprocess.Popen(
        [*COMMAND, *LONG_SWEEP.split()],
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")


@posix_only
def test_ctrl_c_stops_cleanly_and_keeps_what_was_finished():
    with start_long_sweep() as process:
        first = process.stdout.readline()
        process.send_signal(signal.SIGINT)
        rest, err = process.stdout.read(), process.stderr.read()
    assert (process.returncode, err) == (130, "Interrupted.\n")
    assert all(json.loads(line)["results"] for line in (first + rest).splitlines())


@posix_only
def test_a_closed_pipe_is_quiet():
    with start_long_sweep() as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == ""
    assert process.returncode == 141


@posix_only
def test_a_terminal_shows_progress(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    ours, theirs = os.openpty()
    with start_long_sweep(stderr=theirs, stdout=subprocess.DEVNULL) as process:
        os.close(theirs)
        shown = b""
        while b"/5000" not in shown:
            shown += os.read(ours, 4096)
        process.kill()
    os.close(ours)
    assert b"Solving" in shown
