"""Scheme → Substations: what is found in the scheme, to look through, rename and regroup."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import (
    QHeaderView,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from reldesk.documents.content.substation_outline import Part, outline
from reldesk.editing.substations import found_anew, is_users_own, with_loads, with_name
from reldesk.gui.forms.entries import labels_entry
from reldesk.gui.forms.pointing import PointingDialog
from reldesk.gui.pages.scheme import SchemePage
from reldesk.gui.session import Session
from reldesk.gui.widgets.messages import plain_label, tooltip
from reldesk.i18n import tr
from reldesk.model.project import Project
from reldesk.switching.substations import Grid, Substation

NAME = 0
LOADS = 1
_LABELS = Qt.ItemDataRole.UserRole


class SubstationsDialog(PointingDialog):
    """Each entry changes a draft at once, so that the user sees the loads move. OK makes the draft one edit."""

    def __init__(self, page: SchemePage, session: Session) -> None:
        super().__init__(page, tr("Substations…"), QWidget(), self._apply)
        self._session = session
        self._grid = Grid(session.project)
        self._loads = labels_entry("loads", tr("Loads"))
        self._typed_row: int | None = None

        self.hint = plain_label()
        self.table = QTableWidget(0, 2)
        self.table.setHorizontalHeaderLabels([tr("Substation"), self._loads.title])
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.verticalHeader().hide()
        self.table.setColumnWidth(NAME, 160)
        self.table.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.anew = QPushButton(tr("Find anew"), autoDefault=False)
        self.anew.setToolTip(tooltip(tr("Forget the name and the loads that you gave this substation.")))
        self.parts = QTreeWidget()
        self.parts.setHeaderLabels([tr("Part of the substation"), tr("Elements")])
        self.parts.header().setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)

        layout = QVBoxLayout(self.content)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.hint)
        layout.addWidget(self.table, 1)
        layout.addWidget(self.anew, 0, Qt.AlignmentFlag.AlignLeft)
        layout.addWidget(self.parts, 3)

        self.table.itemChanged.connect(self._note_entry)
        self.table.currentCellChanged.connect(self._show_parts)
        self.table.cellClicked.connect(self._show_parts)
        self.parts.currentItemChanged.connect(self._light_part)
        self.anew.clicked.connect(self._find_anew)
        self._show_draft(session.project, min(session.selection.elements, default=""))

    def _chosen(self) -> Substation | None:
        row = self.table.currentRow()
        return self._grid.substations[row] if row >= 0 else None

    def _show_draft(self, draft: Project, load: str) -> None:
        """The substation that has this load becomes the current one."""
        self._grid = Grid(draft)
        self._typed_row = None
        substations = self._grid.substations
        current = self._grid.substation(load)

        self.table.blockSignals(True)
        self.table.setRowCount(len(substations))
        for row, substation in enumerate(substations):
            self.table.setItem(row, NAME, QTableWidgetItem(substation.name))
            self.table.setItem(row, LOADS, QTableWidgetItem(self._loads.write(substation.loads)))
        self.table.setCurrentCell(substations.index(current) if current else 0, max(NAME, self.table.currentColumn()))
        self.table.blockSignals(False)

        if substations:
            self.hint.setText(tr("Type over a name to change it. To join substations, list all their loads in a row."))
        else:
            self.hint.setText(tr("The scheme has no substation yet: no transformer, and no load on a busbar."))
        self._show_parts()

    def _show_parts(self) -> None:
        self.parts.clear()
        substation = self._chosen()
        self.anew.setEnabled(substation is not None and is_users_own(self._grid.project, substation))
        if substation is None:
            return
        parts = outline(self._grid, substation)
        for part in parts:
            item = _item(part)
            self.parts.addTopLevelItem(item)
            item.setFirstColumnSpanned(True)
        self.parts.expandAll()

        nodes = {node for site in substation.sites for node in site.nodes}
        inside = [element.id for element in self._grid.project.elements if nodes.issuperset(element.nodes)]
        others = {load.id for load in self._grid.project.loads}.difference(substation.loads)
        self.light([label for label in dict.fromkeys([*inside, *substation.loads]) if label not in others])

    def _light_part(self, item: QTreeWidgetItem | None) -> None:
        if item:
            self.light(item.data(0, _LABELS))

    def _note_entry(self, item: QTableWidgetItem) -> None:
        # The table cannot be refilled while it is still storing the cell.
        self._typed_row = item.row()
        QTimer.singleShot(0, self, lambda: self.attempt(self._take_entry))

    def _text(self, row: int, column: int) -> str:
        item = self.table.item(row, column)
        return item.text() if item else ""

    def _take_entry(self) -> None:
        """A row that is refused stays as it was typed, for the user to mend."""
        row = self._typed_row
        if row is None:
            return
        substation = self._grid.substations[row]
        name = self._text(row, NAME)
        loads = substation.loads
        if self._text(row, LOADS) != self._loads.write(loads):
            loads = self._loads.read(self._text(row, LOADS))

        draft = with_loads(self._grid.project, substation, loads)
        known_by = loads[0] if loads else substation.name
        if name != substation.name:
            draft = with_name(draft, Grid(draft).substation(known_by) or substation, name)

        # The user may have ended the entry by a click on another row.
        chosen = self._chosen()
        if chosen and chosen is not substation:
            known_by = chosen.loads[0] if chosen.loads else chosen.name
        self._show_draft(draft, known_by)

    def _find_anew(self) -> None:
        if substation := self._chosen():
            self.error.hide()
            self._show_draft(found_anew(self._grid.project, substation), min(substation.loads, default=""))

    def _apply(self) -> None:
        self._take_entry()
        self._session.apply(self.windowTitle(), lambda _: self._grid.project)


def _item(part: Part) -> QTreeWidgetItem:
    devices = ", ".join(part.devices)
    item = QTreeWidgetItem([part.title, devices])
    item.setToolTip(1, tooltip(devices))
    item.setData(0, _LABELS, part.labels)
    item.addChildren([_item(below) for below in part.parts])
    return item
