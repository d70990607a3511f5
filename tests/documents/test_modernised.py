"""A student's usual project: a ring with sectionalizers, and a variant with double lines and breakers."""

import shlex

import pytest
from msgspec.structs import replace

import reldesk
from reldesk.cli.main import main
from reldesk.documents.content import variants_report
from reldesk.documents.content.dossier import Dossier
from reldesk.documents.layout import sheets
from reldesk.documents.layout.topics import topics_of
from reldesk.model import variants
from reldesk.model.economics import Economics, Price
from reldesk.planning import templates
from reldesk.progress import silent
from tests.support.pdf import page_sizes, text_of
from tests.support.places import ROOT


@pytest.fixture(scope="module")
def dossier():
    prices = (Price("line", 4500), Price("breaker", 7000), Price("disconnector", 600), Price("bus", 900))
    base = templates.district(templates.District("ring", "bridge-QR", lengths_km=(25, 18.5, 30, 22)))
    base = replace(base, economics=Economics(prices=prices))
    better = replace(reldesk.variant(reldesk.modernise(base, 5), 1), repair_modes=(), sheets=base.sheets)
    valued = tuple(replace(e, damage_per_mwh=300.0) if e.kind == "load" else e for e in better.elements)
    return Dossier(variants.stored(variants.added(base, "New", better), 1, replace(better, elements=valued)), 2, silent)


def test_damage_that_is_given_in_a_variant_reaches_the_base(dossier):
    assert {load.damage_per_mwh for load in dossier.base.loads} == {300}
    assert dossier.comparison.measure == "annual_cost"


def test_both_schemes_are_whole_on_the_first_sheet(dossier):
    placed = sheets.placed(topics_of(dossier, silent), dossier.document.sheets)
    assert [one.sheet for one in placed if one.block.key.startswith("scheme:")] == [0, 0]


def test_the_capital_can_be_checked_by_hand(dossier):
    rows = {row[1]: row[2:] for row in variants_report.capital_table(dossier.comparison).rows}
    assert rows["Line"] == ["W5–W8", 95.5, 4500, 95.5 * 4500]
    assert sum(row[-1] for row in rows.values()) == dossier.comparison.standings[1].capital.known


def test_the_readme_s_lines_give_the_sheets_of_an_assignment(tmp_path, monkeypatch):
    lines = [line for line in (ROOT / "README.md").read_text("utf-8").splitlines() if "task-015" in line]
    assert [line.split()[1] for line in lines] == ["modernise", "export"]
    monkeypatch.chdir(tmp_path)
    for line in lines:
        words = [str(ROOT / word) if word.startswith("resources/") else word for word in shlex.split(line)[1:]]
        assert main(words) == 0
    assert reldesk.load("task-015.reldesk").variants[0].modernisation.assignment == "015"
    assert page_sizes(tmp_path / "task-015.pdf") == [(841, 594)] * 2
    text = text_of(tmp_path / "task-015.pdf")
    assert [word for word in ("The original scheme", "The modernised scheme", "QR1", "W8") if word not in text] == []
