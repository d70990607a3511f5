"""The settings of the sheets, and the substation that they study."""

from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QPushButton, QVBoxLayout, QWidget

from reldesk.drawing.fonts import installed
from reldesk.gui.forms.entries import Entry, flag_entry, labels_entry
from reldesk.gui.forms.records import RecordForm
from reldesk.gui.panels.target_chooser import target_in_view
from reldesk.gui.session import Session
from reldesk.i18n import tr
from reldesk.model import variants
from reldesk.model.project import Project
from reldesk.model.sheets import SIZES, Sheets


def _entries(document: Project) -> list[Entry]:
    schemes: dict[str | None, str] = {None: tr("the last variant"), "": tr("none")}
    schemes.update((title, title) for title in variants.titles(document)[1:])
    return [
        Entry("size", tr("Size"), choices={size: size for size in SIZES}),
        Entry("form", tr("Title block"), choices={form: tr("form {number}", number=form) for form in (1, 2)}),
        flag_entry("colour", tr("In colour")),
        Entry("font", tr("Font"), choices={"": "Arial"} | {name: name for name in sorted(installed())}),
        Entry("variant", tr("Modernised"), choices=schemes),
        labels_entry("targets", tr("In detail"))._replace(
            hint=tr(
                "The loads or criteria that get diagrams, trees and steps. One makes a short note; left empty, every"
                " substation."
            )
        ),
    ]


class SheetSettings(QWidget):
    """Sheets that study one substation study the one that is chosen for every view."""

    changed = Signal(object)
    """The fields of the settings that are to change, with their new values."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.form: RecordForm[Sheets] = RecordForm([], Sheets())
        self.only_chosen = QCheckBox()
        self.only_chosen.setToolTip(tr("The sheets and the note then follow the substation in the toolbar."))
        self.only_chosen.clicked.connect(self._study_chosen)
        self.titles = QPushButton(tr("Title block and title page…"))
        self._layout = QVBoxLayout(self)
        for widget in (self.form, self.only_chosen, self.titles):
            self._layout.addWidget(widget)
        self._layout.addStretch()

    def refresh(self) -> None:
        document = self._session.document
        old = self.form
        self.form = RecordForm(_entries(document), document.sheets)
        self.form.edited.connect(self._take_form, Qt.ConnectionType.QueuedConnection)
        self.form.editors["targets"].setProperty("placeholderText", tr("every substation"))
        if rows := self.form.layout():
            rows.setContentsMargins(0, 0, 0, 0)
        self._layout.replaceWidget(old, self.form)
        old.hide()
        old.deleteLater()

        chosen = target_in_view(self._session)
        self.only_chosen.setText(tr("In detail, only {target}", target=chosen.replace("&", "&&")))
        self.only_chosen.setChecked(document.sheets.targets == (chosen,))
        self.only_chosen.setVisible(self._can_study(chosen))

    def _can_study(self, target: str) -> bool:
        """A fault tree of the user's own has no block diagrams."""
        return bool(target) and all(tree.id != target for tree in self._session.project.fault_trees)

    def _change(self, changes: dict[str, Any]) -> None:
        # Any setting but the colour changes the blocks, so their arrangement no longer holds.
        if set(changes) - {"colour"}:
            changes["places"] = ()
        self.changed.emit(changes)

    def _take_form(self) -> None:
        old = self._session.document.sheets
        new = self.form.record()
        changes = {name: getattr(new, name) for name in self.form.editors if getattr(new, name) != getattr(old, name)}
        self._change(changes)
        if len(changes.get("targets", ())) == 1:
            self._session.choose_target(new.targets[0])

    def _study_chosen(self, is_wanted: bool) -> None:
        self._change({"targets": (target_in_view(self._session),) if is_wanted else ()})

    def follow_target(self) -> None:
        """Until a substation is chosen, the file's is taken. An arrangement made by hand is not given up unasked."""
        settings = self._session.document.sheets
        if len(settings.targets) != 1:
            return
        if not self._session.target:
            self._session.choose_target(settings.targets[0])
            return
        chosen = self._session.target
        is_known = chosen == target_in_view(self._session) and self._can_study(chosen)
        if is_known and settings.targets != (chosen,) and not settings.places:
            self._study_chosen(True)
