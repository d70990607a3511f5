"""The short cuts between an edit and its picture give what the plain way gives."""

import random
import threading

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

import reldesk
from reldesk.documents.content.result_tables import indices_table
from reldesk.drawing.scheme.picture import Diagram
from reldesk.editing.data import with_switch_toggled, with_texts
from reldesk.editing.moving import moved
from reldesk.editing.placing import removed
from reldesk.editing.selection import Selection, extent
from reldesk.gui.canvas.scene import label_area, rectangle_of
from reldesk.gui.panels import calculator
from reldesk.gui.panels.elements_form import ElementsForm
from reldesk.gui.panels.results import ResultsPanel
from reldesk.gui.widgets.table_view import TableModel, TableView


def test_a_picture_that_is_mended_after_each_edit_is_the_one_painted_whole(district):
    canvas = district.page.canvas
    rng = random.Random(1)

    def pixels():
        image = canvas.viewport().grab().toImage()
        return np.array(image.constBits(), dtype=int)

    first = pixels()
    for element in rng.sample(district.session.project.elements, 6):
        district.session.edit("", lambda project, label=element.id: moved(project, Selection.of(label), 3, 2))
        mended = pixels()
    canvas.show_grid(True)
    assert abs(mended - pixels()).max() < 8 < abs(mended - first).max()


def test_an_opened_breaker_is_drawn_anew_but_not_the_line_whose_group_changes(district):
    session = district.session
    scene = district.page.canvas.scheme
    before = session.project
    breaker = next(one for one in before.elements if one.kind == "breaker")
    former_items = set(scene.items())

    session.apply("", lambda project: with_switch_toggled(project, breaker.id))

    assert len(set(session.project.elements) - set(before.elements)) > 1
    assert list(scene.elements.values()) == Diagram(session.project).labelled
    opened = scene.elements[breaker.id]
    own_area = rectangle_of(extent(opened), 1) | label_area(opened)
    new_items = set(scene.items()) - former_items
    assert new_items
    assert all(own_area.contains(item.sceneBoundingRect().center()) for item in new_items)


@pytest.mark.parametrize(("quick_s", "is_at_once"), [(1000, True), (-1, False)])
def test_only_a_quick_calculation_follows_an_edit_without_a_pause(quick_s, is_at_once, district, user, monkeypatch):
    monkeypatch.setattr(calculator, "_QUICK_S", quick_s)
    monkeypatch.setattr(calculator, "_LONGEST_WAIT_S", 60)
    district.calculator.set_automatic(True)
    user.result()
    line = next(element.id for element in user.project.elements if element.kind == "line")

    district.session.apply("", lambda project: with_texts(project, [(line, "length_km", "77")]))
    assert district.calculator.result is None
    QApplication.sendPostedEvents()
    assert (district.calculator.result is not None) == is_at_once
    assert user.result().as_json() == reldesk.calculate(user.project).as_json()


@pytest.fixture
def results(district, user, monkeypatch):
    """The table of indices, in view, in a window that waits for each calculation."""
    monkeypatch.setattr(calculator, "_QUICK_S", 60)
    monkeypatch.setattr(calculator, "_LONGEST_WAIT_S", 60)
    district.calculator.set_automatic(True)
    user.show(district.page.results)
    user.result()
    return district.page.results


def lengthen_a_line(session):
    line = next(element.id for element in session.project.elements if element.kind == "line")
    session.apply("", lambda project: with_texts(project, [(line, "length_km", "7700")]))


def test_new_figures_that_come_at_once_take_the_places_of_the_old(results, district, qtbot):
    table = results.table
    table.setCurrentIndex(table.rows.index(2, 3))
    before = table.rows.table.rows
    with qtbot.assertNotEmitted(district.calculator.worker.busy_changed):
        lengthen_a_line(district.session)
        assert {cell for row in table.rows.table.rows for cell in row[1:]} == {""}
        assert results.summary.text() == ""
        QApplication.sendPostedEvents()

    fresh = ResultsPanel(district.calculator)
    qtbot.addWidget(fresh)
    fresh.show()
    assert before != table.rows.table.rows == fresh.table.rows.table.rows
    assert results.summary.text() == fresh.summary.text()
    assert all(table.columnWidth(place) >= fresh.table.columnWidth(place) for place in range(len(before[0])))
    assert table.currentIndex() == table.rows.index(2, 3)


