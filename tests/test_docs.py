import pkgutil
import re

import pytest
from babel.messages.pofile import read_po

from reldesk.resources import RESOURCES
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


def shipped_messages(language):
    """Without the marks of keys and the dots, which the guide may leave out."""
    with (RESOURCES / "translations" / "ru.po").open("rb") as file:
        texts = [message.id if language == "en" else message.string for message in read_po(file)]
    return [text.replace("&", "").casefold() for text in texts if isinstance(text, str)]


@pytest.mark.parametrize("language", ["ru", "en"])
def test_the_names_in_bold_in_the_guide_are_the_window_s(language):
    """A name may be the beginning of a longer one."""
    messages = shipped_messages(language)
    guide = (RESOURCES / "guide" / f"{language}.md").read_text("utf-8")
    names = {name.rstrip(".…") for path in re.findall(r"\*\*(.+?)\*\*", guide) for name in path.split(" → ")}
    assert len(names) > 50
    assert [name for name in names if not any(text.startswith(name.casefold()) for text in messages)] == []
