"""The examples in the README and the manual give what they show, and their links and tables are current."""

import doctest
import re
import runpy
import shlex
from pathlib import Path
from types import SimpleNamespace

import pytest

from refimpl.cli import main
from refimpl.model.notes import Code

from support import write_example_files

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
GENERATOR = SimpleNamespace(**runpy.run_path(str(ROOT / "docs" / "generate.py")))


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE
    )


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL | re.MULTILINE)


def pages_with(language):
    return pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, language)], ids=name_of)


@pytest.fixture(autouse=True)
def _beside_the_example_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_example_files(tmp_path)


@pages_with("python")
def test_python_examples(page):
    test = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "python")), {}, page.name, str(page), 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert attempted
    assert not failed


@pages_with("console")
def test_command_examples(page, capsys):
    for example in "".join(blocks(page, "console")).split("$ refimpl ")[1:]:
        command, _, shown = example.partition("\n")
        main(shlex.split(command))
        printed = "".join(capsys.readouterr())
        assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """Each one's file, and its anchor if it has one."""
    found = re.findall(r"\]\(([\w./-]+\.\w+)?(?:#([\w-]+))?\)", prose(page))
    return [((page.parent / name).resolve() if name else page, anchor) for name, anchor in found]


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_to_files_and_headings(page):
    assert [target for target, _ in links(page) if not target.exists()] == []
    assert [(target, x) for target, x in links(page) if x and x not in anchors(target)] == []


def test_the_readme_lists_every_page():
    assert set(PAGES[1:]) <= {target for target, _ in links(PAGES[0])}


def test_every_note_code_has_its_meaning():
    assert [code for code in Code if not GENERATOR.NOTE_MEANINGS.get(code)] == []


def test_the_generated_tables_are_current():
    texts = [page.read_text(encoding="utf-8") for page in GENERATOR.PAGES]
    assert {name for text in texts for _, name, _ in GENERATOR.REGION.findall(text)} == set(GENERATOR.TABLES)
    for text in texts:
        assert text == GENERATOR.refreshed(text), "run: python docs/generate.py"
