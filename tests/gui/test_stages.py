"""The window's structure: stages, tools, and what belongs to each."""

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolButton

from reldesk.gui.application import Program
from reldesk.gui.forms.dialog import FormDialog
from reldesk.gui.widgets.theme import set_theme
from reldesk.model import variants
from tests.support.user import LEFT

COMMANDS = """
new district open save save_as elements entries sheets note review review-sheet diagram tables block-diagram fault-tree
tiled print quit undo redo cut copy paste duplicate delete select_all find point wire substation modernise turn flip
properties renumber lay_out substations repairs project catalog add_variant edit_variant delete_variant double add_line
replace_sectionalizers calculate automatic fail indices shares design_review show_handbook zoom_in zoom_out fit grid
enlarge palette card drawer system light dark ru en guide about course_project transformer_check
"""
VIEWS = {
    "analysis": "summary blocks trees cut_sets derivation states",
    "decision": "review variants advice risk transformers",
}


def lit(window):
    return [name for name, button in window.top_bar.stages.items() if button.isChecked()]


def actions_under(menu):
    for action in menu.actions():
        yield action
        if action.menu():
            yield from actions_under(action.menu())


def add_variant(session):
    session.replace_document("A variant", variants.added(session.document, "Second", session.project), 1)


def test_every_command_stands_in_a_menu_and_no_key_has_two(window):
    in_menus = set(actions_under(window.menuBar()))
    assert [name for name in COMMANDS.split() if window.commands[name] not in in_menus] == []
    assert [name for name, action in window.commands.items() if action not in in_menus] == []
    keys = [key.toString() for action in window.commands.values() for key in action.shortcuts()]
    assert len(keys) == len(set(keys))


def test_every_page_is_brought_up_by_its_command(user):
    window = user.window
    places = [
        ("indices", user.page.results, ["scheme"]),
        ("problems", user.page.problems, ["scheme"]),
        ("elements", user.page.elements, ["scheme"]),
        ("methods", window.methods, []),
        ("markov", window.markov, []),
        ("handbook", window.handbook, []),
        ("sheets", window.sheets, ["sheets"]),
        ("scheme", user.canvas, ["scheme"]),
    ]
    for stage, names in VIEWS.items():
        places += [(name, window.workspace.stages[stage].views[name], [stage]) for name in names.split()]
    for name, page, stages in places:
        assert not page.isVisible(), name
        window.session.command_asked.emit(f"show_{name}")
        assert page.isVisible(), name
        assert lit(window) == stages


def test_keys_and_buttons_turn_the_stages_and_a_tool_leads_back(user):
    window = user.window
    for key, stage in (("2", "analysis"), ("4", "sheets"), ("1", "scheme"), ("3", "decision")):
        user.press(f"Ctrl+{key}")
        assert lit(window) == [stage]
    QTest.mouseClick(window.top_bar.stages["decision"], LEFT)
    assert lit(window) == ["decision"]

    window.commands["show_risk"].trigger()
    for action in window.top_bar.tools.menu().actions():
        action.trigger()
    assert window.handbook.isVisible()
    QTest.mouseClick(window.workspace.tools.back, LEFT)
    assert window.risk.isVisible()


def test_the_start_page_offers_the_calculators_but_no_stage(window):
    assert not any(button.isEnabled() for button in window.top_bar.stages.values())
    window.commands["show_handbook"].trigger()
    assert window.handbook.isVisible()


def test_the_hidden_scheme_is_not_edited(user):
    user.place("breaker", (10, 10))
    before = user.project
    names = ("delete", "turn", "flip", "cut", "paste", "duplicate", "wire", "renumber", "lay_out", "fail")
    for page in ("analysis", "decision", "sheets", "markov"):
        user.window.commands[f"show_{page}"].trigger()
        assert [name for name in names if user.window.commands[name].isEnabled()] == []
        for keys in ("Del", "R", "Ctrl+D", "Right"):
            user.press(keys)
    assert user.project is before
    user.press("Ctrl+1")
    user.press("Del")
    assert user.project.ids == []


def test_an_undo_that_cannot_be_seen_is_named(user):
    notice = user.window.banner.label
    user.place("breaker", (10, 10), (20, 10))
    user.press("Ctrl+Z")
    assert not notice.isVisible()
    user.press("Ctrl+2")
    title = user.window.session.history.undoText()
    user.press("Ctrl+Z")
    assert notice.isVisible()
    assert notice.text() == f"Undone: {title}"
    assert lit(user.window) == ["analysis"]


def test_zoom_acts_on_the_picture_in_view(district, user):
    tab = district.analysis.views["trees"]
    district.calculator.calculate()
    user.pages(tab)
    of_scheme = user.canvas.zoom
    of_tree = tab.picture.zoom
    tab.picture.setFocus()
    district.commands["zoom_in"].trigger()
    assert tab.picture.zoom == pytest.approx(1.25 * of_tree)
    assert user.canvas.zoom == of_scheme


@pytest.mark.parametrize("command", ["substations", "repairs", "substation", "add_line"])
def test_a_dialog_about_the_diagram_brings_it_up(user, command):
    user.press("Ctrl+3")
    user.window.commands[command].trigger()
    assert user.canvas.isVisible()
    user.window.findChild(FormDialog).reject()


def test_the_transformer_check_of_an_open_project_asks_for_a_study(district):
    district.commands["transformer_check"].trigger()
    assert district.transformers.isVisible()
    QApplication.activeModalWidget().reject()


def test_the_choosers_leave_the_page_in_view(district):
    add_variant(district.session)
    district.commands["show_cut_sets"].trigger()
    QTest.keyClick(district.moderniser.chooser, "B")
    district.target_chooser.textActivated.emit("PS2")
    assert (district.session.variant, district.session.target) == (0, "PS2")
    assert district.analysis.views["cut_sets"].isVisible()


def test_another_language_keeps_the_place_and_the_top_bar_fits(qtbot, small_district):
    program = Program("en")
    former = program.window
    try:
        former.resize(1366, 730)
        former.calculator.stop()
        former.session.open(small_district, None)
        add_variant(former.session)
        former.session.choose_target("PS2")
        former.commands["show_cut_sets"].trigger()
        former.commands["dark"].trigger()
        former.commands["ru"].trigger()
        qtbot.waitUntil(lambda: program.window is not former)

        window = program.window
        window.resize(1366, 730)
        QApplication.processEvents()
        assert window.analysis.views["cut_sets"].isVisible()
        assert (window.session.variant, window.target_chooser.currentText()) == (1, "PS2")
        assert window.width() == 1366
        assert window.top_bar.sizeHint().width() <= 1366
        for button in window.top_bar.findChildren(QToolButton):
            assert not button.isVisible() or button.width() >= button.sizeHint().width()
    finally:
        program.window.session.history.setClean()
        program.window.close()
        program.window.deleteLater()
        program._use_language("en")
        set_theme("system")
