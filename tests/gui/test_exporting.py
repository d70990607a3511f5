import pytest
from PySide6.QtTest import QTest

from reldesk.gui import exporting
from reldesk.gui.forms.damage import DamageRateDialog
from reldesk.model import variants
from tests.support.user import draw_substation


@pytest.fixture
def files_asked(user, monkeypatch):
    asked = []
    monkeypatch.setattr(exporting, "ask_save_path", lambda _, title, *rest: asked.append(title))
    draw_substation(user)
    session = user.window.session
    session.replace_document("", variants.added(session.document, "Other", session.project), 1)
    return asked


def question(user, what):
    user.window.commands[what].trigger()
    return user.window.findChild(DamageRateDialog)


def test_a_damage_rate_is_asked_for_and_is_one_undo(user, files_asked):
    session = user.window.session
    before = session.document
    dialog = question(user, "sheets")
    dialog.accept()
    assert dialog.error.isVisible() and not files_asked
    QTest.keyClicks(dialog.form.editors["per_mwh"], "150 000")
    dialog.accept()
    assert len(files_asked) == 1
    for number in (0, 1):
        assert [load.damage_per_mwh for load in variants.view(session.document, number).loads] == [150_000] * 2
    user.window.commands["note"].trigger()
    assert len(files_asked) == 2
    session.history.undo()
    assert session.document is before


@pytest.mark.parametrize("goes_on", [True, False])
def test_the_user_may_go_on_without_damage_or_cancel(user, files_asked, goes_on):
    before = user.window.session.document
    dialog = question(user, "note")
    if goes_on:
        dialog.without.click()
    else:
        dialog.reject()
    assert bool(files_asked) == goes_on
    assert user.window.session.document is before
