import pytest
from PySide6.QtTest import QTest

from reldesk.gui.files import exporting
from reldesk.gui.forms.damage import DamageRateDialog
from reldesk.gui.forms.note import NoteDialog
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
    user.window.commands["sheets"].trigger()
    assert len(files_asked) == 2
    session.history.undo()
    assert session.document is before


@pytest.mark.parametrize("goes_on", [True, False])
def test_the_user_may_go_on_without_damage_or_cancel(user, files_asked, goes_on):
    before = user.window.session.document
    dialog = question(user, "sheets")
    if goes_on:
        dialog.without.click()
    else:
        dialog.reject()
    assert bool(files_asked) == goes_on
    assert user.window.session.document is before


def test_the_note_warns_first_and_keeps_its_settings(user, files_asked):
    question(user, "note").without.click()
    for _ in range(500):
        if dialog := user.window.findChild(NoteDialog):
            break
        QTest.qWait(20)
    assert not files_asked
    assert "specific damage" in dialog.warnings.text() and "supervisor" in dialog.warnings.text()

    QTest.keyClicks(dialog.settings.editors["group"], "E-41")
    QTest.keyClicks(dialog.settings.editors["supervisor"], "Petrov")
    dialog.appendices["states"].click()
    assert "supervisor" not in dialog.warnings.text()
    dialog.accept()
    note = user.window.session.document.note
    assert (note.group, note.supervisor, note.appendices) == ("E-41", "Petrov", ("states",))
    assert len(files_asked) == 1
