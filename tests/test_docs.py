import re
import shlex

import pytest

from baliza.cli import baliza
from tests.support.needs import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(language):
    return [block for page in PAGES for block in re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.S)]


@pytest.mark.parametrize("example", examples("yaml"), ids=lambda text: text.partition(":")[0])
def test_each_catalog_example_loads_and_changes_the_catalog(desk, example):
    shipped = desk.workspace.catalog.version
    desk.override(example)
    assert desk.workspace.catalog.version != shipped


def test_the_example_deal_is_read(desk):
    (example,) = examples("csv")
    desk.put("deals", example)
    assert desk.verdicts("ethanol.hydrous.sao-paulo", "2024-03-25").keys() == {"EX-1"}


def test_each_command_shown_has_the_options_shown():
    lines = [line for block in examples("sh") for line in re.findall(r"\bbaliza ([a-z].*)", block)]
    assert len(lines) > 5
    for name, *words in (shlex.split(line, comments=True) for line in lines):
        known = {option for each in baliza.commands[name].params for option in each.opts}
        assert {word for word in words if word.startswith("--")} <= known, name


def test_links_between_pages_resolve():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text())]
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_to_sections_resolve():
    links = [(page, *link) for page in PAGES for link in re.findall(r"\]\(([\w/-]+\.md)#([^)]+)", page.read_text())]
    assert links
    assert [(page.name, anchor) for page, target, anchor in links if anchor not in anchors(page.parent / target)] == []


def test_the_help_lists_each_command_once_under_its_job(desk):
    listing = desk("--help").partition("Show this message and exit.")[2]
    assert sorted(re.findall(r"^  ([a-z-]+)  ", listing, re.M)) == sorted(baliza.commands)
    assert re.search(r"^Correct:\n  correct ", listing, re.M)
    assert "..." not in listing
