import re
import shlex
from pathlib import Path

import openpyxl
import pytest

from annie_site.cli import COMMANDS, main

ROOT = Path(__file__).parent.parent
README = ROOT / "README.md"
PAGES = sorted((ROOT / "docs").glob("*.md"))


def list_anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", [README, *PAGES], ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text(encoding="utf-8")):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        assert not anchor or anchor in list_anchors(target), link


def test_every_page_and_every_command_is_listed():
    readme = README.read_text(encoding="utf-8")
    assert [page.name for page in PAGES if f"(docs/{page.name})" not in readme] == []
    commands = (ROOT / "docs" / "command-line.md").read_text(encoding="utf-8")
    assert [name for name in COMMANDS if f"annie {name}" not in commands] == []


def test_the_readmes_example_places_all_but_the_family_that_nobody_can_serve(tmp_path, monkeypatch):
    text = README.read_text(encoding="utf-8").replace("\\\n", "")
    command = re.search(r"^annie (place .*)", text, re.M)[1]
    monkeypatch.chdir(tmp_path)

    assert main(shlex.split(command.replace("examples/", f"'{ROOT / 'examples'}'/"))) == 0

    header, *rows = openpyxl.load_workbook("placement.xlsx").active.values
    assert len(rows) == 12
    assert [row[0] for row in rows if not row[header.index("affiliate")]] == ["EX-10"]
