"""The whole note: its limits, its arithmetic, its symbols and its references."""

import math
import re
from functools import cache

import pytest
from msgspec.structs import replace

import reldesk
from reldesk import i18n
from reldesk.documents.content.catalogue import Catalogue, mentions_in
from reldesk.documents.content.dossier import Dossier
from reldesk.documents.content.ledger import Ledger
from reldesk.documents.content.note import note_of
from reldesk.documents.content.note_items import Formula, PartKind
from reldesk.documents.content.report import Drawing
from reldesk.documents.content.tables import Table
from reldesk.documents.layout.note_pages import note_pages
from reldesk.documents.layout.topics import FURTHER_TITLES
from reldesk.drawing.figures import Figure
from reldesk.formulas import Var
from reldesk.planning.templates import NETWORKS, District, district
from reldesk.progress import silent
from reldesk.resources import EXAMPLES

SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
SYMBOL = re.compile("([A-Za-zωντУ])\ue000([^\ue001]*)\ue001")


def russian_note(project):
    with i18n.language("ru"):
        return note_of(Dossier(project, 2, silent), silent)


@cache
def task_5(network):
    if network == "example":
        base = reldesk.load(EXAMPLES / "ru" / "bridge-ring.reldesk")
    else:
        with i18n.language("ru"):
            base = district(District(network, "bridge-QR"))
    with i18n.language("ru"):
        project = reldesk.modernise(base, 5)
    return project, russian_note(project)


def entries(note):
    return [entry for part in note.parts for entry in part.entries]


def equations(item):
    """Each substitution as it is printed, whether displayed or in a calculation table."""
    with i18n.language("ru"):
        if isinstance(item, Var):
            return [item.equation()]
    if isinstance(item, Table) and item.columns[-1].title == "Расчёт":
        return [f"{row[0]} = {row[2]}" for row in item.rows]
    return []


def evaluated(text):
    text = re.sub("·10([⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+)", lambda power: "e" + power[1].translate(SUPERSCRIPTS), text)
    for printed, python in (("\u00a0", ""), (",", "."), ("·", "*"), ("−", "-")):
        text = text.replace(printed, python)
    return eval(text, {"ln": math.log, "exp": math.exp})


@pytest.mark.parametrize("network", ["example", *NETWORKS])
def test_the_limits_under_task_5(network):
    project, note = task_5(network)
    with i18n.language("ru"):
        assert 35 <= len(note_pages(project, note, silent)) <= 60
    assert sum(isinstance(entry.item, (Var, Formula)) for entry in entries(note)) <= 250


@pytest.mark.parametrize("network", ["example", *NETWORKS])
def test_the_printed_numbers_give_the_printed_results(network):
    printed = [one.split(" = ") for entry in entries(task_5(network)[1]) for one in equations(entry.item)]
    substitutions = [sides for sides in printed if len(sides) > 2 and "\ue000" not in sides[-2]]
    assert len(substitutions) > 120
    for symbol, *_, numbers, result in substitutions:
        assert evaluated(numbers) == pytest.approx(evaluated(result.split(" ")[0]), rel=5.1e-3), symbol


def test_the_appendix_has_the_worked_example_of_the_hand_method():
    appendix = task_5("example")[1].parts[-1]
    printed = [one for entry in appendix.entries for one in equations(entry.item)]
    long_rate = next(one for one in printed if one.startswith("ω\ue000дл\ue001 "))
    assert long_rate.endswith("= 0,00994 1/год")


