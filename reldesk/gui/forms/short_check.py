"""What the short dialogs of a transformer's check have in common."""

from collections.abc import Callable

from PySide6.QtWidgets import QDialogButtonBox, QWidget

from reldesk.gui.forms.dialog import FormDialog
from reldesk.gui.forms.thermal import ThermalDialog
from reldesk.i18n import tr
from reldesk.model.project import Project
from reldesk.model.thermal import ThermalStudy


class ShortCheckDialog(FormDialog):
    """A few questions, and a button that carries the answers into the study's own dialog."""

    def __init__(
        self, parent: QWidget, questions: QWidget, project: Project, take: Callable[[ThermalStudy], None]
    ) -> None:
        super().__init__(parent, tr("Transformer check"), questions, lambda: take(self.checked_study()))
        self._project = project
        self._take = take

        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setText(tr("Check it"))
        self.more = self.buttons.addButton(tr("Own nameplate or curves…"), QDialogButtonBox.ButtonRole.ResetRole)
        self.more.setAutoDefault(False)
        self.more.clicked.connect(lambda: self.attempt(self._ask_all))

    def checked_study(self) -> ThermalStudy:
        """The study that the answers give. Bad answers raise ``ProjectError``."""
        raise NotImplementedError

    def draft_study(self) -> ThermalStudy:
        """What the study's own dialog starts from."""
        return self.checked_study()

    def _ask_all(self) -> None:
        """This dialog stays under the other, so that Cancel there loses nothing."""
        whole = ThermalDialog(self, self._project, self.draft_study(), self._take)
        whole.accepted.connect(self.reject)
        whole.open()
