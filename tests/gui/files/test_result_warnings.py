"""A result's warnings reach the user in the commands, and in the window before an export."""

import pytest
from PySide6.QtWidgets import QMessageBox

from reldesk.cli.main import main
from reldesk.gui.files import exporting
from tests.support.places import CASES

SMALL_GENERATOR = CASES / "small-generator.reldesk"
WARNING = "lets it carry loads of 30 MW"


@pytest.mark.parametrize(
    "words",
    [["calc"], ["calc", "--json"], ["methods", "--years", "100"], ["methods", "--years", "100", "--json"]],
)
def test_a_command_prints_the_warnings_of_its_results(words, capsys):
    assert main([words[0], str(SMALL_GENERATOR), *words[1:]]) == 0
    assert "small-source" in (printed := capsys.readouterr().out) or WARNING in " ".join(printed.split())


def test_the_export_command_warns(tmp_path, capsys):
    assert main(["export", str(SMALL_GENERATOR), "--what", "tables", "-o", str(tmp_path / "tables.csv")]) == 0
    assert WARNING in capsys.readouterr().err


@pytest.mark.parametrize("goes_on", [True, False])
def test_the_window_asks_before_it_exports_doubtful_results(window, qtbot, monkeypatch, tmp_path, goes_on):
    path = tmp_path / "tables.csv"
    monkeypatch.setattr(exporting, "ask_save_path", lambda *_: path)
    with qtbot.waitSignal(window.session.opened, timeout=20_000):
        window.filing.open(SMALL_GENERATOR)
    window.commands["tables"].trigger()
    qtbot.waitUntil(lambda: window.findChild(QMessageBox) is not None, timeout=20_000)
    box = window.findChild(QMessageBox)
    assert WARNING in box.text()
    assert not path.exists()

    if goes_on:
        with qtbot.waitSignal(window.exporter.written, timeout=20_000):
            box.button(QMessageBox.StandardButton.Ok).click()
    else:
        with qtbot.assertNotEmitted(window.exporter.written, wait=300):
            box.button(QMessageBox.StandardButton.Cancel).click()
    assert path.exists() == goes_on
