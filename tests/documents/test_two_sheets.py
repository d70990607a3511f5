"""The course project takes two A1 sheets (Guide 5.3). RELDESK_ALL_SHEETS=1 tries every assignment of the wizard."""

import os
import random
from itertools import product

import pytest
from msgspec.structs import replace

import reldesk
from reldesk import i18n
from reldesk.documents.content.dossier import Dossier
from reldesk.documents.content.note import note_of
from reldesk.documents.content.summary import summary_table
from reldesk.documents.content.wording import change_text
from reldesk.documents.layout import sheets
from reldesk.documents.layout.blocks import caption_of
from reldesk.documents.layout.topics import chosen_topics, topics_of
from reldesk.drawing.shapes import LETTER, Text
from reldesk.model.sheets import Place
from reldesk.planning.templates import NETWORKS, VOLTAGES_KV, District, district
from reldesk.progress import silent
from reldesk.resources import EXAMPLES
from tests.support.places import RUSSIAN_RING

SECTIONALIZERS = ("block-QR", "two-blocks-QR", "bridge-QR")
REFUSED = {("double-radial", "block-QR"), ("tapped", "block-QR")}  # these networks need two inlets
ASSIGNMENTS = [one for one in product(NETWORKS, SECTIONALIZERS, VOLTAGES_KV, range(1, 6)) if one[:2] not in REFUSED]
if not os.environ.get("RELDESK_ALL_SHEETS"):
    ASSIGNMENTS = random.Random(1).sample(ASSIGNMENTS, 5)


def placed(project):
    with i18n.language("ru"):
        topics = topics_of(Dossier(project, 2, silent), silent)
    return topics, sheets.placed(topics, project.sheets)


def with_settings(project, **changes):
    return replace(project, sheets=replace(project.sheets, **changes))


@pytest.fixture(scope="module")
def bridges():
    return reldesk.load(EXAMPLES / "ru" / "bridge-ring.reldesk")


@pytest.mark.parametrize(("network", "scheme", "voltage_kv", "task"), ASSIGNMENTS)
def test_an_assignment_takes_two_designed_sheets(network, scheme, voltage_kv, task):
    with i18n.language("ru"):
        project = reldesk.modernise(district(District(network, scheme, voltage_kv)), task)
    topics, every = placed(project)
    assert [bool(topic.design) for topic in topics] == [True, True]
    assert {(one.topic, one.sheet) for one in every} == {(0, 0), (1, 1)}
    assert sheets.clashes(every, project.sheets) == {}
    letters = [s.height * one.place.scale for one in every for s in one.block.shapes if isinstance(s, Text)]
    assert min(letters) >= LETTER - 1e-9


def test_the_first_sheet_is_in_reading_order_and_the_note_has_the_same_numbers(bridges):
    project = reldesk.modernise(bridges, 5)
    _, every = placed(project)
    first = sorted((one for one in every if one.sheet == 0), key=lambda one: (round(one.box.bottom / 20), one.box.left))
    assert [one.block.exhibit for one in first] == [
        "scheme:original",
        "scheme:modernised",
        *(f"{kind}-blocks:ПС{number}" for kind in ("short", "long") for number in (1, 2, 3)),
        "summary",
    ]
    assert first[0].block.title.endswith("— Исходная схема")
    assert first[1].block.title.endswith("— Модернизированная схема")
    assert first[0].place.scale == first[1].place.scale
    with i18n.language("ru"):
        items = [entry for part in note_of(Dossier(project, 2, silent), silent).parts for entry in part.entries]
        captions = {caption_of(one) for one in items if isinstance(getattr(one.item, "title", None), str)}
    assert {one.block.title for one in every} <= captions


def test_task_1_shows_one_scheme(bridges):
    _, every = placed(reldesk.modernise(bridges, 1))
    assert [one.block.exhibit for one in every if one.block.exhibit.startswith("scheme")] == ["scheme:original"]


def test_the_table_begins_with_the_worked_example(bridges):
    table = summary_table(Dossier(reldesk.modernise(bridges, 5), 2, silent))
    before, after, change = table.rows[0][4:7]
    assert before == pytest.approx(0.009940, rel=1e-3)
    assert float(change.replace("−", "-").replace(",", ".")) == pytest.approx(100 * (after / before - 1), abs=0.05)


def test_a_change_is_in_per_cent():
    pairs = [(2, 1), (2, 5), (2, 2), (1, 1e-6), (1, 0), (0, 1), (None, 1)]
    with i18n.language("en"):
        assert [change_text(*pair) for pair in pairs] == ["−50", "+150", "0", "−99.9", "−100", None, None]


def test_each_further_three_substations_get_a_pair_of_sheets():
    with i18n.language("ru"):
        _, every = placed(district(District("ring", "5AN", size=4)))
    sheet_of = {one.block.exhibit: one.sheet for one in every}
    assert [sheet_of[f"long-{kind}:ПС{n}"] for n in (3, 4) for kind in ("blocks", "tree")] == [0, 1, 2, 3]


def test_other_topics_come_when_they_are_ticked(bridges, tmp_path):
    reldesk.save(with_settings(bridges, topics=("inputs",)), tmp_path / "a")
    _, every = placed(reldesk.load(tmp_path / "a"))
    assert {one.block.exhibit for one in every if one.sheet > 1} == {"data:equipment", "data:loads"}


def test_choices_that_were_saved_before_the_topics_are_kept():
    ring = reldesk.load(RUSSIAN_RING)
    assert chosen_topics(Dossier(ring, 2, silent)) == []
    places = (Place("variants.table.1.1", 0, 40, 50), Place("blocks.figure.1.1", 0, 30, 30))
    project = with_settings(ring, hidden=("schemes.figure.1", "variants.table.2", "variants.figure.1"), places=places)
    assert chosen_topics(Dossier(project, 2, silent)) == ["variants"]
    _, every = placed(project)
    shown = {one.block.exhibit for one in every}
    assert {"scheme:modernised", "variants.table.1"} <= shown
    assert shown.isdisjoint({"scheme:original", "variants.table.2"})
    assert sheets.clashes(every, project.sheets) == {}
