"""Starts Qt and the window, changes its language, and catches what nobody expected."""

import sys
import traceback
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QLibraryInfo, QObject, Qt, QTranslator
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox, QWidget

from reldesk.gui.files.preferences import preferences
from reldesk.gui.widgets.messages import complain
from reldesk.gui.widgets.theme import set_theme
from reldesk.gui.window import Window
from reldesk.i18n import LANGUAGES, current_language, set_language, tr


class Program(QObject):
    """Owns the window, and replaces it with a new one when the language changes."""

    def __init__(self, language: str | None = None) -> None:
        super().__init__()
        self._translator = QTranslator(self)
        QApplication.setStyle("Fusion")
        set_theme(str(preferences().value("theme", "system")))
        self._use_language(language or str(preferences().value("language")))
        self.window = self._show(Window())
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._label_file_dialog)

    def _label_file_dialog(self, _former: QWidget | None, focused: QWidget | None) -> None:
        """Qt's Russian catalogue lacks two labels of its own file dialog."""
        dialog = focused.window() if focused else None
        if isinstance(dialog, QFileDialog):
            dialog.setLabelText(QFileDialog.DialogLabel.LookIn, tr("Folder:"))
            dialog.setLabelText(QFileDialog.DialogLabel.FileType, tr("Format:"))

    def _use_language(self, language: str) -> None:
        set_language(language if language in LANGUAGES else current_language())

        # Qt has its own catalogue for the standard buttons and the file dialog.
        QApplication.removeTranslator(self._translator)
        folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
        if self._translator.load(f"qtbase_{current_language()}", folder):
            QApplication.installTranslator(self._translator)

    def _show(self, window: Window) -> Window:
        window.language_asked.connect(self._change_language, Qt.ConnectionType.QueuedConnection)
        window.show()
        return window

    def _change_language(self, language: str) -> None:
        preferences().setValue("language", language)

        # Texts are translated as widgets are made, so a new window takes over the work.
        former = self.window
        former.remember()
        self._use_language(language)
        self.window = self._show(Window(former))
        self.window.filing.autosave.save()
        former.close()
        former.deleteLater()

    def on_error(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        """Stands in for ``sys.excepthook``: keeps a copy of the work, and tells the user."""
        if isinstance(error, KeyboardInterrupt):
            # Ctrl+C in the terminal that started the window. The work is offered again at the next start.
            self.window.filing.autosave.save()
            QApplication.exit()
            return

        details = "".join(traceback.format_exception(kind, error, trace))
        if sys.stderr:
            sys.stderr.write(details)
        self.window.filing.autosave.save()

        # An error that repeats, as in painting, must not pile up boxes.
        is_box_shown = any(box.isVisible() for box in self.window.findChildren(QMessageBox))
        if not is_box_shown:
            lines = [f"{kind.__name__}: {error}", "", tr("Your work is still open; save it before you go on.")]
            complain(self.window, tr("RelDesk has met an unexpected error."), lines, details)


def run(file: str | None, language: str | None) -> int:
    application = QApplication(sys.argv[:1])
    application.setApplicationName("RelDesk")
    program = Program(language)
    sys.excepthook = program.on_error
    is_recovering = program.window.filing.offer_recovery()
    if file and not is_recovering:
        program.window.filing.open(Path(file))
    return application.exec()
