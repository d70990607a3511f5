"""Labels and dialogs that show users' text as plain text."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QMessageBox, QWidget

from reldesk.files import cause
from reldesk.i18n import tr
from reldesk.model.problems import ProjectError

_MOST_LINES = 12


def plain_label(text: str = "") -> QLabel:
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    return label


def complain(parent: QWidget | None, headline: str, lines: Sequence[str], details: str = "") -> None:
    box = QMessageBox(QMessageBox.Icon.Warning, "RelDesk", "", QMessageBox.StandardButton.Ok, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText("\n".join([headline, "", *(line[:300] for line in lines[:_MOST_LINES])]))
    if details or len(lines) > _MOST_LINES:
        box.setDetailedText(details or "\n".join(lines[:1000]))
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def report(parent: QWidget, headline: str, error: Exception) -> None:
    """Tells the user about bad input or a file that cannot be written. Any other error is a bug, and is raised."""
    if isinstance(error, ProjectError):
        complain(parent, headline, [str(problem) for problem in error.problems])
    elif isinstance(error, OSError):
        complain(parent, headline, [tr("Cause: {cause}.", cause=cause(error))])
    else:
        raise error
