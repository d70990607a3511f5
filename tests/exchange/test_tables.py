import datetime

import pytest

from reldesk import ProjectError
from reldesk.exchange.finding import Aside, choose_table, find_table
from reldesk.exchange.questions import Question
from reldesk.exchange.tables import Formula, sheets_of, sheets_of_text
from tests.support.workbooks import ods, xlsx


def cells(content):
    return [row.cells for row in sheets_of(content)[0].rows]


def table(text):
    return find_table(sheets_of_text(text)[0])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1251", "cp866", "koi8-r", "mac-cyrillic"])
@pytest.mark.parametrize("separator", ";\t|")
@pytest.mark.parametrize("headings", [["Час", "S, МВА"], ["Время", "Нагрузка, кВА"], ["ОБОЗНАЧЕНИЕ", "ВИД"]])
def test_text_is_read_in_any_usual_encoding_with_any_separator(encoding, separator, headings):
    rows = [headings, ["0", "1,5"], ["1", "2,5"]]
    assert cells("\r\n".join(map(separator.join, rows)).encode(encoding)) == rows


def test_spaces_part_figures_that_have_decimal_commas():
    assert cells("Час S, МВА\n0 1,5\n1 2,5".encode()) == [["Час", "S, МВА"], ["0", "1,5"], ["1", "2,5"]]


def test_a_workbooks_cells_are_as_the_user_sees_them():
    rows = [["a", None, "#DIV/0!"], [], [0.45, 7.0, "=A3*2"], [datetime.time(1, 30), 45, "x"]]
    content = xlsx({"Old": [[1]], "New": rows}, ["Old"], ["A1:B1"], {"A3": "0.0%", "B4": '0"%"'})
    (sheet,) = sheets_of(content)
    assert sheet.rows == [(1, ["a", "a", "#DIV/0!"]), (3, ["45%", "7", "=A3*2"]), (4, ["01:30:00", "45", "x"])]
    assert isinstance(sheet.rows[1].cells[2], Formula)


def test_ods_has_merged_cells_per_cents_and_formulas_too():
    content = ods(
        '<table:table-row><table:table-cell office:value-type="string" table:number-columns-spanned="2">'
        "<text:p>a</text:p></table:table-cell><table:covered-table-cell/>"
        '<table:table-cell office:value-type="percentage" office:value="0.45"/>'
        '<table:table-cell table:formula="of:=1+1"/></table:table-row>'
    )
    assert cells(content) == [["a", "a", "45%", "=1+1"]]


@pytest.mark.parametrize(
    "content",
    [
        xlsx({"A": [{"A": 1, "XFD": 1}]}),
        ods(
            '<table:table-row table:number-rows-repeated="1000000"><table:table-cell office:value-type="float"'
            ' office:value="1" table:number-columns-repeated="150"/></table:table-row>'
        ),
        b"1;" * 300,
    ],
    ids=["xlsx", "ods", "csv"],
)
def test_too_large_a_table_is_refused(content):
    with pytest.raises(ProjectError, match="the table has more than"):
        sheets_of(content)


def test_the_table_is_found_among_titles_sections_totals_and_notes():
    found = table(
        "Ведомость нагрузок;;\nДата:;13.01.2025;\n\nЧас;Нагрузка*;\n;P;Q\n;МВт;Мвар\n1;2;3\nНочь;;\n0;5,5*;2\n"
        "1;6¹;3\nЧас;Нагрузка*;\n2;7;4\nИтого;18,5;9\nМаксимум;7;4\n* по счётчику;;\n"
    )
    assert found.headings == ["Час", "Нагрузка, P, МВт", "Нагрузка, Q, Мвар"]
    assert found.rows == [(9, ["0", "5,5", "2"]), (10, ["1", "6", "3"]), (12, ["2", "7", "4"])]
    reasons = [Aside.HEADER, Aside.SECTION, Aside.HEADER, Aside.TOTAL, Aside.TOTAL, Aside.NOTE]
    assert [reason for _, reason in found.asides] == reasons


def test_hour_1_with_a_load_of_2_is_not_a_row_of_column_numbers():
    assert len(table("Час;S\n1;2\n2;3\n3;4").rows) == 3


def test_sheets_that_score_alike_are_asked_about():
    sheets = sheets_of(xlsx({"Title": [["Note"]], "Summer": [["h", "S"], [0, 1]], "Winter": [["h", "S"], [0, 2]]}))
    with pytest.raises(Question, match=r"“Summer”, “Winter”.*--sheet NAME"):
        choose_table(sheets, lambda found: len(found.rows))
    assert choose_table(sheets, lambda found: len(found.rows), "winter").rows[0].cells == ["0", "2"]