def test_a_sorted_table_is_sorted_again_by_its_new_figures(results, district):
    rows = results.table.rows
    results.table.sortByColumn(1, Qt.SortOrder.DescendingOrder)
    lengthen_a_line(district.session)
    QApplication.sendPostedEvents()
    shown = [rows.cell(row, 1) for row in range(rows.rowCount())]
    assert shown == sorted(shown, reverse=True) != sorted(shown)


def test_the_table_goes_if_the_awaited_figures_are_late(results, district, user, monkeypatch):
    may_go_on = threading.Event()
    outcome = calculator._outcome

    def held_back(project, order, wants_shares, progress):
        progress(0)
        may_go_on.wait(20)
        return outcome(project, order, wants_shares, progress)

    monkeypatch.setattr(calculator, "_outcome", held_back)
    lengthen_a_line(district.session)
    monkeypatch.setattr(calculator, "_LONGEST_WAIT_S", 0)
    QApplication.sendPostedEvents()
    shown = (results.table.isVisible(), results.lack.message.text(), district.activity.isVisible())
    may_go_on.set()
    assert shown == (False, "Calculating…", True)
    user.result()
    assert results.table.isVisible() and not district.activity.isVisible()


def test_the_window_does_not_wait_for_another_order(results, district):
    district.calculator.set_order(3)
    QApplication.sendPostedEvents()
    assert district.calculator.result is None
    assert not results.table.isVisible()


def test_the_table_goes_if_the_edit_leaves_nothing_to_calculate(results, district):
    session = district.session
    for source in [element.id for element in session.project.elements if element.kind == "source"]:
        session.apply("", lambda project, label=source: removed(project, Selection.of(label)))
    QApplication.sendPostedEvents()
    assert not results.table.isVisible()
    assert "cannot be calculated" in results.lack.message.text()


def test_a_form_that_is_used_again_shows_and_edits_its_new_element(district, user):
    session = district.session
    panel = district.page.properties
    first, second, *_ = [element.id for element in user.project.elements if element.kind == "line"]
    session.select(Selection.of(first))
    form = panel.form
    user.type("length_km", "many")
    assert not form.error.isHidden()

    session.select(Selection())
    session.select(Selection.of(second))
    assert panel.form is form
    assert (form.editors["id"].text(), form.editors["length_km"].text(), form.error.isHidden()) == (second, "20", True)
    user.type("length_km", "31")
    assert (user.element(first).length_km, user.element(second).length_km) == (20, 31)


def labels_in_view(card):
    return [form.ids for form in card.findChildren(ElementsForm) if form.isVisible()]


def test_the_form_of_a_new_element_follows_its_picture(district, user, qtbot):
    page = district.page
    district.session.select(Selection.of("W1"))
    qtbot.waitUntil(page.card.isVisible)
    district.commands["duplicate"].trigger()
    (copy,) = district.session.selection.elements
    assert labels_in_view(page.card) == [["W1"]] != [[copy]]
    qtbot.waitUntil(lambda: labels_in_view(page.card) == [[copy]])

    # One who asks for the form does not wait.
    district.session.history.undo()
    page.edit_properties()
    assert labels_in_view(page.card) == [["W1"]]
    assert QApplication.focusWidget().text() == "W1"


def test_a_form_shows_at_once_what_an_edit_has_changed_in_its_element(district):
    session = district.session
    session.select(Selection.of("Q1"))
    box = district.page.properties.form.editors["normally_open"]
    session.apply("", lambda project: with_switch_toggled(project, "Q1"))
    assert box.isChecked()
    session.history.undo()
    assert not box.isChecked()


def test_plain_cells_look_as_qt_would_paint_them(small_district, qtbot):
    class AskedForEachRole(TableModel):
        """A model of another class gets Qt's own painting."""

    table = indices_table(reldesk.calculate(small_district))
    pictures = []
    for model in (TableModel, AskedForEachRole):
        view = TableView(model)
        qtbot.addWidget(view)
        view.show_table(table)
        view.sortByColumn(1, Qt.SortOrder.DescendingOrder)
        view.selectRow(1)
        pictures.append(view.grab().toImage())
    assert pictures[0] == pictures[1]
