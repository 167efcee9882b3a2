"""The terminal, JSON, CSV and the report. A user's text stays text in each."""

import csv
import io
import json
import os
import shutil
from pathlib import Path

import pytest

MARKUP = "<img src=x onerror=document.title=1>"
TABLE = (
    f"name,W [mm],er,Z0,{MARKUP}\n"
    f"{MARKUP},0.5,9.6,67.188,a\n"
    "=1+1,1,9.6,55.000,b\n"
    "{{ 7*7 }}\x1b[2J\u202e,1,2.2,95.0,c\n"
)
COMMAND = "results.csv --height 1mm"


@pytest.fixture(autouse=True)
def _table(saved):
    saved(TABLE)


def test_terminal(run):
    status, out, err = run(COMMAND)
    assert (status, err) == (1, "")
    assert out.endswith("FAIL at 1%: of 3 rows, 1 outside the tolerance.\n")
    assert all(line.isprintable() for line in out.split("\n"))


def test_json(run):
    found = json.loads(run(f"{COMMAND} --json")[1])
    assert found["passed"] is False
    assert [row["passed"] for row in found["rows"]] == [True, False, True]
    assert (found["worst"]["row"], found["worst"]["error"]) == ("row 3", "0.1047")
    assert found["rows"][1]["results"]["z0"]["reference"]["status"] == "proved"


def test_csv_holds_no_formula(run):
    _, out, err = run(f"{COMMAND} --csv")
    rows = list(csv.DictReader(io.StringIO(out)))
    assert [(row["label"], row["verdict"]) for row in rows[:2]] == [(MARKUP, "pass"), ("'=1+1", "fail")]
    assert "FAIL" in err


def test_the_report_escapes_text(run):
    run(f"{COMMAND} --report out.html")
    page = Path("out.html").read_text(encoding="utf-8")
    assert MARKUP not in page
    assert "&lt;img src=x" in page
    assert "{{ 7*7 }}" in page


def test_a_report_with_nothing_to_plot(judged):
    judged("Z0\nnan\n", width=1, height=1, er=2, report="out.html")
    assert "with a result missing" in Path("out.html").read_text(encoding="utf-8")


def test_the_report_never_overwrites_the_input(run):
    os.symlink("results.csv", "link.html")
    for target in ("results.csv", "link.html"):
        status, out, err = run(f"{COMMAND} --report {target}")
        assert (status, out, "would overwrite" in err) == (2, "", True)
    assert Path("results.csv").read_bytes() == TABLE.encode()


@pytest.mark.parametrize(
    "arguments", ["absent.csv", ".", f"{COMMAND} --report no/out.html", f"{COMMAND} --json --csv"]
)
def test_bad_input_is_one_sentence(run, arguments):
    status, out, err = run(arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)


@pytest.mark.slow
def test_the_report_in_a_browser(run):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium is not on the PATH")
    from playwright.sync_api import sync_playwright

    run(f"{COMMAND} --report out.html")
    address, requests, complaints = Path("out.html").absolute().as_uri(), [], []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page(offline=True)
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: complaints.append(message.text))
        page.goto(address)
        assert page.inner_text("#verdict").startswith("FAIL at 1%")
        assert page.evaluate("getComputedStyle(verdict).backgroundColor") != "rgba(0, 0, 0, 0)"
        assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True]
        assert page.locator("#checks td").first.inner_text() == "row 3 (=1+1)"
        assert MARKUP in page.inner_text("#checks")
        assert MARKUP in page.inner_text("#columns")
        page.set_viewport_size({"width": 375, "height": 700})
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert [url for url in requests if not url.startswith("data:")] == [address]
    assert complaints == []
