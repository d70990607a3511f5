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
_MOST_DETAILED_LINES = 1000
_LONGEST_LINE = 300
_LONGEST_BANNER = 400
_BANNER_TOP_PX = 96
_ERROR_STYLE = "background: #fde7e7; color: #8c1010; border: 1px solid #d81b1b; padding: 5px"
_NOTICE_STYLE = "background: #e6effc; color: #123f87; border: 1px solid #1a66d9; padding: 5px"
_UNSPOKEN = ("id", "nodes", "catalog", "elements", "loads", "lost", "settings.load_levels", "repair_modes")
"""Keys of the file that the window does not show, and that a message is clear without."""


def plain_label(text: str = "") -> QLabel:
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    return label


def error_label() -> QLabel:
    label = plain_label()
    label.setStyleSheet(_ERROR_STYLE)
    label.hide()
    return label


def tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is markup, so every one is made so."""
    return f"<p>{escape(text)}</p>" if text else ""


def problem_text(problem: Problem) -> str:
    """Reads "element: field: message", with the field named as the window names it."""
    field = str(FIELDS[problem.field].title) if problem.field in FIELDS else problem.field
    if field in _UNSPOKEN:
        field = None
    parts = (problem.element, field, str(problem.message))
    text = ": ".join(part for part in parts if part)
    return text if problem.element else text[:1].upper() + text[1:]


class Banner(QObject):
    """A refusal or a notice, shown over the window for a few seconds."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self.label = error_label()
        self.label.setParent(window)
        self.label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._timer = QTimer(self, singleShot=True, interval=6000)
        self._timer.timeout.connect(self.hide)

    def say(self, text: str) -> None:
        self._show(text, _ERROR_STYLE)

    def notify(self, text: str) -> None:
        self._show(text, _NOTICE_STYLE)

    def _show(self, text: str, style: str) -> None:
        label = self.label
        label.setStyleSheet(style)
        label.setText(text[:_LONGEST_BANNER])

        one_line_width = label.fontMetrics().horizontalAdvance(label.text()) + 30
        width = min(one_line_width, self._window.width() // 2)
        left = (self._window.width() - width) // 2
        label.setGeometry(left, _BANNER_TOP_PX, width, label.heightForWidth(width))

        label.show()
        label.raise_()
        self._timer.start()

    def hide(self) -> None:
        self.label.hide()


def _warning_box(
    parent: QWidget | None, headline: str, lines: Sequence[str], buttons: QMessageBox.StandardButton
) -> QMessageBox:
    box = QMessageBox(QMessageBox.Icon.Warning, "RelDesk", "", buttons, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText("\n".join([headline, "", *lines]))
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return box


def _first_lines(lines: Sequence[str]) -> list[str]:
    """As much as a box can show and still fit the screen."""
    return [line[:_LONGEST_LINE] for line in lines[:_MOST_LINES]]


def complain(parent: QWidget | None, headline: str, lines: Sequence[str], details: str = "") -> None:
    box = _warning_box(parent, headline, _first_lines(lines), QMessageBox.StandardButton.Ok)
    if details:
        box.setDetailedText(details)
    elif len(lines) > _MOST_LINES:
        box.setDetailedText("\n".join(lines[:_MOST_DETAILED_LINES]))
    box.open()


def confirm(parent: QWidget, question: str, lines: Sequence[str], go_on: Callable[[], None]) -> None:
    """Returns at once, and calls ``go_on`` if the user agrees."""
    bullets = [f"• {line}." for line in _first_lines(lines)]
    box = _warning_box(parent, question, bullets, QMessageBox.StandardButton.Ok | QMessageBox.StandardButton.Cancel)
    if len(lines) > _MOST_LINES:
        box.setDetailedText("\n".join(lines[:_MOST_DETAILED_LINES]))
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
