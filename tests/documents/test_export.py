import csv
from xml.etree import ElementTree

import openpyxl
import pytest
from msgspec.structs import replace

import reldesk
from tests.support.pdf import assert_fit_to_hand_in, text_of
from tests.support.places import RING, RUSSIAN_RING
from tests.support.schemes import element, project, tied_feeders

AWKWARD = ["=1+1", "<b>&{x}", "@Ёж"]


def with_topics(scheme, *topics):
    return replace(scheme, sheets=replace(scheme.sheets, topics=topics))


def awkward():
    breaker = element("Q", "breaker", "a b")
    loads = [element(label, "load", "b", power_mw=2) for label in AWKWARD]
    return reldesk.attach(project([element("G", "source", "a"), breaker, *loads]), ["Q"], "breaker-110-sf6")


@pytest.mark.parametrize(
    ("source", "language", "expected"),
    [
        (
            RUSSIAN_RING,
            "ru",
            ["ПС1 0,6419 0,1605 0,03787 0,3041", "Разраб.", "Формат A1", "Рисунок 2.1 — Исходная схема"],
        ),
        (RING, "en", ["PS1 0.6419 0.1605 0.03787 0.3041", "Size A1", "QR12"]),
    ],
)
def test_the_ring_sheet(source, language, expected, tmp_path):
    reldesk.export(with_topics(reldesk.load(source), "results"), tmp_path / "a.pdf", language=language)
    assert_fit_to_hand_in(tmp_path / "a.pdf")
    text = text_of(tmp_path / "a.pdf")
    assert [words for words in expected if words not in text] == []


def test_what_does_not_fit_goes_on_further_sheets(tmp_path):
    scheme = project(tied_feeders(3, 30))
    reldesk.export(with_topics(scheme, "inputs", "results"), tmp_path / "a.pdf", order=1)
    assert assert_fit_to_hand_in(tmp_path / "a.pdf") > 1
    text = text_of(tmp_path / "a.pdf")
    assert "Продолжение таблицы" in text
    words = text.split()
    assert all(words.count(load.id) >= 2 for load in scheme.loads)


def test_labels_stay_text_and_assumptions_are_marked_on_a_sheet(tmp_path):
    reldesk.export(with_topics(awkward(), "inputs"), tmp_path / "a.pdf", language="en")
    text = text_of(tmp_path / "a.pdf")
    assert all(words in text for words in [*AWKWARD, "24*", "* An assumption", "[2]"])


def test_labels_stay_text_in_svg(tmp_path):
    reldesk.export(awkward(), tmp_path / "a.svg", "diagram")
    assert set(AWKWARD) <= set(ElementTree.parse(tmp_path / "a.svg").getroot().itertext())


def test_a_workbook_has_real_numbers_and_no_formulas(tmp_path):
    reldesk.export(awkward(), tmp_path / "a.xlsx", "tables")
    rows = list(openpyxl.load_workbook(tmp_path / "a.xlsx").worksheets[0].iter_rows(min_row=3, max_row=5))
    assert [(row[0].value, row[0].data_type) for row in rows] == [(label, "s") for label in AWKWARD]
    assert rows[0][3].value == pytest.approx(0.003)


def test_russian_csv_has_semicolons_commas_and_no_formulas(tmp_path):
    reldesk.export(awkward(), tmp_path / "a.csv", "tables")
    rows = list(csv.reader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines(), delimiter=";"))
    assert (rows[2][0], rows[2][3]) == ("'=1+1", "0,003")


@pytest.mark.parametrize(
    ("what", "words"), [("block-diagram", "Long interruptions of PS2"), ("fault-tree", "Supply from A")]
)
def test_the_pictures_of_one_target(what, words, tmp_path):
    reldesk.export(reldesk.load(RING), tmp_path / "a.pdf", what, target="PS2", language="en")
    text = text_of(tmp_path / "a.pdf")
    assert words in text and "PS1" not in text
