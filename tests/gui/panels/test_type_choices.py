from PySide6.QtWidgets import QApplication

from reldesk.planning import templates
from tests.support.user import User


def pick(box, value):
    box.setCurrentIndex(box.findData(value))
    box.activated.emit(box.currentIndex())


def test_a_type_chosen_in_the_panel_is_checked_on_the_page_and_can_be_undone(window):
    plain = templates.substation("4N", 110.0)
    window.session.open(plain, None)
    User(window).click("T1")
    form = window.page.properties.form
    pick(form.choosers["transformer_type"], "ТРДЦН-80000/110")
    assert form.editors["capacity_mva"].text() == "80"

    assert callable(window.transformers.job())
    assert window.transformers.studies.currentText() == "T1"
    assert not window.transformers.remove.isEnabled()
    window.session.history.undo()
    assert window.session.project.elements == plain.elements


def test_the_wizard_gives_the_data_for_a_review(window):
    window.commands["district"].trigger()
    wizard = QApplication.activeModalWidget()
    chooser = wizard.form.editors["category"]
    chooser.setCurrentIndex(1)
    chooser.activated.emit(1)
    wizard.accept()
    project = window.session.project
    assert {load.category for load in project.loads} == {1}
    assert all(element.type_name for element in project.elements if element.traits.main_circuit)
