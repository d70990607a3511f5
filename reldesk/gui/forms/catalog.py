"""The user's own catalogue."""

from PySide6.QtWidgets import QWidget

from reldesk.catalog.entries import FIGURES
from reldesk.catalog.own import OwnEntry, own_entries, save_own_entries
from reldesk.gui.forms.dialog import FormDialog
from reldesk.gui.forms.entries import Entry, field_entry
from reldesk.gui.forms.records import RecordsTable
from reldesk.i18n import tr
from reldesk.model.kinds import KINDS
from reldesk.model.labels import fresh_labels


class CatalogDialog(FormDialog):
    def __init__(self, parent: QWidget, further: OwnEntry | None = None) -> None:
        """Raises ``ProjectError`` if the file of own entries is damaged, and so never writes over it."""
        kinds = {name: str(kind.title) for name, kind in KINDS.items() if name != "load"}
        entries = [Entry("name", tr("Name")), Entry("kind", tr("Kind"), choices=kinds), field_entry("voltage_kv")]
        table = RecordsTable(
            [*entries, *map(field_entry, FIGURES), Entry("source", tr("Data source"))],
            [*own_entries(), *filter(None, [further])],
            lambda others: OwnEntry(next(fresh_labels(tr("Entry") + " ", {one.name for one in others})), "breaker"),
            tr("These entries are offered in every project. A project keeps its own copy of their figures."),
        )
        super().__init__(parent, tr("My catalogue…"), table, lambda: save_own_entries(list(table.records())))
        self.entries = table
        self.resize(1100, 420)
