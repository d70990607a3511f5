"""What a reader would stumble on in a note whose modernisation changes little."""

import re
from functools import cache

import pytest
from msgspec.structs import replace

import reldesk
from reldesk.documents.content.dossier import Dossier
from reldesk.documents.content.equipment_data import equipment_items
from reldesk.documents.content.findings import findings
from reldesk.documents.content.ledger import Ledger
from reldesk.documents.content.notation import rare_meaning
from reldesk.documents.content.note import note_of, title_lines
from reldesk.documents.content.note_warnings import title_warnings
from reldesk.documents.content.sections import sections
from reldesk.documents.content.summary import SUMMARY, summary_table
from reldesk.documents.content.tables import damage_column, money_column
from reldesk.documents.content.trees import cut_sets_table
from reldesk.documents.content.wording import change
from reldesk.formulas import Var
from reldesk.i18n import language, ungrouped
from reldesk.model.note import NoteSettings
from reldesk.model.project import Project, TitleBlock
from reldesk.planning.templates import District, district
from reldesk.progress import silent
from reldesk.resources import EXAMPLES


@cache
def loop():
    schemes = ["bridge-QR", "5AN", "two-blocks-QR"]
    plan = District("open-loop", voltage_kv=220, size=3, schemes=schemes, windings=["two", "three", "split"])
    return Dossier(reldesk.modernise(district(plan), 4), 2, silent)


@cache
def entries():
    return [entry for part in note_of(loop(), silent).parts for entry in part.entries]


@pytest.mark.parametrize(
    ("before", "after", "words"),
    [(10908, 10922, "rises from 10910 to 10920 h"), (0.3049, 0.3046, "falls from 0.3049 to 0.3046 h")],
)
def test_a_change_is_never_from_a_figure_to_itself(before, after, words):
    assert ungrouped(change(before, after, lambda new: f"{new} h")).startswith(words)


def test_damage_is_rounded_and_a_price_is_not():
    assert ungrouped(damage_column("", digits=3).text(1_234_567.0)) == "1230000"
    assert ungrouped(money_column("", digits=3).text(1_234_567.0)) == "1234567"
    damage = Var("D", "", Var("y", "", 150_500).in_money() * Var("W", "", 41.6), digits=3).as_estimate()
    assert ungrouped(damage.equation()) == "D = y · W = 150500 · 41.6 = 6260000"


@pytest.mark.parametrize("interruption", ["short", "long"])
def test_a_cut_set_of_a_repair_mode_names_the_repair(interruption):
    rows = cut_sets_table(loop().study.analysis("PS2"), interruption).rows
    in_repair = [(match[1], words) for name, words, *_ in rows if (match := re.match(r"R\s(\w+)·", name))]
    assert in_repair
    for label, words in in_repair:
        assert re.match(rf"Repair of [^:]*{label}\b[^:]*: \w", words)


def test_equal_weak_places_are_all_named():
    weak_places = findings(loop().study.analysis("PS3"))[0]
    assert {"QS1", "QS2", "QS27", "QS28"} <= set(weak_places.devices)


def test_the_note_gives_no_vanishing_percentage_and_no_plural_of_one_mode():
    text = " ".join(entry.item for entry in entries() if isinstance(entry.item, str))
    assert not re.search(r"·10⁻\S+\s%", text)
    assert "The repair of QS30 changes the chain, so this mode is" in text


def test_the_note_tells_once_why_an_index_has_grown():
    (in_note,) = (entry.item for entry in entries() if entry.key == SUMMARY)
    assert "Q25" in " ".join(summary_table(loop()).notes)
    assert "Q25" not in " ".join(in_note.notes)
    assert any(
        "Q25, Q26" in entry.item and "+0.022" in entry.item for entry in entries() if isinstance(entry.item, str)
    )


def test_a_quantity_is_derived_before_it_is_referred_to():
    first, second = (Var("ν", label, Var("ν", "a", 0.8) + Var("ν", "b", 0.2)) for label in "12")
    *derived, reference = Ledger().displayed("Thus", Var("ν", "", first + second))
    assert first in derived
    assert first.symbol in reference


@pytest.mark.parametrize(("typed", "line"), [("кафедра сетей", "Кафедра сетей"), ("ЭСиС", "Кафедра: ЭСиС")])
def test_the_word_department_is_not_doubled(typed, line):
    with language("ru"):
        assert title_lines(Project(note=NoteSettings(department=typed)))[0][-1] == line


def test_transient_faults_have_their_data_and_their_symbols():
    project = district(District("radial", "3N", size=1))
    elements = [replace(one, transient_rate_per_km=0.07) if one.kind == "line" else one for one in project.elements]
    *_, further = equipment_items(Dossier(replace(project, elements=tuple(elements)), 2, silent))
    assert "transient faults for one kilometre, 1/(yr·km) — 0.07 (W1)" in str(further)
    assert "transient" in rare_meaning(Var("ω", "tr.0.W", 0.07))
    assert "momentary" in rare_meaning(Var("y", "mom", 5))


def test_a_note_on_transformers_alone_asks_nothing_of_a_student():
    studies = next(
        found for path in sorted(EXAMPLES.glob("en/*.reldesk")) if (found := reldesk.load(path).thermal_studies)
    )
    block = TitleBlock(author="Orlov", designation="T-1", organisation="Grids")
    check = Project(thermal_studies=studies[:1], title_block=block)
    assert not list(title_warnings(check))
    assert [section.key for section in sections(Dossier(check, 2, silent))] == ["abstract", "thermal", "references"]

    of_student = replace(check, note=NoteSettings(group="242"))
    assert list(title_warnings(of_student))
    assert sections(Dossier(of_student, 2, silent))[0].key == "assignment"
