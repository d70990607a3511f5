"""The dialog for load tables, as a user works it."""

import threading

import pytest
from openpyxl import Workbook
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialogButtonBox, QWidget

from reldesk.exchange.loads.reading import Purpose
from reldesk.gui.files.preferences import preferences
from reldesk.gui.forms import load_preview
from reldesk.gui.forms.load_table import LoadTableDialog
from reldesk.gui.forms.thermal import ThermalDialog
from tests.support.user import draw_substation

PURPOSE = Purpose(rated_mva=40, voltage_kv=110)
ACTIVE = "Час\tP, МВт\n0\t16\n8\t32\n20\t24"
SEASONS = "Час\tЗима, МВА\tЛето, МВА\n0\t20\t10\n8\t40\t30\n20\t30\t20"


class Importer:
    """Opens the dialog, works its controls, and keeps the curves that it hands over."""

    def __init__(self, qtbot):
        self.qtbot = qtbot
        self.parent = QWidget()
        qtbot.addWidget(self.parent)
        self.taken = []

    def open(self, use="winter"):
        self.dialog = LoadTableDialog(self.parent, use, PURPOSE, self.taken.append)
        self.dialog.open()
        return self.dialog

    def paste(self, text, use="winter"):
        QGuiApplication.clipboard().setText(text)
        self.open(use).paste()
        self.wait()
        return self.dialog

    def wait(self):
        self.qtbot.waitUntil(lambda: not self.dialog.worker.busy, timeout=30_000)

    @property
    def can_accept(self):
        return self.dialog.buttons.button(QDialogButtonBox.StandardButton.Ok).isEnabled()

    def choose(self, combo, item):
        assert item >= 0
        combo.setCurrentIndex(item)
        combo.activated.emit(item)
        combo.textActivated.emit(combo.currentText())
        self.wait()

    def choose_key(self, combo, key):
        self.choose(combo, combo.findData(key))

    def type(self, topic, text):
        edit = self.dialog.answers.figures[topic]
        assert edit.isVisible()
        edit.selectAll()
        self.qtbot.keyClicks(edit, text)
        assert not self.can_accept
        self.qtbot.waitUntil(lambda: self.can_accept or self.dialog.error.isVisible(), timeout=30_000)

    def accepted_load(self):
        count = len(self.taken)
        self.dialog.accept()
        assert len(self.taken) == count + 1
        return pytest.approx(self.taken[-1].load)


@pytest.fixture
def importer(qtbot):
    return Importer(qtbot)


def test_the_cells_roles_units_plot_and_peak_are_shown(importer):
    dialog = importer.paste("Час\tP, кВт\tQ, квар\n0\t3000\t4000\n8\t24000\t18000\n20\t6000\t8000")
    assert [combo.currentData() for combo in dialog.cells.role_lists] == ["time", "active", "reactive"]
    assert [combo.currentData() for combo in dialog.cells.unit_lists[1:]] == ["kW", "kvar"]
    assert dialog.cells.model().index(3, 1).data() == "24000"
    assert dialog.peak.text() == "Peak: 30 MVA, or 0.75 of the rating"
    assert dialog.plot.figure.shapes
    assert importer.accepted_load() == (5, 30, 10)


def test_the_power_factor_is_asked_for_checked_and_remembered(importer):
    dialog = importer.paste(ACTIVE)
    assert "cos φ" in dialog.questions.text()
    assert not importer.can_accept
    importer.type("power_factor", "8")
    assert "at most 1" in dialog.error.text()
    importer.type("power_factor", "0,8")
    assert importer.accepted_load() == (20, 40, 30)

    dialog = importer.paste(ACTIVE.replace("32", "40"))
    assert dialog.answers.figures["power_factor"].text() == "0.8"
    assert "last table" in dialog.remarks.toPlainText()
    assert dialog.reading.peak == pytest.approx(50)
    dialog.afresh.click()
    importer.wait()
    assert not importer.can_accept


def test_enter_never_cancels_and_accepts_once_there_is_a_curve(importer, qtbot):
    dialog = importer.paste(ACTIVE)
    edit = dialog.answers.figures["power_factor"]
    qtbot.keyClick(edit, Qt.Key.Key_Return)
    assert dialog.isVisible()
    importer.type("power_factor", "1")
    qtbot.keyClick(edit, Qt.Key.Key_Return)
    assert importer.taken[0].load == (16, 32, 24)


def test_the_voltage_of_amperes_can_be_changed(importer):
    importer.paste("Час\tI, А\n0\t100\n8\t200\n20\t100")
    importer.type("voltage_kv", "115")
    assert importer.accepted_load() == [3**0.5 * 115 * current for current in (0.1, 0.2, 0.1)]


