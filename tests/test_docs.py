import re
import shlex
import shutil
from pathlib import Path

import pytest

import equations_page
from damstat.rates import synthetic
from helpers import RAW, ROOT

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
NID_HEADERS = {"dam_id": "NID ID", "name": "Dam Name", "dam_type": "Primary Dam Type", "height_ft": "NID Height (Ft)"}


def blocks(page):
    """Language, file name and text of each code block."""
    return re.findall(r"^```(\w+) ?(\S*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


@pytest.fixture
def checkout(default_run, tmp_path):
    """A folder as after `make run`, with the files that the manual shows or asks for."""
    shutil.copytree(default_run, tmp_path, dirs_exist_ok=True)
    shutil.copytree(RAW, tmp_path / "data/raw")
    dams, failures = synthetic.generate(1, 1000)
    dams.rename(columns=NID_HEADERS).assign(**{"NID Storage (Acre-Ft)": 5000}).to_csv("nid.csv", index=False)
    failures.to_csv("incidents.csv", index=False)
    for page in PAGES:
        for _, name, text in blocks(page):
            if name:
                Path(name).write_text(text, encoding="utf-8")


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_commands_and_examples_work(cli, checkout, page):
    out = ""
    for language, _, text in blocks(page):
        if language == "python":
            exec(text, {})
        elif language == "output":
            # A page breaks a long line where a terminal would.
            printed = f" {' '.join(out.split())} "
            assert [line for line in text.splitlines() if line and f" {' '.join(line.split())} " not in printed] == []
        elif language == "sh":
            for program, *arguments in (shlex.split(line, comments=True) for line in text.splitlines()):
                if program == "make":
                    assert f"\n{arguments[0]}:" in (ROOT / "Makefile").read_text()
                else:
                    assert program == "damstat" and arguments[0] != "fetch"
                    status, out, err = cli(*arguments)
                    assert status == 0, err


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([\w./-]+)#?([\w-]*)\)", page.read_text(encoding="utf-8")):
        assert (page.parent / file).exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", (page.parent / file).read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_equations_page_follows_the_catalogue():
    page = equations_page.PAGE.read_text(encoding="utf-8")
    assert page == equations_page.expected(), "run: make generated"
