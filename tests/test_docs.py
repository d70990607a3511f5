import pkgutil
import re

import pytest

from tests.support.places import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", ["terms.md", "architecture.md"])
def test_the_names_on_a_page_are_in_the_code(page):
    top_names = {path.stem for path in (ROOT / "reldesk").iterdir()}
    paths = re.findall(r"`(\w+(?:\.\w+)+)`", (ROOT / "docs" / page).read_text("utf-8"))
    ours = [path for path in paths if path.partition(".")[0] in top_names]
    assert len(ours) > 10
    for path in ours:
        pkgutil.resolve_name(f"reldesk.{path}")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!http)([^)]+)\)", page.read_text("utf-8")):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link
