"""What a student meets on the way to the sheets and to the defence."""

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QListWidgetItem

import reldesk
from reldesk.documents.content.tables import Column, Table
from reldesk.drawing.figures import Figure
from reldesk.drawing.scheme.picture import Diagram
from reldesk.editing.selection import Selection
from reldesk.gui.canvas.badges import Badges
from reldesk.gui.files.exporting import project_name
from reldesk.gui.forms.templates import DistrictDialog
from reldesk.gui.widgets.report_view import ReportView, typeset
from reldesk.gui.widgets.table_view import TableView
from reldesk.gui.widgets.theme import set_theme
from reldesk.gui.widgets.tick_list import TickList
from reldesk.i18n import language
from reldesk.model import variants
from reldesk.planning import templates
from reldesk.progress import silent
from tests.support.user import LEFT, User, draw_substation


def badges_on(canvas, result):
    image = QImage(canvas.viewport().size(), QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        painter.setTransform(canvas.viewportTransform())
        badges = Badges(painter, canvas.scheme, canvas.mapToScene(image.rect()).boundingRect(), dark=False)
        badges.paint(result)
    return badges


def lengths(project):
    return {element.id: element.length_km for element in project.elements if element.kind == "line"}


def set_length(session, label, length_km):
    def change(project):
        elements = [replace(one, length_km=length_km) if one.id == label else one for one in project.elements]
        return replace(project, elements=tuple(elements))

    session.apply("Length", change)


def test_over_an_open_drawer_each_badge_is_under_its_substation_or_is_named_as_left_out(user):
    user.window.session.open(templates.district(templates.District(size=4)), None)
    result = user.result()
    user.show(user.page.results)
    placed = badges_on(user.canvas, result).placed
    for number in (1, 2, 3, 4):
        left = user.pixel(f"P{2 * number - 1}")
        right = user.pixel(f"P{2 * number}")
        assert left.x() < placed[f"PS{number}"].center().x() < right.x()
        assert placed[f"PS{number}"].top() > left.y()

    # With no room over or under them, the inner substations have only the gaps that they share with a neighbour.
    user.canvas.setFixedHeight(user.pixel("P3").y() - user.pixel("W2").y() + 30)
    QApplication.processEvents()
    user.canvas.kept_free.setBottom(0)
    user.canvas.fit_all()
    badges = badges_on(user.canvas, result)
    assert {"PS2", "PS3"} <= set(badges.left_out)
    assert sorted([*badges.placed, *badges.left_out]) == ["PS1", "PS2", "PS3", "PS4"]


def test_the_diagram_is_fitted_beside_the_card_and_takes_its_room_back(district, user):
    card = user.page.card
    zoom = user.canvas.zoom

    def hidden():
        area = QRect(user.canvas.viewport().mapFromGlobal(card.mapToGlobal(QPoint(0, 0))), card.size())
        return [label for label in user.canvas.scheme.elements if area.contains(user.pixel(label))]

    user.click("W2")
    assert hidden()
    QTest.mouseClick(card.fit_button, LEFT)
    assert not hidden()
    district.session.select(Selection())
    QApplication.processEvents()
    assert user.canvas.zoom == pytest.approx(zoom)


@pytest.mark.parametrize("name", ["indices", "failure"])
def test_a_panel_with_no_result_has_the_button_that_brings_it(district, user, name):
    panel = user.page.drawer.panels[name]
    user.page.drawer.open_panel(name)
    QApplication.processEvents()
    assert panel.lack.buttons[0].isVisible()
    QTest.mouseClick(panel.lack.buttons[0], LEFT)
    user.result()
    assert not any(button.isVisible() for button in panel.lack.buttons)


def test_a_second_circuit_follows_the_length_of_its_line(district, small_district):
    session = district.session
    session.open(reldesk.modernise(small_district, 2), None)
    twins = dict(cause.elements for cause in session.document.variants[0].common_causes)
    session.turn_to(1)
    set_length(session, twins["W1"], 7.0)
    assert "base scheme" not in district.banner.label.text()

    session.turn_to(0)
    set_length(session, "W1", 44.0)
    set_length(session, "W2", 55.0)
    expected = {"W1": 44, twins["W1"]: 7, "W2": 55, twins["W2"]: 55, "W3": 20, twins["W3"]: 20}
    assert lengths(variants.view(session.document, 1)) == expected

    session.turn_to(1)
    set_length(session, "W3", 9.0)
    assert district.banner.label.isVisible()
    assert "W3 has changed in this variant only; in the base scheme it is still 20 km" in district.banner.label.text()


@pytest.mark.parametrize("text", ["80 120 30,5", "80, 120, 30.5", "80; 120; 30,5", "80 / 120 / 30.5"])
def test_the_lengths_are_parted_as_people_part_them(window, text):
    taken = []
    dialog = DistrictDialog(window, taken.append)
    dialog.form.editors["lengths_km"].setText(text)
    dialog.accept()
    assert list(lengths(taken[0]).values()) == [80, 120, 30.5, 30.5]


def test_cancelled_sheets_start_again_and_too_many_are_cut_down(district, small_district, qtbot):
    district.session.open(replace(small_district, sheets=replace(small_district.sheets, size="A3")), None)
    page = district.sheets
    district.commands["show_sheets"].trigger()
    page.worker.cancel()
    page.worker.cancelled.emit()
    page.needs.buttons["Start again"].click()
    qtbot.waitUntil(lambda: page.topics is not None, timeout=60_000)
    assert "Start again" not in page.needs.buttons
    count = page.preview.sheet_count

    page.needs.buttons["In detail, only PS1"].click()
    qtbot.waitUntil(lambda: page.topics is not None, timeout=60_000)
    assert page.preview.sheet_count < count
    assert "In detail, only PS1" not in page.needs.buttons
    for row in (0, 1):
        cell = page.strip.visualItemRect(page.strip.item(row))
        assert page.strip.viewport().rect().contains(cell)
        assert cell.height() > page.strip.iconSize().height()


def test_an_empty_box_is_seen_in_the_dark_theme(qtbot):
    set_theme("dark")
    try:
        ticks = TickList()
        qtbot.addWidget(ticks)
        QListWidgetItem("", ticks).setCheckState(Qt.CheckState.Unchecked)
        ticks.show()
        image = ticks.viewport().grab().toImage()
    finally:
        set_theme("system")
    assert max(image.pixelColor(x, y).lightness() for x in range(24) for y in range(20)) > 120


def test_a_report_zooms_with_its_figures(qtbot, small_district):
    view = ReportView()
    qtbot.addWidget(view)
    view.show()
    for item in ("A line of text", Figure("", Diagram(small_district).shapes())):
        view.set_zoom(1)
        view.show_report(typeset("", [item], False, 1.0, silent))
        width = view.document().idealWidth()
        view.zoom_by(2)
        assert view.document().idealWidth() == pytest.approx(2 * width, rel=0.15)


def test_a_table_scrolled_sideways_still_names_its_rows(qtbot):
    view = TableView()
    qtbot.addWidget(view)
    view.show_table(Table("", [Column(f"Column {n}") for n in range(30)], [["PS1", *range(29)], ["PS2", *range(29)]]))
    view.show()
    view.sortByColumn(0, Qt.SortOrder.DescendingOrder)
    assert not view.verticalHeader().isVisible()
    view.horizontalScrollBar().setValue(400)
    assert view.verticalHeader().isVisible()
    assert view.rows.headerData(0, Qt.Orientation.Vertical) == "PS2"


def test_files_of_an_unsaved_project_are_named_after_its_title(district, small_district):
    for title, name in (('Ring "A": 110/10 kV.', "Ring A 110 10 kV"), ("..", "scheme")):
        district.session.open(replace(small_district, title=title), None)
        assert project_name(district.session) == name


def test_a_substation_drawn_in_the_russian_window_is_named_in_russian(window, qtbot):
    with language("ru"):
        window.filing.new()
    draw_substation(user := User(window, qtbot))
    assert list(user.result().criteria) == ["ПС1"]


def test_a_report_is_set_anew_in_the_ink_of_another_theme(ring, user):
    view = ring.analysis.views["derivation"]
    light = user.pages(view)
    try:
        set_theme("dark")
        QApplication.processEvents()
        assert user.pages(view) is not light
    finally:
        set_theme("system")


def test_a_scheme_that_a_second_circuit_rearranges_stays_in_view(district):
    canvas = district.page.canvas
    district.session.select(Selection.of("W1"))
    district.commands["double"].trigger()
    assert canvas.mapToScene(canvas.viewport().rect()).boundingRect().contains(canvas.scheme.itemsBoundingRect())


def test_a_new_length_of_one_circuit_brings_a_word_on_the_other(district, user):
    session = district.session
    session.select(Selection.of("W1"))
    district.commands["double"].trigger()
    ((first, second),) = [cause.elements for cause in session.project.common_causes]

    session.select(Selection.of(second))
    user.type("length_km", "35")
    assert district.banner.label.text() == f"The other circuit of {second}, {first}, is still 20 km long."
    session.select(Selection.of(first))
    user.type("length_km", "35")
    assert not district.banner.label.isVisible()
