"""The blanks for lists of elements and of catalogue entries, and the previews of what has been read."""

from collections.abc import Sequence

from reldesk.catalog.own import OwnEntry, own_entries, whole_catalog
from reldesk.documents.content.tables import Cell, Column, Table, text_column
from reldesk.exchange.list_columns import ELEMENT_TITLES, ENTRY_FIELDS, ENTRY_TITLES
from reldesk.exchange.list_kinds import SUBTYPE_TITLES
from reldesk.i18n import Phrase, tr
from reldesk.model.fields import FIELDS
from reldesk.model.kinds import KINDS
from reldesk.model.project import Element, Project
from reldesk.model.texts import field_text

_FIELDS_OF_BLANK = (
    "length_km",
    "voltage_kv",
    "power_mw",
    "damage_per_mwh",
    "normally_open",
    "auto_close",
    "failure_rate",
    "failure_rate_per_km",
    "repair_h",
    "planned",
)
_OFF_BY_DEFAULT = ("normally_open", "auto_close", "recloses")
_NODE_COLUMNS = 3


def _columns(titles: dict[str, Phrase], fields: Sequence[str]) -> list[Column]:
    columns = [text_column(str(title)) for title in titles.values()]
    for name in fields:
        field = FIELDS[name]
        columns.append(Column(field.full_title, digits=6, is_text=field.type is not float))
    return columns


def _cell(holder: Element | OwnEntry, field: str) -> Cell:
    value = getattr(holder, field)
    if value is None or (value is False and field in _OFF_BY_DEFAULT):
        return ""
    if isinstance(value, float):
        return value
    return field_text(field, value)


def _kind_title(holder: Element | OwnEntry) -> str:
    subtype = (holder.kind, holder.subtype or "")
    return str(SUBTYPE_TITLES.get(subtype, KINDS[holder.kind].title))


def elements_table(project: Project, fields: Sequence[str] = tuple(FIELDS)) -> Table:
    entry_names = {key: entry.name for key, entry in whole_catalog().items()}
    fails_together_with = {}
    for cause in project.common_causes:
        first, second = cause.elements
        fails_together_with[first] = second
        fails_together_with[second] = first

    rows = []
    for element in project.elements:
        nodes = [*element.nodes, "", ""][:_NODE_COLUMNS]
        row: list[Cell] = [element.id, _kind_title(element), *nodes]
        row.append(entry_names.get(element.catalog or "", ""))
        row.append(fails_together_with.get(element.id, ""))
        row += [_cell(element, field) for field in fields]
        rows.append(row)
    return Table(tr("Elements"), _columns(ELEMENT_TITLES, fields), rows)


def entries_table(entries: Sequence[OwnEntry]) -> Table:
    rows = []
    for entry in entries:
        figures = [_cell(entry, field) for field in ENTRY_FIELDS]
        rows.append([entry.name, _kind_title(entry), entry.source, *figures])
    return Table(tr("Catalogue entries"), _columns(ENTRY_TITLES, ENTRY_FIELDS), rows)


def entries_preview(entries: Sequence[OwnEntry]) -> Table:
    existing = {entry.name for entry in own_entries()}
    replaced = sorted(existing.intersection(entry.name for entry in entries))
    notes = []
    if replaced:
        notes.append(tr("These entries will be replaced: {names}.", names=", ".join(replaced)))
    return entries_table(entries).without_empty_columns()._replace(notes=notes)


def _example_of_entries() -> Table:
    source = tr("Own records of failures")
    line = OwnEntry(tr("Line"), "line", 110.0, source, failure_rate_per_km=0.008, repair_h=9.0)
    return entries_table([line])


def _example_of_elements() -> Table:
    elements = (
        Element("GS1", "source", ("1",), voltage_kv=110.0),
        Element("Q1", "breaker", ("1", "2"), catalog="breaker-110-sf6"),
        Element("W1", "line", ("2", "3"), length_km=25.0, catalog="line-110-concrete"),
        Element("T1", "transformer", ("3", "4"), failure_rate=0.015, repair_h=70.0),
        Element("K1", "bus", ("4",), voltage_kv=10.0, catalog="bus-10"),
        Element("P1", "load", ("4",), power_mw=12.5),
    )
    return elements_table(Project(elements=elements), _FIELDS_OF_BLANK)


def blank_tables(of_entries: bool) -> list[Table]:
    """The empty table to fill in, and then the help for it: an example, the kinds, and the catalogue's names."""
    example = _example_of_entries() if of_entries else _example_of_elements()
    kind_titles = [kind.title for kind in KINDS.values()]
    kind_titles += SUBTYPE_TITLES.values()
    tables = [
        example._replace(rows=[]),
        example._replace(title=tr("Example")),
        Table(tr("Kind"), [text_column(tr("Kind"))], [[str(title)] for title in kind_titles]),
    ]

    if not of_entries:
        names = [[entry.name] for entry in whole_catalog().values() if entry.kind in KINDS]
        tables.append(Table(tr("Catalogue entries"), [text_column(tr("Name"))], names))
    return tables
