import pytest
from PySide6.QtCore import Qt

from reldesk.documents.content.tables import Column, Table, text_column
from reldesk.gui.widgets.table_view import TableView
from reldesk.gui.widgets.wrapping_table import WrappingTable
from reldesk.richtext import subscript


def shown(qtbot, kind, title, cell=""):
    view = kind()
    qtbot.addWidget(view)
    view.show_table(Table("", [Column(title), text_column("Name")], [[1, cell]]))
    view.setColumnWidth(0, 160)
    view.resize(400, 100)
    return view


def ink(view):
    """The lowest row of the first heading's lettering, and its width."""
    image = view.horizontalHeader().grab().toImage()
    ground = image.pixelColor(3, image.height() // 2).lightness()
    dots = [
        (x, y)
        for x in range(3, 140)
        for y in range(1, image.height() - 1)
        if abs(image.pixelColor(x, y).lightness() - ground) > 90
    ]
    return max(y for _, y in dots), max(x for x, _ in dots) - min(x for x, _ in dots)


@pytest.mark.parametrize("kind", [TableView, WrappingTable])
def test_a_heading_is_painted_with_its_subscript_lower_and_smaller(qtbot, kind):
    level_foot, level_width = ink(shown(qtbot, kind, "TEEE"))
    foot, width = ink(shown(qtbot, kind, "T" + subscript("EEE")))
    assert foot > level_foot
    assert width < level_width
    assert ink(shown(qtbot, kind, "<b>T</b>" + subscript("EEE")))[1] > 2 * width


@pytest.mark.parametrize("kind", [TableView, WrappingTable])
def test_plain_text_has_no_brackets_but_those_of_the_user(qtbot, kind):
    view = shown(qtbot, kind, "q" + subscript("ав"), f"P{subscript('12')} shop[2] <i>")
    model = view.model()
    assert model.headerData(0, Qt.Orientation.Horizontal) == "qав"
    assert model.index(0, 1).data() == "P₁₂ shop[2] <i>"
