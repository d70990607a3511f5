"""A dialog that stays open until what was entered can be used."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from reldesk.files import cause
from reldesk.gui.widgets.messages import error_label, problem_text
from reldesk.i18n import tr
from reldesk.model.problems import ProjectError

_MOST_SHOWN = 4


class FormDialog(QDialog):
    """Its content over OK and Cancel. A refusal is shown in the dialog, which keeps all that was entered."""

    def __init__(self, parent: QWidget, title: str, content: QWidget, commit: Callable[[], None]) -> None:
        """``commit`` may raise ``ProjectError`` or ``OSError``."""
        super().__init__(parent)
        self.setWindowTitle(title.rstrip("…"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.content = content
        self._commit = commit
        self.error = error_label()
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)

        layout = QVBoxLayout(self)
        layout.addWidget(content, 1)
        layout.addWidget(self.error)
        layout.addWidget(self.buttons)

    def attempt(self, action: Callable[[], object]) -> bool:
        """Shows what goes wrong."""
        self.error.hide()
        try:
            action()
            return True
        except ProjectError as error:
            self.error.setText("\n".join(map(problem_text, error.problems[:_MOST_SHOWN])))
        except OSError as error:
            self.error.setText(tr("Cause: {cause}.", cause=cause(error)))
        self.error.show()
        return False

    def accept(self) -> None:
        self.buttons.setFocus()  # ends the entry in a cell
        if self.attempt(self._commit):
            super().accept()
