"""Sorting, copying and reading the window's tables."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QKeySequence

from reldesk.documents.content.tables import Column, Table, text_column
from reldesk.gui.widgets.table_view import TableView
from reldesk.gui.widgets.wrapping_table import WrappingTable
from reldesk.richtext import subscript

COLUMNS = [text_column("Cut"), Column("q" + subscript("pl"))]


def shown(qtbot, kind, rows, **further):
    view = kind()
    qtbot.addWidget(view)
    view.show_table(Table("", COLUMNS, rows, **further))
    view.show()
    return view


def test_the_sum_stays_at_the_foot_and_a_share_too_small_to_print_is_the_least(qtbot):
    view = shown(qtbot, TableView, [["A", "90.1"], ["B", "<0.1"], ["C", "9.9"], ["In all", "100"]], sum_rows=1)

    def names(order):
        view.sortByColumn(1, order)
        return [view.rows.cell(row, 0) for row in range(4)]

    assert names(Qt.SortOrder.DescendingOrder) == ["A", "C", "B", "In all"]
    assert names(Qt.SortOrder.AscendingOrder) == ["B", "C", "A", "In all"]


@pytest.mark.parametrize("kind", [TableView, WrappingTable])
def test_the_copy_key_takes_the_whole_table_with_its_head(qtbot, kind):
    view = shown(qtbot, kind, [["A", 1], ["B", 2]])
    (copy,) = [action for action in view.actions() if action.shortcut() == QKeySequence(QKeySequence.StandardKey.Copy)]
    copy.trigger()
    assert QGuiApplication.clipboard().text() == "Cut\tqpl\nA\t1\nB\t2\n"


def test_a_long_sentence_is_wrapped_and_the_next_table_has_low_rows_again(qtbot):
    view = shown(qtbot, TableView, [["A", 1]])
    low = view.rowHeight(0)
    view.show_table(Table("", COLUMNS, [["a long finding " * 30, 1]]))
    qtbot.waitUntil(lambda: view.rowHeight(0) > 2 * low)
    view.show_table(Table("", COLUMNS, [["A", 1]]))
    assert view.rowHeight(0) == low
