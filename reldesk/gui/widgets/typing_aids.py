"""Keeps entries from being lost, and from being changed by accident."""

from PySide6.QtCore import QEvent
from PySide6.QtGui import QKeyEvent, QKeySequence, QWheelEvent
from PySide6.QtWidgets import QApplication, QComboBox, QLineEdit


def end_entry() -> None:
    """Makes a field or a cell that is being typed into hand over its text."""
    if widget := QApplication.focusWidget():
        widget.clearFocus()
        widget.setFocus()
        QApplication.sendPostedEvents(None, QEvent.Type.MetaCall)


class SteadyCombo(QComboBox):
    """The wheel scrolls what is around it."""

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class FigureEdit(QLineEdit):
    """With nothing newly typed, Undo and Redo are the project's."""

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and not self.isModified():
            keys = QKeySequence.StandardKey
            if event.matches(keys.Undo) or event.matches(keys.Redo):
                return False
        return super().event(event)
