import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from reldesk.drawing.shapes import Text
from reldesk.planning.templates import District, district


@pytest.fixture
def wizard(window):
    window.commands["district"].trigger()
    return QApplication.activeModalWidget()


def pick(box, text):
    box.setCurrentIndex(box.findText(text, Qt.MatchFlag.MatchContains))
    box.activated.emit(box.currentIndex())


def write(line, text):
    line.setText(text)
    line.editingFinished.emit()


def labels(dialog):
    return " ".join(shape.text for shape in dialog.preview.figure.shapes if isinstance(shape, Text))


def test_each_row_makes_its_own_substation_and_the_preview_follows(window, wizard):
    pick(wizard.form.editors["size"], "2")
    second = wizard.rows.editors[1]
    pick(second["scheme"], "Sectioned busbar")
    pick(second["feeders"], "2")
    write(second["power_mw"], "48")
    assert "110/35/10" not in labels(wizard)
    pick(second["windings"], "Three-winding")
    assert "110/35/10" in labels(wizard)
    assert not wizard.rows.editors[2]["scheme"].isVisible()
    wizard.accept()
    plan = District(size=2, schemes=("5N", "9"), windings=("two", "three"), feeders=(0, 2), loads_mw=(20.0, 48.0))
    assert window.session.document == district(plan)


def test_the_first_row_is_copied_without_its_load(window, wizard):
    pick(wizard.rows.editors[0]["scheme"], "Bridge with sectionalizers")
    write(wizard.rows.editors[0]["power_mw"], "8")
    wizard.rows.copy.click()
    wizard.accept()
    assert window.session.document == district(District(scheme="bridge-QR", loads_mw=(8.0, 20.0)))


def test_a_wrong_row_is_named_and_nothing_is_made(window, wizard):
    write(wizard.rows.editors[2]["power_mw"], "much")
    wizard.accept()
    assert wizard.isVisible()
    assert wizard.error.text().startswith("PS3: Mean load")
    assert labels(wizard) == ""
    assert not window.session.document.elements
    wizard.reject()


def test_an_inserted_substation_keeps_its_switching_under_its_new_labels(user):
    user.place("breaker", (90, 10))
    user.window.commands["substation"].trigger()
    dialog = QApplication.activeModalWidget()
    pick(dialog.form.editors["scheme"], "Sectioned busbar with a bypass")
    pick(dialog.form.editors["windings"], "split")
    pick(dialog.form.editors["has_supply"], "no")
    dialog.accept()
    user.click((20, 20))
    elements = user.project.elements
    (bypass,) = (e.id for e in elements if e.kind == "breaker" and e.normally_open and not e.auto_close)
    bypassed = [e for e in elements if e.kind == "breaker" and e.while_out and bypass in e.while_out.close]
    assert len(bypassed) == 4
    assert len(user.project.loads) == 4
