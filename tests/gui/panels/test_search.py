import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import reldesk
from reldesk.editing.selection import Selection
from reldesk.gui.panels.search_entries import Findable, Group, command_entries, matches, scheme_entries
from reldesk.gui.panels.search_words import Query, Wording
from reldesk.handbook.contents import CALCULATORS
from reldesk.i18n import language
from tests.support.places import RING

Key = Qt.Key


@pytest.fixture
def search(window, qtbot):
    window.calculator.stop()
    window.session.open(replace(reldesk.load(RING), variants=()), None)
    window.commands["find"].trigger()
    qtbot.waitUntil(lambda: not window.search.worker.busy, timeout=30_000)
    return window.search


def ask(search, text):
    search.begin_search()
    QTest.keyClicks(QApplication.focusWidget(), text)


def run(search, text):
    ask(search, text)
    QTest.keyClick(search, Key.Key_Return)


def keys(found, *groups):
    return [entry.key for group in groups for entry in found.get(group, ())]


@pytest.mark.parametrize(
    ("typed", "title", "is_found"),
    [
        ("РАСЧЕТ", "Расчёт", True),
        ("схему вписать", "Вписать схему", True),
        ("выключатели", "Выключатель", True),
        ("й12", "Q12", True),
        ("Т1", "T1", True),
        ("gc2", "ПС2", True),
        ("ps2", "ПС2", True),
        ("пс2", "PS2", True),
        ("ce,]trn", "Субъект", True),
        ("+", "+", True),
        ("Q13", "Q12", False),
        ("вписать лист", "Вписать схему", False),
        (".*", "Q12", False),
    ],
)
def test_words_match_in_any_case_order_and_layout(typed, title, is_found):
    assert (Query(typed).rank(Wording.of(title)) is not None) == is_found


def test_every_command_element_and_calculator_is_found(search, window):
    for name, action in window.commands.items():
        assert name in keys(search.found(action.text().replace("&", "")), Group.PAGE, Group.COMMAND)
    for name, calculator in CALCULATORS.items():
        assert name in keys(search.found(str(calculator.title)), Group.CALCULATOR)

    entries = scheme_entries(window.session.project)
    for element in window.session.project.elements:
        assert keys(matches(entries, element.id), Group.ELEMENT)[0] == element.id
        if element.name:
            assert element.id in keys(matches(entries, element.name), Group.ELEMENT)

    # The trade's other words for a page find it too.
    for code in ("en", "ru"):
        with language(code):
            entries = command_entries(window.commands)
        assert keys(matches(entries, "carlo monte"), Group.PAGE) == ["show_methods"]
        assert keys(matches(entries, "монте-карло"), Group.PAGE) == (["show_methods"] if code == "ru" else [])


def test_keys_reach_an_element_and_a_click_a_calculator(search, window):
    window.commands["show_variants"].trigger()
    ask(search, "transformer")
    elements = [row.key for row in search.matches.rows if isinstance(row, Findable) and row.group is Group.ELEMENT]
    for _ in search.matches.rows:
        if getattr(search.matches.rows[search.matches.currentIndex().row()], "key", "") != elements[1]:
            QTest.keyClick(search, Key.Key_Down)
    QTest.keyClick(search, Key.Key_Return)
    assert window.page.isVisible()
    assert window.session.selection == Selection.of(elements[1])
    assert not search.matches.isVisible()

    # Esc gives the keyboard back.
    window.page.canvas.setFocus()
    ask(search, "no such thing")
    assert search.matches.rows == [None]
    QTest.keyClick(search, Key.Key_Escape)
    assert window.page.canvas.hasFocus()

    ask(search, "weibull")
    listed = search.matches
    place = listed.visualItemRect(listed.topLevelItem(1)).center()
    QTest.mouseClick(window.windowHandle(), Qt.MouseButton.LeftButton, pos=listed.viewport().mapTo(window, place))
    assert window.handbook.isVisible()
    assert window.handbook.answer.form.calculator.name == "weibull"


def test_a_command_of_the_diagram_goes_there_or_says_why_not(search, window, qtbot):
    window.commands["show_variants"].trigger()
    run(search, window.commands["select_all"].text())
    assert window.page.isVisible()
    assert window.session.selection.elements == {element.id for element in window.session.project.elements}

    window.session.select(Selection())
    for name, words in (("duplicate", "Select something"), ("undo", "nothing to undo"), ("delete_variant", "variant")):
        with qtbot.waitSignal(window.session.refused) as refusal:
            run(search, window.commands[name].text())
        assert words in refusal.args[0]


def test_a_substation_becomes_the_choice_and_on_the_diagram_is_selected_whole(district):
    window = district
    search = window.search
    window.commands["show_variants"].trigger()
    name = keys(search.found("substation"), Group.SUBSTATION)[1]
    search.begin_search()
    search.setText(name)
    QTest.keyClick(search, Key.Key_Return)
    assert window.session.target == name
    assert window.variants.isVisible()

    window.commands["show_scheme"].trigger()
    run(search, "ps2")
    selected = window.session.selection.elements
    assert {"T3", "T4", window.session.project.loads[-1].id} <= selected
    assert not {"T1", "T2", window.session.project.loads[0].id} & selected


def test_a_description_stays_text_and_follows_an_edit(district):
    window = district
    search = window.search
    assert not search.found("pump")
    first, *others = window.session.project.elements
    named = replace(first, name="<b>pump</b>")
    window.session.apply("name", lambda project: replace(project, elements=(named, *others)))
    ask(search, "pump")
    item = search.matches.topLevelItem(1)
    assert "<b>pump</b>" in item.text(1)
    assert "<b>" not in item.toolTip(1)
