"""The user's own catalogue."""

from PySide6.QtWidgets import QWidget

from reldesk.catalog.entries import FIGURES
from reldesk.catalog.own import OwnEntry, own_entries, save_own_entries
from reldesk.gui.forms.dialog import FormDialog
from reldesk.gui.forms.entries import Entry, field_entry, kind_entry
from reldesk.gui.forms.records import RecordsTable
from reldesk.i18n import tr
from reldesk.model.labels import fresh_labels


def _blank_entry(others: list[OwnEntry]) -> OwnEntry:
    names = fresh_labels(tr("Entry") + " ", {other.name for other in others})
    return OwnEntry(next(names), "breaker")


class CatalogDialog(FormDialog):
    """The table of the user's entries, with a ``further`` one at its end if that is given."""

    def __init__(self, parent: QWidget, further: OwnEntry | None = None) -> None:
        """Raises ``ProjectError`` if the file of own entries is damaged, and so never writes over it."""
        columns = [
            Entry("name", tr("Name")),
            kind_entry(),
            field_entry("voltage_kv"),
            *map(field_entry, FIGURES),
            Entry("source", tr("Data source")),
        ]
        rows = list(own_entries())
        if further:
            rows.append(further)

        hint = tr("These entries are offered in every project. A project keeps its own copy of their figures.")
        table = RecordsTable(columns, rows, _blank_entry, hint)
        super().__init__(parent, tr("My catalogue…"), table, lambda: save_own_entries(list(table.records())))
        self.entries = table
        self.resize(1100, 420)
