"""Opens the dialogs that belong to no page."""

from pathlib import Path

from PySide6.QtWidgets import QMessageBox, QWidget

from reldesk.catalog.own import OwnEntry, add_own_entries
from reldesk.gui.files.filing import Filing
from reldesk.gui.forms.catalog import CatalogDialog
from reldesk.gui.forms.project import ProjectDialog
from reldesk.gui.forms.repairs import RepairsDialog
from reldesk.gui.forms.substations import SubstationsDialog
from reldesk.gui.forms.templates import SubstationDialog
from reldesk.gui.widgets.guide import Guide
from reldesk.gui.widgets.messages import report
from reldesk.gui.workspace import Workspace
from reldesk.i18n import tr
from reldesk.model.problems import ProjectError
from reldesk.model.voltages import element_voltages
from reldesk.resources import version


class Dialogs:
    """A dialog that points at the diagram, or draws on it, brings the diagram up first."""

    def __init__(self, window: QWidget, workspace: Workspace, filing: Filing) -> None:
        self._window = window
        self._workspace = workspace
        self._page = workspace.scheme
        self._session = workspace.scheme.canvas.session
        self._filing = filing

    def insert_substation(self) -> None:
        self._workspace.show_page("scheme")
        SubstationDialog(self._window, self._page.editor.place).open()

    def edit_substations(self) -> None:
        self._workspace.show_page("scheme")
        SubstationsDialog(self._page, self._session).open()

    def edit_repairs(self) -> None:
        self._workspace.show_page("scheme")
        RepairsDialog(self._page, self._session).open()

    def edit_project(self) -> None:
        ProjectDialog(self._window, self._session).open()

    def import_elements(self, path: Path | None = None) -> None:
        self._import_table(of_entries=False, path=path)

    def import_entries(self) -> None:
        self._import_table(of_entries=True, path=None)

    def _import_table(self, of_entries: bool, path: Path | None) -> None:
        from reldesk.gui.forms.importing import ImportDialog

        take = add_own_entries if of_entries else self._filing.open_unsaved
        dialog = ImportDialog(self._window, of_entries, take)
        dialog.accepted.connect(self._page.properties.rebuild)
        dialog.open()
        if path:
            dialog.read_file(path)

    def edit_catalog(self, further: OwnEntry | None = None) -> None:
        try:
            dialog = CatalogDialog(self._window, further)
        except ProjectError as error:
            report(self._window, tr("My catalogue cannot be opened."), error)
        else:
            dialog.accepted.connect(self._page.properties.rebuild)
            dialog.open()

    def keep_entry(self) -> None:
        """Offers the selected element's figures as a new entry of the user's catalogue."""
        (element,) = self._session.selection.chosen(self._session.project)
        voltage_kv = element_voltages(self._session.project)[element.id]
        self.edit_catalog(OwnEntry.like(element, element.name or element.id, voltage_kv))

    def show_guide(self) -> None:
        guide = self._window.findChild(Guide) or Guide(self._window)
        guide.show()
        guide.raise_()

    def show_about(self) -> None:
        text = f"RelDesk {version() or ''}\n{tr('Supply reliability of single-line diagrams.')}"
        QMessageBox.about(self._window, tr("About RelDesk"), text)
