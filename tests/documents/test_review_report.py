import docx
import pytest
from msgspec.structs import replace

from reldesk import api
from reldesk.cli.main import main
from reldesk.model import storage
from reldesk.model.project import TitleBlock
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
