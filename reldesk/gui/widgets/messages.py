"""Labels and dialogs that show users' text as plain text."""

from collections.abc import Callable, Sequence
from html import escape

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtWidgets import QLabel, QMessageBox, QWidget

from reldesk.files import cause
from reldesk.i18n import tr
from reldesk.model.fields import FIELDS
from reldesk.model.problems import Problem, ProjectError

_MOST_LINES = 12
_UNSPOKEN = ("id", "nodes", "catalog", "elements", "loads", "lost", "settings.load_levels", "repair_modes")
"""Keys of the file that the window does not show, and that a message is clear without."""


def plain_label(text: str = "") -> QLabel:
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    return label


def error_label() -> QLabel:
    label = plain_label()
    label.setStyleSheet("background: #fde7e7; color: #8c1010; border: 1px solid #d81b1b; padding: 5px")
    label.hide()
    return label


def tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is markup, so every one is made so."""
    return f"<p>{escape(text)}</p>" if text else ""


def problem_text(problem: Problem) -> str:
    field = str(FIELDS[problem.field].title) if problem.field in FIELDS else problem.field
    text = ": ".join(filter(None, (problem.element, None if field in _UNSPOKEN else field, str(problem.message))))
    return text if problem.element else text[:1].upper() + text[1:]


class Banner(QObject):
    """A refusal, shown over the window for a few seconds."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window, self.label = window, error_label()
        self.label.setParent(window)
        self.label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._timer = QTimer(self, singleShot=True, interval=6000)
        self._timer.timeout.connect(self.hide)

    def say(self, text: str) -> None:
        label = self.label
        label.setText(text[:400])
        width = min(label.fontMetrics().horizontalAdvance(label.text()) + 30, self._window.width() // 2)
        label.setGeometry((self._window.width() - width) // 2, 96, width, label.heightForWidth(width))
        label.show()
        label.raise_()
        self._timer.start()

    def hide(self) -> None:
        self.label.hide()


def complain(parent: QWidget | None, headline: str, lines: Sequence[str], details: str = "") -> None:
    box = QMessageBox(QMessageBox.Icon.Warning, "RelDesk", "", QMessageBox.StandardButton.Ok, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText("\n".join([headline, "", *(line[:300] for line in lines[:_MOST_LINES])]))
    if details or len(lines) > _MOST_LINES:
        box.setDetailedText(details or "\n".join(lines[:1000]))
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def confirm(parent: QWidget, question: str, lines: Sequence[str], go_on: Callable[[], None]) -> None:
    buttons = QMessageBox.StandardButton.Ok | QMessageBox.StandardButton.Cancel
    box = QMessageBox(QMessageBox.Icon.Warning, "RelDesk", "", buttons, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText("\n".join([question, "", *(f"• {line[:300]}." for line in lines[:_MOST_LINES])]))
    if len(lines) > _MOST_LINES:
        box.setDetailedText("\n".join(lines[:1000]))
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.accepted.connect(go_on)
    box.open()


def report(parent: QWidget, headline: str, error: Exception) -> None:
    """Tells the user about bad input or a file that cannot be written. Any other error is a bug, and is raised."""
    if isinstance(error, ProjectError):
        complain(parent, headline, [str(problem) for problem in error.problems])
    elif isinstance(error, OSError):
        complain(parent, headline, [tr("Cause: {cause}.", cause=cause(error))])
    else:
        raise error