@pytest.mark.parametrize("network", ["example", *NETWORKS])
def test_every_symbol_is_explained_and_every_quantity_is_given_or_derived(network):
    project, note = task_5(network)
    with i18n.language("ru"):
        types = {one.symbol for one in Dossier(project, 2, silent).equipment.types}
    letters = set()
    known = set()
    alike = set()
    for _, item, key in entries(note):
        if isinstance(item, Formula):
            letters |= {item.quantity.letter, *(one.symbol.letter for one in item.where)}
        elif isinstance(item, Table):
            known |= set(re.findall(SYMBOL.pattern + "\u00a0=", " ".join(item.notes)))
        elif isinstance(item, str):
            known |= set(re.findall(SYMBOL.pattern + "\u00a0=", item))
            if "длину l" in item:
                letters.add("l")
        if key.startswith("loads-of-scheme"):
            known |= {(letter, row[0]) for row in item.rows for letter in "WУ"}
        for equation in equations(item):
            known |= set(SYMBOL.findall(equation.split(" = ")[0]))
    for _, item, key in entries(note):
        if key.startswith(("elements:", "original:elements:")):
            alike = {row[0] for row in item.rows}
        for equation in equations(item):
            for letter, index in SYMBOL.findall(equation.split(" = ")[1]):
                assert letter in letters, equation
                subject = re.sub(r"^(кз|0|ав|пл)\.", "", index)
                is_given = letter in "lpPy" or index == "пер" or {subject, subject.rpartition(".")[0]} & types
                assert is_given or (letter, index) in known or subject in alike, (letter, index)


def test_the_parts_and_their_numbers():
    note = task_5("example")[1]
    assert [(part.number, part.key) for part in note.parts] == [
        ("", "assignment"),
        ("", "abstract"),
        ("", "introduction"),
        ("1", "theory"),
        ("2", "inputs"),
        ("3", "modernisation"),
        ("4", "analytical"),
        ("5", "trees"),
        ("6", "results"),
        ("", "conclusion"),
        ("", "references"),
        ("А", "original"),
    ]
    numbers = [entry.number for entry in entries(note) if isinstance(entry.item, Formula)]
    assert numbers == [str(place) for place in range(1, len(numbers) + 1)]


def assert_references_hold(note):
    mentioned = set()
    works = []
    for entry in entries(note):
        if isinstance(entry.item, (Figure, Drawing, Table)):
            assert entry.key in mentioned
        for mention in mentions_in([entry]):
            if mention.is_work:
                works.append(note.works[mention.key])
            else:
                assert note.numbers[mention.key]
                mentioned.add(mention.key)
    assert list(dict.fromkeys(works)) == [str(place) for place in range(1, len(note.works) + 1)]
    keys = [entry.key for entry in entries(note) if entry.key]
    assert len(keys) == len(set(keys))


@pytest.mark.parametrize("network", ["example", *NETWORKS])
def test_exhibits_are_introduced_and_works_are_cited_in_order(network):
    assert_references_hold(task_5(network)[1])


@pytest.mark.parametrize("path", sorted((EXAMPLES / "en").glob("*.reldesk")), ids=lambda path: path.stem)
def test_all_that_sheets_can_show_is_in_the_note_under_the_same_number(path):
    project = reldesk.load(path)
    project = replace(project, sheets=replace(project.sheets, topics=tuple(FURTHER_TITLES)))
    own = Dossier(project, 2, silent)
    with i18n.language("en"):
        catalogue = Catalogue(own)
        shown = [one for topic in FURTHER_TITLES for one in catalogue.of_topic(topic)]
        shown += [one for section in catalogue.sections for kind in section.kinds for one in catalogue.of_kind(kind)]
        note = note_of(own, silent)
    assert_references_hold(note)
    in_note = {
        (entry.number, entry.item.title) for entry in entries(note) if isinstance(entry.item, (Figure, Drawing, Table))
    }
    assert shown and {(one.number, one.item.title) for one in shown} <= in_note


def test_the_ticked_appendices_are_lettered():
    project = reldesk.modernise(district(District("radial", "block-QR", size=1)), 4)
    note = russian_note(replace(project, note=replace(project.note, appendices=("devices", "simulation", "states"))))
    appendices = [(part.number, part.key) for part in note.parts if part.kind == PartKind.APPENDIX]
    assert appendices == [("А", "original"), ("Б", "methods"), ("В", "states"), ("Г", "devices"), ("Д", "indices")]
    assert_references_hold(note)


def test_only_the_same_arithmetic_on_the_same_data_is_referred_to():
    first = Var("ω", "a", 0.1)
    second = Var("ω", "b", 0.3)
    sums = [Var("ω", "A", first + second), Var("ω", "B", second + first), Var("ω", "C", 4 * first)]
    with i18n.language("en"):
        _, keyed = Ledger().table("key", "title", "lead", sums)
    assert [row[0] for row in keyed.item.rows] == [sums[0].symbol, sums[2].symbol]
    assert sums[1].symbol in keyed.item.notes[0]
