"""Sonnet's port lines, in each of its layouts and units."""

import pytest

from refimpl import InputError

SQUARE = {"width": "1mm", "height": "1mm", "er": 9.6, "tolerance": 1e-4}
NEW = "Eeff=(6.5087 - j0.01) Z0=(49.743 + j0.02) R=0.05 C=0.03"
OLD = "Eeff=(6.5087 -4.1e-4) Z0=(49.743 0.0021) R=0.05 C=0.03"
ROW = "0.1 0 0.9 0 0.9 0 0.1 0"
GOOD = f"Frequency: 2 GHZ\n! P1 F=2.0 {NEW}\n"


@pytest.mark.parametrize("results", [NEW, OLD, pytest.param("Eeff=6.5087 Z0=49.743", marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    "layout",
    [
        "Run 1\n! P1 F=2.0 {}\n",
        "  Frequency:  2000 MHZ\n    ! P1 F=2000.0 {}\n",
        "  Frequency:  2 GHZ\n    ! P1 F=2000.0 {}\n",
        "Frequency: 2e9Hz\nSubsectioning frequency: 20 GHz\nP1 F=2.0e9 {}\n",
        "Frequency (kHz)\n!< P2 F=2000000 {}\n",
        "Frequency: MHz\n! P1 F=2 GHz {}\n",
        f"# MHZ S MA R 50\n2000 {ROW}\n!< P1 F=2000.0 {{}}\n",
        f"# R 50 mhz\n!< P1 F=2000.0 {{}}\n2000 {ROW}\n",
        f"# HZ S MA R 50\n2e9 {ROW}\n!< P1 F=2.0 {{}}\n",
    ],
    ids=range(9),
)
def test_the_log_gives_its_own_unit(judged, layout, results):
    outcome = judged(layout.format(results), "log", **SQUARE)
    assert (outcome.passed, outcome.quantities) == (True, ("eps_eff", "z0"))
    assert [row.inputs["freq"] for row in outcome.rows] == [2 * 10**9]
    assert ("names no frequency unit" in repr(outcome)) == layout.startswith("Run")


@pytest.mark.parametrize(
    "rest",
    ["Standard port", "Undefined: sl", "Eeff=(undefined: nd) Z0=(undefined: nd) R=0.1 C=0.2", "R=0 C=1"],
)
def test_a_port_line_with_no_result_is_skipped(judged, rest):
    outcome = judged(f"{GOOD}! P2 F=2.0 {rest}\n", "log", **SQUARE)
    assert (outcome.passed, len(outcome.rows)) == (True, 1)
    assert "Skipped 1 port line with no result (line 3)." in outcome.notes
    with pytest.raises(InputError, match="none of Sonnet's port lines"):
        judged(f"! P2 F=2.0 {rest}\n", "log", **SQUARE)


@pytest.mark.slow
def test_a_log_cut_short_does_not_pass(judged):
    last = f"! P2 F=2.0 {NEW}"
    for end in range(len("! P2"), last.index(") R=") + 1):
        assert not judged(GOOD + last[:end], "log", **SQUARE), last[:end]
    assert not judged(GOOD + "Frequency: 3 GHZ\n", "log", **SQUARE)


@pytest.mark.parametrize(
    ("sound", "garbled"),
    [
        ("6.5087", "6.5o87"),
        ("6.5087", "nan"),
        ("Eeff", "Eef"),
        ("Z0", "ZO"),
        ("F=", "F"),
        (NEW, "Eeff Z"),
        (NEW, "#@"),
    ],
)
def test_a_garbled_result_does_not_pass(judged, sound, garbled):
    assert not judged(GOOD + f"! P2 F=2.0 {NEW}\n".replace(sound, garbled), "log", **SQUARE)
