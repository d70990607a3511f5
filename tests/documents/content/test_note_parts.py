import re

import pytest
from msgspec.structs import replace

import reldesk
from reldesk.catalog.entries import shipped_catalog
from reldesk.documents.content import abstract, assignment, briefs, conclusion, inputs, losses, modernising
from reldesk.documents.content.dossier import Dossier
from reldesk.documents.content.equipment_data import EQUIPMENT_TABLE
from reldesk.documents.content.exhibits import Keyed
from reldesk.documents.content.mentions import Mention, cite, number_of, pieces
from reldesk.documents.content.note_items import Listing
from reldesk.documents.content.note_warnings import note_warnings
from reldesk.documents.content.wording import amount
from reldesk.documents.content.works import WORKS, reference_list, source_of
from reldesk.i18n import language
from reldesk.model.economics import Economics
from reldesk.model.note import NoteSettings
from reldesk.model.project import Planned, Project, TitleBlock
from reldesk.planning.modernisation import modernised
from reldesk.progress import silent
from reldesk.resources import RESOURCES
from tests.planning.test_recommendations import chain

PARTS = (
    assignment.assignment_items,
    abstract.abstract_items,
    inputs.task_items,
    inputs.assumption_items,
    inputs.data_items,
    modernising.modernisation_items,
    conclusion.conclusion_items,
)


@pytest.fixture(scope="module")
def ring():
    return Dossier(modernised(reldesk.load(RESOURCES / "examples/ru/bridge-ring.reldesk"), 5), 2, silent)


@pytest.fixture(scope="module")
def items(ring):
    with language("ru"):
        return [item for part in PARTS for item in part(ring)]


def prose(items):
    texts = [[item] if isinstance(item, str) else item.entries for item in items if isinstance(item, (str, Listing))]
    return "\n".join(text for group in texts for text in group)


def test_each_table_follows_a_sentence_that_names_it(items):
    tables = [(place, item) for place, item in enumerate(items) if isinstance(item, Keyed)]
    assert len(tables) == 4
    for place, table in tables:
        assert number_of(table.key) in prose(items[:place])


def test_the_prose_is_russian_with_no_bare_signs_and_cites_known_works(items):
    found = list(pieces(prose(items)))
    text = "".join(piece for piece in found if isinstance(piece, str))
    assert not re.search("[a-z]{3}|[+<>→{}]", text)
    assert {piece.key for piece in found if isinstance(piece, Mention) and piece.is_work} == {"guide"}


def test_like_devices_of_both_schemes_share_a_row_with_its_source(items):
    table = next(item.item for item in items if isinstance(item, Keyed) and item.key == EQUIPMENT_TABLE)
    rows = {row[1]: row for row in table.texts()}
    # The Guide's table A.4.
    assert rows["QS"][0].endswith("QS1–QS50")
    assert rows["QS"][2:6] == ["0,01", "11", "0,834; 0,166", "4; 6"]
    assert rows["QS"][-1] == f"[{cite('guide')}, табл. А.4]"
    assert rows["QR"][0].endswith("QR1–QR6")
    assert rows["Q.110"][2:4] == ["0,003", "24*"]


def test_the_modernisation_tells_of_its_disconnectors_cross_links_and_breaker(ring):
    with language("en"):
        text = prose(modernising.modernisation_items(ring))
    assert "disconnectors QS25–QS50" in text
    assert "cross-links with QS3, QS4" in text
    assert "0.003 times a year, against 0.016" in text


def test_a_conclusion_with_few_recommendations_says_what_was_tried():
    with language("en"):
        text = prose(conclusion.conclusion_items(Dossier(chain(power_mw=4, damage_per_mwh=1000), 2, silent)))
    assert "The energy not supplied is 28 MWh a year" in text
    assert "falls by 10 MWh a year" in text
    assert "remote control" in text.partition("Fewer than five")[2]


def with_planned_work(scheme, **changes):
    """The line is also out for 2 · 10 = 20 h a year of planned work."""
    source, line, transformer, load = scheme.elements
    line = replace(line, planned=(Planned(2, 10),), **changes)
    return replace(scheme, elements=(source, line, replace(transformer, **changes), load))


def test_unplanned_figures_and_the_whole_loss_each_say_which_they_are():
    dossier = Dossier(with_planned_work(chain(power_mw=4)), 2, silent)
    with language("en"):
        section = prose(losses.losses_items(dossier))
        ending = prose(conclusion.conclusion_items(dossier))
    assert "are those of unplanned interruptions. The whole loss" in section
    assert "For unplanned interruptions, the sum over all the loads" in section
    assert "for unplanned interruptions only" in section
    assert "28 MWh a year. These figures are of unplanned interruptions." in ending  # 4 MW · 7 h
    assert "with capacity deficits and planned interruptions: 108." in ending  # 4 MW · (7 + 20) h
    assert "% of the loss from unplanned interruptions:" in ending


def test_with_no_failures_a_small_gain_is_of_the_whole_loss():
    dossier = Dossier(with_planned_work(chain(power_mw=4), failure_rate=0.0), 2, silent)
    with language("en"):
        assert "% of the whole loss:" in prose(conclusion.conclusion_items(dossier))


def test_the_assignment_is_filled_and_the_warnings_about_it_go(ring):
    note = NoteSettings(group="Э-41", supervisor="Петров")
    document = replace(ring.document, note=note, title_block=TitleBlock("015", "АмГУ", "Иванов"))
    filled = Dossier(document, 2, silent)
    assert all(word in prose(assignment.assignment_items(filled)) for word in ("Э-41", "Петров", "Иванов", "W1–W4"))
    assert [problem.code for problem in note_warnings(ring)] == ["no-title", "no-title", "assumed"]
    assert [problem.code for problem in note_warnings(filled)] == ["assumed"]


def test_the_theory_gets_the_ten_pages_that_the_guide_asks_for(ring):
    assert sum(getattr(item, "pages", 0) for item in briefs.theory_items(ring)) == 10


def test_a_paper_with_no_known_title_is_named_and_not_listed():
    with language("en"):
        sources = [source_of(entry) for entry in shipped_catalog().values()]
        listed = reference_list(["savina", "guide"]).entries
    assert {piece.key for text in sources for piece in pieces(text) if isinstance(piece, Mention)} <= set(WORKS)
    assert any("Kirilin" in text for text in sources)
    assert not any("Kirilin" in work.template for work in WORKS.values())
    assert listed[0].startswith("Savina")


@pytest.mark.parametrize(("currency", "expected"), [("руб.", "15,4 тыс. руб."), ("тыс. руб.", "15 400 тыс. руб.")])
def test_money_is_not_put_in_thousands_twice(currency, expected):
    with language("ru"):
        assert amount(15_432, Project(economics=Economics(currency))).split() == expected.split()
