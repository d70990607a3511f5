import docx
import pytest
from msgspec.structs import replace

from reldesk import api
from reldesk.cli.main import main
from reldesk.documents.content.note_items import Entry, Note, Part, PartKind
from reldesk.documents.content.review_note import passing_sentences, reviewed
from reldesk.documents.content.review_plan import margins_table, plan_sentence
from reldesk.documents.layout.blocks import Block
from reldesk.documents.layout.columns import in_columns
from reldesk.documents.layout.review_pages import set_review
from reldesk.drawing.figures import Figure
from reldesk.drawing.scheme.picture import Diagram
from reldesk.drawing.shapes import Box
from reldesk.i18n import Phrase
from reldesk.model import storage, variants
from reldesk.model.project import TitleBlock
from reldesk.planning.plans.best import remembered_plan
from reldesk.planning.plans.results import Margin
from reldesk.planning.templates import District, district
from reldesk.progress import silent
from tests.support.pdf import assert_fit_to_hand_in, page_sizes, text_of
from tests.support.reviews import manual_tie


def words(path):
    return " ".join(text_of(path).split())


def test_the_first_page_has_the_verdict_and_the_lines_to_sign(tmp_path):
    project = replace(manual_tie(), title_block=TitleBlock(approver="Sidorov"))
    api.export(project, tmp_path / "whole.pdf", "review", budget=150, language="en")
    assert 5 <= len(page_sizes(tmp_path / "whole.pdf")) <= 10
    assert_fit_to_hand_in(tmp_path / "whole.pdf", size=(210, 297))

    api.export(project, tmp_path / "first.pdf", "review", budget=150, sheet=1, language="en")
    first_page = words(tmp_path / "first.pdf")
    for text in ("The scheme does not pass", "P1", "Within 150", "After the plan", "Sidorov", "Signature"):
        assert text in first_page


def test_what_was_not_checked_is_named_and_never_passes(tmp_path):
    api.export(manual_tie(first_category=None), tmp_path / "review.docx", "review", budget=0, language="en")
    document = docx.Document(tmp_path / "review.docx")
    text = " ".join(paragraph.text for paragraph in document.paragraphs)
    assert "The scheme cannot be passed yet" in text
    assert "The scheme passes" not in text
    assert [cell.text for cell in document.tables[-1].rows[-1].cells][:2] == ["Category", "P1"]


def test_the_command_gives_one_sheet_with_its_budget(tmp_path):
    storage.save(manual_tie(), tmp_path / "tie.reldesk")
    command = ["export", str(tmp_path / "tie.reldesk"), "--what", "review-sheet", "--budget", "150,5"]
    assert main([*command, "-o", str(tmp_path / "sheet.pdf")]) == 0
    assert len(page_sizes(tmp_path / "sheet.pdf")) == 1
    assert_fit_to_hand_in(tmp_path / "sheet.pdf")
    assert "При бюджете 150,5" in words(tmp_path / "sheet.pdf")


@pytest.mark.parametrize("budget", [-1, float("nan")])
def test_a_budget_that_is_no_sum_is_refused(tmp_path, budget):
    with pytest.raises(ValueError, match="budget"):
        api.export(manual_tie(), tmp_path / "review.pdf", "review", budget=budget)
    assert not (tmp_path / "review.pdf").exists()


def test_the_report_names_its_variant_and_warns_of_no_ignored_capacity(tmp_path, capsys):
    scheme = manual_tie()
    weak = replace(
        scheme, elements=tuple(replace(e, capacity_mw=15) if e.kind == "line" else e for e in scheme.elements)
    )
    storage.save(variants.added(scheme, "Thin lines", weak), tmp_path / "tie.reldesk")
    command = ["export", str(tmp_path / "tie.reldesk"), "--what", "review", "--variant", "1", "--lang", "en"]
    assert main([*command, "--budget", "0", "-o", str(tmp_path / "review.pdf")]) == 0
    assert "The variant under review: “Thin lines”" in words(tmp_path / "review.pdf")
    assert "ignores the capacities" not in capsys.readouterr().err


def test_a_search_is_repeated_only_for_another_question():
    plans = remembered_plan(manual_tie(), 150, silent, 2)
    first = reviewed(manual_tie(), 150, 2, silent)
    assert reviewed(first.project, 150, 2, silent).plans is first.plans
    assert remembered_plan(first.project, 0, silent, 2).plan.cost == 0 < plans.plan.cost


