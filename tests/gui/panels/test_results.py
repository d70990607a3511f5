from PySide6.QtGui import QGuiApplication

from reldesk.editing.selection import Selection
from reldesk.gui.forms.load_table import LoadTableDialog
from reldesk.gui.forms.thermal import ThermalDialog
from tests.support.analysis import marks_beside
from tests.support.user import draw_substation


def test_a_stale_result_is_taken_down_everywhere_at_once(ring, user):
    before, cut_sets = user.result(), user.window.analysis.analyses["cut_sets"]
    user.pages(cut_sets)
    assert user.canvas.marks.result is before
    user.show(user.page.results)
    assert user.page.results.table.rows.rowCount()
    ring.session.select(Selection.of(next(e.id for e in user.project.elements if e.kind == "line")))
    user.type("failure_rate", "50")
    figures = [cell for row in user.page.results.table.rows.table.rows for cell in row[1:] if cell != ""]
    assert (user.canvas.marks.result, cut_sets.pages, figures) == (None, (), [])
    assert user.result().system.saifi > before.system.saifi


def test_every_tab_shows_its_pages_and_a_cut_set_lights_its_elements(ring, user):
    for tab in user.window.analysis.analyses.values():
        assert user.pages(tab)
    tab = user.window.analysis.analyses["cut_sets"]
    ranking = next(place for place, page in enumerate(tab.pages) if "by contribution" in page.title)
    tab.chooser.activated.emit(ranking)
    view = tab.table
    view.setCurrentIndex(view.rows.index(0, 0))
    assert marks_beside(user).lit
    assert any(marks_beside(user).lit[0] in text for text in view.rows.table.texts()[0])
    view.copy_all()
    assert len(QGuiApplication.clipboard().text().splitlines()) == view.rows.rowCount() + 1


def test_failing_a_transformer_with_and_without_a_stuck_breaker(user, qtbot):
    draw_substation(user)
    user.result()
    user.click("T1")
    user.press("F")
    panel = user.page.failure
    qtbot.waitUntil(lambda: bool(panel.scenes))
    assert (user.canvas.marks.story.opened, user.canvas.marks.story.dark_loads) == (("Q1", "Q2"), ("P1",))
    panel.steps.setCurrentRow(1)
    assert (user.canvas.marks.story.closed, user.canvas.marks.story.dark_loads) == (("Q5",), ())
    panel.stuck.setCurrentText("Q2")
    panel.stuck.activated.emit(0)
    qtbot.waitUntil(lambda: bool(panel.scenes))
    assert [scene.dark_loads for scene in panel.scenes] == [("P1",), ("P1",), (), ()]
    user.canvas.repaint()


def test_colouring_by_share_changes_the_picture(ring, user):
    user.result()
    plain = user.canvas.grab().toImage()
    ring.commands["shares"].setChecked(True)
    user.result()
    assert 0 < max(user.canvas.marks.shares.values()) <= 1
    assert user.canvas.grab().toImage() != plain


def test_a_state_is_shown_on_the_diagram_and_the_further_pages_fill(user, qtbot):
    draw_substation(user)
    user.click("T1")
    user.type("capacity_mva", "10")
    user.result()
    table = user.pages(user.window.analysis.states)[0]
    row = next(place for place, ids in enumerate(table.elements) if "T2" in ids)
    user.window.analysis.states.table.setCurrentIndex(user.window.analysis.states.table.rows.index(row, 0))
    assert dict(marks_beside(user).story.remarks) == {"P1": "deficit 4 MW", "P2": "deficit 4 MW", "T1": "at its limit"}
    user.window.methods.years.setValue(500)
    for page, words in ((user.window.markov, "Kolmogorov"), (user.window.methods, "Monte Carlo")):
        user.show(page)
        qtbot.waitUntil(lambda page=page: bool(page.pages), timeout=30_000)
        assert words in page.report.toPlainText()


def test_a_transformer_study_is_saved_and_gives_its_overload_to_the_scheme(user, qtbot):
    draw_substation(user)
    user.click("T2")
    page = user.window.transformers
    user.show(page)
    page.add.click()
    dialog = page.findChild(ThermalDialog)
    dialog.types.textActivated.emit("ТДН-10000/110")
    QGuiApplication.clipboard().setText("0\t1\n8\t2,5\n20\t1")
    for day in (dialog.winter, dialog.summer):
        day.reader.paste()
        table = day.findChild(LoadTableDialog)
        qtbot.waitUntil(lambda table=table: not table.worker.busy, timeout=30_000)
        table.accept()
    dialog.accept()
    qtbot.waitUntil(lambda: bool(page.pages), timeout=30_000)
    assert "T2 may not carry" in page.report.toPlainText()
    page.as_capacity.click()
    assert user.project.thermal_studies[0].winter.load == (1, 2.5, 1)
    assert 13 < user.element("T2").capacity_mva < 18
