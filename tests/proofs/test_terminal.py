"""The report as a person sees it, on consoles with and without the paper's symbols."""

import io
import re
import sys
from dataclasses import replace

import pytest

import refimpl
from refimpl.cli import main
from refimpl.proofs.spelling import in_ascii, with_symbols

RAW = re.compile(
    r"\*\*|\\|\b(Sum|Integral|Limit|Eq|Abs|binomial|hyper|log|Cap)\(|[Ff]actorial2?\(|besselj|chebyshev[tu]"
    r"|Kronecker|dirichlet_|\b(oo|alpha_t|x_t|chi2)\b"
)


def console(monkeypatch, encoding):
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr(sys, "stdout", stream)
    return stream


@pytest.mark.slow
@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
@pytest.mark.parametrize(
    "names",
    [(*range(1, 22), "lemmas", "bounds", "table1"), pytest.param((), marks=pytest.mark.slow)],
    ids=["equations", "everything"],
)
def test_every_page_fits_the_console_and_has_no_raw_sympy(monkeypatch, names, encoding):
    found = refimpl.paper(*names)
    console(monkeypatch, encoding)
    for report in (replace(found, is_complete=summary) for summary in (True, False)):
        text = str(report)
        assert text.isascii() == (encoding != "utf-8")
        assert not RAW.search(text)
        assert max(len(line.replace("\u0303", "")) for line in text.splitlines()) <= 100


@pytest.mark.parametrize(
    ("encoding", "shown"), [("utf-8", "(2α̃/k)²ⁿ"), ("cp1252", "(2alpha~/k)^(2n)"), ("ascii", "inf")]
)
def test_the_command_spells_for_its_console(monkeypatch, encoding, shown):
    stream = console(monkeypatch, encoding)
    assert main(["paper", "16"]) == 0
    stream.flush()
    text = stream.buffer.getvalue().decode(encoding)
    assert shown in text
    assert not RAW.search(text)


def test_only_what_a_correction_changes_is_repeated_and_marked(monkeypatch):
    console(monkeypatch, "utf-8")
    lines = str(refimpl.paper(16)).partition("(16.corrected)")[0].splitlines()
    labels = [line[:18].strip() for line in lines if re.match("  (as |formula)", line)]
    assert labels == ["as transcribed", "as corrected"] * 2 + ["formula"]
    marked = [
        lines[number - 1][mark.start() : mark.end()].strip()
        for number, line in enumerate(lines)
        if set(line) == {" ", "^"}
        for mark in re.finditer(r"\^+", line)
    ]
    assert marked == [
        "n (n + 1)…(n + q + l)",
        "",  # The sign (−1)^(q+l), which has no denominator.
        "(n + 1) (n + 2)…(n + q + l)",
        "n (n + 1)…(n + 2q)",
        "(n + 1) (n + 2)…(n + 2q)",
    ]


@pytest.mark.slow
def test_the_logarithm_that_12_corrects_comes_last_as_its_title_says(monkeypatch):
    console(monkeypatch, "utf-8")
    assert re.search(r"ln\(\(1 \+ 1/k\)²\) ⎥", str(refimpl.paper(12)))


@pytest.mark.slow
def test_a_formula_that_no_record_has_is_shown_as_it_was_stored():
    report = refimpl.paper(19)
    older = replace(report, findings=(replace(report["19"], formulas=("n = 1", "Z = 2")),))
    assert re.search(r"formula +n = 1\n+ +formula +Z = 2", str(older))


@pytest.mark.parametrize(
    ("stored", "symbols", "plain"),
    [
        ("alpha_t = 0.5, q_eps = 0", "α̃ = 0.5, q_ε = 0", "alpha~ = 0.5, q_eps = 0"),
        ("{P(0, 2, eps)}", "{P₀₂(ε)}", "{P_02(eps)}"),
        ("mα ≤ k0, O(a⁻⁴)", "mα ≤ k₀, O(a⁻⁴)", "m alpha <= k_0, O(a^(-4))"),
        ("equals series.f_ql", "equals series.f_ql", "equals series.f_ql"),
    ],
)
def test_the_symbols_in_a_step(stored, symbols, plain):
    assert (with_symbols(stored), in_ascii(with_symbols(stored))) == (symbols, plain)
