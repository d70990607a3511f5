from PySide6.QtWidgets import QApplication

import reldesk
from reldesk.editing.selection import Selection
from reldesk.gui.forms.dialog import FormDialog
from reldesk.planning import templates


def choose(dialog, form, name, text):
    box = form.editors[name]
    box.setCurrentIndex(next(place for place in range(box.count()) if text in box.itemText(place)))


def page(user, qtbot, which):
    user.show(which)
    qtbot.waitUntil(lambda: bool(which.pages), timeout=60_000)
    return which


def test_a_district_is_built_modernised_in_a_variant_compared_and_saved(user, qtbot, tmp_path):
    window, session = user.window, user.window.session
    window.commands["district"].trigger()
    wizard = QApplication.activeModalWidget()
    wizard.rows.editors[0]["scheme"].setCurrentText("Two blocks with sectionalizers and a cross-link")
    choose(wizard, wizard.form, "size", "1")
    wizard.accept()
    base = user.project
    for name in ("add_variant", "replace_sectionalizers"):
        window.commands[name].trigger()
        QApplication.activeModalWidget().accept()
    assert "QR1" not in user.project.ids and reldesk.variant(session.document, 0) == base
    assert sum(e.kind == "breaker" and e.id in user.canvas.marks.new for e in user.project.elements) == 2
    assert "has the least energy not supplied" in page(user, qtbot, window.variants).report.toPlainText()
    session.path = tmp_path / "a"
    window.commands["save"].trigger()
    assert reldesk.load(tmp_path / "a") == session.document
    session.select(Selection.of("W1"))
    before = user.project
    window.commands["double"].trigger()
    assert len(user.project.common_causes) == 1
    session.turn_to(0)
    window.commands["undo"].trigger()
    assert (session.variant, user.project) == (1, before)


def test_a_template_is_inserted_beside_what_is_drawn(user):
    user.place("load", (60, 10))
    user.window.commands["substation"].trigger()
    QApplication.activeModalWidget().accept()
    user.click((20, 20))
    assert [load.id for load in user.project.loads] == ["P1", "P3", "P2"]
    assert set(user.project.criteria[0].loads) == {"P2", "P3"}


def test_one_click_makes_advice_a_variant(ring, user, qtbot):
    count = len(ring.session.document.variants)
    assert "Consumers by risk" in page(user, qtbot, ring.risk).report.toPlainText()
    advice = page(user, qtbot, ring.advice)
    title = advice.pages[0].rows[0][0]
    advice.adopt.click()
    assert (ring.session.variant, ring.session.document.variants[-1].title) == (count + 1, title)


def test_one_change_of_the_whole_scheme_may_follow_another(window):
    window.session.open(templates.district(templates.District("ring", "bridge-QR", size=1)), None)
    window.commands["double"].trigger()
    window.commands["replace_sectionalizers"].trigger()
    window.findChild(FormDialog).accept()
    assert not any(element.kind == "sectionalizer" for element in window.session.project.elements)