def test_a_plan_that_passes_is_named_although_it_does_not_pay():
    scheme = manual_tie()
    cheap = tuple(replace(e, damage_per_mwh=0.01) if e.kind == "load" else e for e in scheme.elements)
    found = reviewed(replace(scheme, elements=cheap), None, 2, silent)
    assert not found.plans.plan.measures
    assert api.review(found.plans.front[found.passing[0]].build(silent)).passes
    assert "automatic transfer at QT" in passing_sentences(found)[0]


def test_a_plan_that_does_not_pay_says_so():
    scheme = manual_tie()
    cheap = tuple(replace(e, damage_per_mwh=0.01) if e.kind == "load" else e for e in scheme.elements)
    assert "does not pay" in plan_sentence(remembered_plan(replace(scheme, elements=cheap), 150, silent, 2))
    assert "does not pay" not in plan_sentence(remembered_plan(scheme, 150, silent, 2))


def test_the_report_says_when_no_plan_is_enough():
    assert passing_sentences(reviewed(manual_tie(), 0, 2, silent)) == [
        "None of the plans chosen for their loss removes every breach."
    ]


def test_with_no_prices_the_report_does_not_speak_of_plans_that_were_never_tried():
    found = reviewed(district(District(network="double-radial", size=1, category=2)), None, 2, silent)
    assert "no useful measure has a price" in plan_sentence(found.plans)
    assert found.review.verdict.value == "failed"
    assert passing_sentences(found) == []


def test_a_diagram_that_fills_a_page_stands_under_its_title(tmp_path):
    command = ["new", "double-radial", "--scheme", "110-4N/110-5N", "--windings", "three", "--category", "1"]
    assert main([*command, "-o", str(tmp_path / "pair.reldesk")]) == 0
    figure = Figure("Diagram", Diagram(api.load(tmp_path / "pair.reldesk")).shapes())
    parts = [
        Part(PartKind.PLAIN, "", "Verdict", "verdict", []),
        Part(PartKind.SECTION, "1", "Diagram", "diagram", [Entry("1", figure)]),
    ]
    assert len(set_review(Note(parts, {}, works={}), silent).pages) == 2


def test_the_columns_of_the_sheet_are_filled_evenly():
    # Five blocks would go into the first column, and leave one for the second.
    blocks = [Block(str(place), str(place), "", [], 100, 50) for place in range(6)]
    laid = in_columns(blocks, Box(0, 0, 210, 300))
    assert [one.block for one in laid] == blocks
    assert [one.x < 100 for one in laid] == [True] * 3 + [False] * 3
    assert not in_columns(blocks, Box(0, 0, 210, 160))


def test_every_comparison_names_the_variants_that_fail_the_review(tmp_path, capsys):
    scheme = manual_tie()
    automatic = tuple(replace(e, auto_close=True) if e.id == "QT" else e for e in scheme.elements)
    project = variants.added(scheme, "Automatic", replace(scheme, elements=automatic))
    project = replace(project, sheets=replace(project.sheets, topics=("variants",)))
    warning = f"fail the design review: {variants.titles(project)[0]}."

    storage.save(project, tmp_path / "tie.reldesk")
    assert main(["compare", str(tmp_path / "tie.reldesk"), "--lang", "en"]) == 0
    assert warning in " ".join(capsys.readouterr().out.split())
    api.export(project, tmp_path / "sheets.pdf", language="en")
    assert warning in words(tmp_path / "sheets.pdf")


def test_a_rival_that_is_off_the_front_is_spelt_out_once_under_the_margins():
    plans = remembered_plan(manual_tie(), 150, silent, 2)
    margin = Margin(
        Phrase("Repair time"), lowest=0.7, highest=1.5, below=plans.front[0], above=plans.plan, examined=(0.5, 2)
    )
    table = margins_table(plans._replace(front=plans.front[:1], margins=[margin, margin]))
    assert table.rows == [["Repair time", "×0.7, then plan 0", "×1.5, then plan 1"]] * 2
    (note,) = table.notes[1:]
    assert note.startswith("Plan 1: ")
    assert "automatic transfer at QT" in note
