"""Starts Qt and the window."""

import sys
from pathlib import Path

from PySide6.QtCore import QLibraryInfo, QTranslator
from PySide6.QtWidgets import QApplication

from reldesk.gui.window import Window
from reldesk.i18n import current_language


def run(file: str | None, language: str | None) -> int:
    application = QApplication(sys.argv[:1])
    application.setApplicationName("RelDesk")
    translator = QTranslator(application)
    if translator.load(f"qtbase_{current_language()}", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)):
        application.installTranslator(translator)
    window = Window()
    window.show()
    if file:
        window.open(Path(file))
    return application.exec()
