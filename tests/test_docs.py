"""The documentation keeps up with the tree: its links lead somewhere, and it lists every flag."""

import re
from pathlib import Path

import pytest

from fzn_solver.cli import flags

ROOT = Path(__file__).parent.parent
PAGES = sorted([ROOT / "README.md", ROOT / "instances/README.md", *ROOT.glob("docs/*.md")])


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.MULTILINE | re.DOTALL)


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def resolves(page, link):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_relative_links_resolve(page):
    links = re.findall(r"\]\(([^)\s:]+)\)", re.sub(r"`[^`\n]*`", "", prose(page)))
    assert [link for link in links if not resolves(page, link)] == []


def test_every_flag_is_documented():
    usage = prose(ROOT / "docs/usage.md")
    assert [flag.long for flag in flags.FLAGS if f"`{flag.long}" not in usage] == []


def test_every_parameter_of_the_ide_is_documented():
    ide = prose(ROOT / "docs/install.md")
    labels = [flag.label for flag in flags.FLAGS if flag.label]
    assert labels and [label for label in labels if f"| {label} |" not in ide] == []