def test_a_changed_unit_holds_for_that_layout_only(importer):
    text = "Час\tS, МВА\n0\t50\n8\t100\n20\t75"
    dialog = importer.paste(text)
    importer.choose_key(dialog.cells.unit_lists[1], "percent")
    assert importer.accepted_load() == (20, 40, 30)
    assert importer.paste(text).reading.peak == pytest.approx(40)
    assert importer.paste(text.replace("S,", "Нагрузка,")).reading.peak == 100


def test_nothing_is_remembered_without_headings_or_after_cancel(importer):
    for text, close in (("0\t50\n8\t100\n20\t75", "accept"), ("Час\tS, МВА\n0\t50\n8\t100\n20\t75", "reject")):
        dialog = importer.paste(text)
        importer.choose_key(dialog.cells.unit_lists[1], "percent")
        getattr(dialog, close)()
    assert len(importer.taken) == 1
    assert preferences().allKeys() == []


def test_the_season_is_chosen_and_the_winter_choice_is_not_the_summer_one(importer):
    dialog = importer.paste(SEASONS)
    importer.choose(dialog.answers.lists["column"], 0)
    assert importer.accepted_load() == (20, 40, 30)

    dialog = importer.paste(SEASONS, "summer")
    assert not importer.can_accept
    importer.choose(dialog.answers.lists["column"], 0)
    importer.choose_key(dialog.cells.role_lists[2], "apparent")
    assert dialog.cells.role_lists[1].currentData() == "ignored"
    assert importer.accepted_load() == (10, 30, 20)
    assert importer.paste(SEASONS, "summer").reading.peak == 30


def test_another_sheet_is_chosen_and_reading_is_off_the_window_thread(importer, tmp_path, monkeypatch):
    book = Workbook()
    for name, peak in (("Т1", 30), ("Т2", 44)):
        sheet = book.create_sheet(name)
        for row in (("Час", "S, МВА"), (0, 10), (8, peak), (20, 10)):
            sheet.append(row)
    book.save(tmp_path / "loads.xlsx")
    threads = set()
    read_loads = load_preview.read_loads

    def watched(*arguments):
        threads.add(threading.current_thread())
        return read_loads(*arguments)

    monkeypatch.setattr(load_preview, "read_loads", watched)
    dialog = importer.open()
    dialog.read_file(tmp_path / "loads.xlsx")
    importer.wait()
    importer.choose_key(dialog.answers.lists["sheet"], "Т1")
    assert dialog.reading.peak == 30
    importer.choose(dialog.sheets, dialog.sheets.findText("Т2"))
    assert importer.accepted_load() == (10, 44, 10)
    assert threads
    assert threading.main_thread() not in threads


def test_a_bad_table_or_a_missing_file_is_named_and_gives_nothing(importer, tmp_path):
    dialog = importer.paste("Час\tS, МВА\n0\t20\n8\tмного\n20\t30")
    assert "row 3" in dialog.remarks.toPlainText()
    dialog.read_file(tmp_path / "none.csv")
    importer.wait()
    assert dialog.peak.text() == "The table cannot be read."
    dialog.accept()
    assert not importer.taken


def test_two_days_are_not_taken_as_one(importer):
    dialog = importer.paste("Час\tS, МВА\n" + "\n".join(f"{hour}\t20" for hour in range(48)))
    assert "longer than a day" in dialog.error.text()
    dialog.accept()
    assert not importer.taken


def test_the_page_and_the_form_take_a_table_at_the_transformers_rating(user, importer, qtbot):
    draw_substation(user)
    page = user.window.transformers
    user.show(page)
    page.add.click()
    form = page.findChild(ThermalDialog)
    form.types.textActivated.emit("ТДН-10000/110")
    QGuiApplication.clipboard().setText("Час\tНагрузка, %\n0\t50\n8\t120\n20\t70")
    form.winter.reader.paste()
    importer.dialog = form.findChild(LoadTableDialog)
    importer.wait()
    importer.dialog.accept()
    form.accept()
    qtbot.waitUntil(page.loads.isEnabled, timeout=30_000)

    page.loads.menu().actions()[1].trigger()
    (importer.dialog,) = [dialog for dialog in page.findChildren(LoadTableDialog) if dialog.isVisible()]
    importer.dialog.paste()
    importer.wait()
    importer.dialog.accept()
    (study,) = user.project.thermal_studies
    assert study.winter.load == pytest.approx((5, 12, 7))
    assert study.summer.load == pytest.approx((5, 12, 7))
