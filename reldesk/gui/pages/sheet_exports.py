"""The buttons that save and print the documents."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QGridLayout, QMenu, QMessageBox, QPushButton, QWidget

from reldesk.gui.files.folder_export import FolderExporter
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.widgets.actions import Commands
from reldesk.gui.widgets.messages import problem_text
from reldesk.gui.widgets.theme import CHOSEN
from reldesk.i18n import tr
from reldesk.model.problems import Problem

_MOST_WARNINGS = 8
_OTHER_EXPORTS = "tiled | diagram block-diagram fault-tree tables | review review-sheet"
_PRIMARY_STYLE = f"""
QPushButton {{ background: {CHOSEN}; color: white; font-weight: bold; border: none; border-radius: 4px; }}
QPushButton:hover, QPushButton:focus {{ background: #1452b0; }}
QPushButton:disabled {{ background: #8a8d92; }}
"""


class ExportButtons(QWidget):
    """One large button for both documents, and smaller ones for each, for printing and for the rest."""

    def __init__(self, calculator: Calculator) -> None:
        super().__init__()
        self._session = calculator.session
        self.exporter = FolderExporter(self, calculator)
        self.both = QPushButton()
        self.both.setStyleSheet(_PRIMARY_STYLE)
        self.both.setMinimumHeight(42)
        self.both.setToolTip(tr("Into one folder: the sheets as PDF, and the note as DOCX"))
        self.both.clicked.connect(self.exporter.ask)
        self.others = QPushButton(tr("Other exports"))
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.addWidget(self.both, 0, 0, 1, 2)
        self._grid.addWidget(self.others, 2, 1)

        self.exporter.worker.busy_changed.connect(self._show_activity)
        self.exporter.written.connect(self._tell)
        self._show_activity(False)

    def offer(self, commands: Commands) -> None:
        titles = {"sheets": tr("Save the sheets…"), "note": tr("Save the note…"), "print": tr("Print…")}
        for place, (name, title) in enumerate(titles.items()):
            button = QPushButton(title)
            button.clicked.connect(commands[name].trigger)
            self._grid.addWidget(button, 1 + place // 2, place % 2)
        menu = QMenu(self.others)
        commands.fill(menu, _OTHER_EXPORTS)
        self.others.setMenu(menu)

    def _show_activity(self, is_busy: bool) -> None:
        self.both.setEnabled(not is_busy)
        self.both.setText(tr("Writing the documents…") if is_busy else tr("Save the sheets and the note…"))

    def _tell(self, paths: list[Path], warnings: list[Problem]) -> None:
        from reldesk.documents.content.assignment import is_course_work

        folder = paths[0].parent
        lines = [tr("Written to {folder}:", folder=folder), *(f"• {path.name}" for path in paths)]
        if is_course_work(self._session.document):
            lines += ["", tr("The introduction and the theory in the note are yours to write.")]
        if warnings:
            lines += ["", tr("Before you hand them in:")]
            lines += [f"• {problem_text(warning)}." for warning in warnings[:_MOST_WARNINGS]]
        if len(warnings) > _MOST_WARNINGS:
            lines.append(tr("further warnings: {count}", count=len(warnings) - _MOST_WARNINGS))

        box = QMessageBox(QMessageBox.Icon.Information, "RelDesk", "", QMessageBox.StandardButton.Ok, self)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setText("\n".join(lines))
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        show = box.addButton(tr("Open the folder"), QMessageBox.ButtonRole.ActionRole)
        show.clicked.connect(partial(QDesktopServices.openUrl, QUrl.fromLocalFile(str(folder))))
        box.open()
