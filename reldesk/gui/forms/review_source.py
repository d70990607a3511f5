"""The first question of a design review: which scheme?"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCommandLinkButton, QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from reldesk.gui.widgets.icons import icon
from reldesk.gui.widgets.messages import plain_label
from reldesk.i18n import tr


class Source(NamedTuple):
    """One way to come by a scheme."""

    icon: str
    title: str
    explanation: str
    run: Callable[[], None]


class ReviewSourceDialog(QDialog):
    """A button for each source. A click closes the dialog and runs it."""

    def __init__(self, parent: QWidget, sources: Sequence[Source]) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Design review"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(560)
        layout = QVBoxLayout(self)
        layout.addWidget(plain_label(tr("Which scheme is to be reviewed?")))

        self.choices: dict[str, QCommandLinkButton] = {}
        for source in sources:
            button = QCommandLinkButton(source.title, source.explanation)
            button.setIcon(icon(source.icon))
            button.clicked.connect(self.accept)
            button.clicked.connect(lambda _=False, run=source.run: run())
            layout.addWidget(button)
            self.choices[source.icon] = button

        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.rejected.connect(self.reject)
        layout.addWidget(buttons)
