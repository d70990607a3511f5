from reldesk.exchange.cells import Row
from reldesk.gui.forms.load_cells import shown_rows
from reldesk.i18n import language

ROWS = [Row(2, ["01.02", "10.02.2024", "Q1.1", "20.5", "-1.5e-05", "7"])]


def test_a_workbooks_fractions_get_the_languages_mark_and_a_text_stays_as_written():
    with language("ru"):
        assert list(shown_rows(ROWS, "Sheet")) == [Row(2, ["01.02", "10.02.2024", "Q1.1", "20,5", "-1,5e-05", "7"])]
        assert list(shown_rows(ROWS, "")) == ROWS
    with language("en"):
        assert list(shown_rows(ROWS, "Sheet")) == ROWS
