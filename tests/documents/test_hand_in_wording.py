"""Wording that a supervisor would mark: grammar, a symbol with two meanings, a title that promises too much."""

from functools import cache

import pytest

import reldesk
from reldesk import i18n
from reldesk.documents.content.conclusion import conclusion_items, totals
from reldesk.documents.content.dossier import Dossier
from reldesk.documents.content.exhibits import Keyed
from reldesk.documents.content.findings import findings
from reldesk.documents.content.logic_report import ranking_table
from reldesk.documents.content.losses import losses_items
from reldesk.documents.content.modernising import modernisation_items
from reldesk.documents.content.tables import Table, text_column
from reldesk.documents.content.wording import change
from reldesk.documents.layout.ruled import ruled
from reldesk.drawing.shapes import Text
from reldesk.formulas import YEARS, Var
from reldesk.methods.analytical.diagrams import short_diagrams
from reldesk.methods.study import Study
from reldesk.planning.templates import District, district
from reldesk.progress import silent
from tests.support.networks import plant


@cache
def assignment(network, scheme, task, size=1):
    return Dossier(reldesk.modernise(district(District(network, scheme, size=size)), task), 2, silent)


def tapped():
    return assignment("tapped", "two-blocks-QR", 4, 3)


def text_of(items):
    return " ".join(item for item in items if isinstance(item, str)).replace("\u00a0", " ")


@pytest.mark.parametrize(
    ("years", "printed"),
    [(7.15, "7,15 года"), (0.753, "0,753 года"), (7.001, "7 лет"), (21, "21 год"), (3, "3 года"), (111.2, "111 лет")],
)
def test_years_agree_with_the_figure_as_it_is_printed(years, printed):
    with i18n.language("ru"):
        assert Var("T", "0", years, YEARS, 3).result == printed


def test_the_times_between_interruptions_are_in_such_years():
    found = tapped().study.analysis("PS1").totals
    with i18n.language("ru"):
        assert not found.between_years.result.endswith(" год")
        assert found.design_years.result.endswith(" года")


def test_no_supply_has_the_letter_of_the_failure_function():
    names = [element.name for element in tapped().study.analysis("PS1").long.elements]
    assert len([name for name in names if len(name) == 1]) >= 6
    assert "F" not in names


@pytest.mark.parametrize(("scheme", "words"), [("13", "the bus coupler"), ("9", "the coupler"), ("12", "the coupler")])
def test_a_bus_coupler_is_not_called_a_section_breaker(scheme, words):
    study = assignment("ring", scheme, 1).study
    titles = [mode.title for chain in study.analysis("PS1").short.chains for mode in chain.modes]
    assert any(title.startswith(f"repair of {words} Q") for title in titles)
    assert sum("bus coupler" in title for title in titles) == (scheme == "13")


def test_a_sentence_rounds_a_per_cent_as_the_table_does():
    assert change(93.692, 93.843, str) == "rises from 93.7 to 93.8, that is by 0.2\u00a0%"
    assert change(100, 0.01, str).endswith("99.9\u00a0%")
    assert change(100, 100.04, str) == "stays at 100"


def test_the_same_figure_is_not_given_twice_as_a_change():
    assert "both before the modernisation and after it" in text_of(totals(tapped()))


def test_the_conclusion_tells_of_momentary_interruptions_where_breakers_replace_sectionalizers():
    assert "a consumer's mean number of them falls from" in next(conclusion_items(tapped()))
    assert "Momentary" not in next(conclusion_items(assignment("radial", "3N", 2)))


def test_a_table_with_no_damage_does_not_promise_it():
    titles = [item.item.title for item in losses_items(tapped()) if isinstance(item, Keyed)]
    assert len(titles) == 3
    assert not any("damage" in title for title in titles)


def test_one_device_is_told_of_in_the_singular():
    assert "The sectionalizer QR1 and its" in text_of(modernisation_items(assignment("radial", "block-QR", 4)))
    one = text_of(modernisation_items(assignment("tapped", "two-blocks-QR", 4)))
    assert "The sectionalizers QR1, QR2 and their" in one
    assert "The repair cross-link with QS3, QS4 is kept" in one
    assert "The repair cross-links with" in text_of(modernisation_items(tapped()))


def test_the_share_of_the_weak_places_is_not_read_as_that_of_the_last():
    long = findings(tapped().study.analysis("PS1"))[0].text.partition("Short:")[0]
    assert " and " in long.partition(")")[2]


def test_a_failed_transfer_is_put_in_words_in_its_block():
    diagram = short_diagrams(Study(plant(2), silent).analysis("P2.1"))[0]
    assert "QKG fails to close" in [block.label for stage in diagram.stages for block in stage[0]]


def test_equal_cut_sets_are_in_the_order_of_their_numbers():
    members = [row[0] for row in ranking_table(Study(plant(11), silent), "P2.1", 1).rows]
    assert members.index("Q9.1") < members.index("Q10.1")


def test_a_table_s_notes_are_never_cut_from_its_last_row():
    rows = [[f"row {number}"] for number in range(1, 13)]
    table = Table("Title", [text_column("Head")], rows, ["first note", "second note"])
    (whole,) = ruled(table, "1", 100, fills=True)
    for lacking in range(1, 25):
        parts = whole.parts(250, whole.height - lacking)
        last = [shape.text for shape in parts[-1] if isinstance(shape, Text)]
        assert len(parts) == 2
        assert {"row 12", "first note", "second note"} <= set(last)
