"""The blanks for lists of elements and of catalogue entries, and the previews of what has been read."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from reldesk.catalog.own import OwnEntry, own_entries, whole_catalog
from reldesk.documents.content.tables import Cell, Column, Table, text_column
from reldesk.documents.writers.spreadsheet import csv_bytes, xlsx_bytes
from reldesk.exchange.lists import ELEMENT_TITLES, ENTRY_FIELDS, ENTRY_TITLES, SUBTYPE_TITLES
from reldesk.files import write_atomically
from reldesk.i18n import Phrase, tr
from reldesk.model.fields import FIELDS
from reldesk.model.kinds import KINDS
from reldesk.model.problems import refusal
from reldesk.model.project import Element, Project
from reldesk.model.texts import field_text

BLANK_FORMATS = (".xlsx", ".csv")
_USUAL = (
    *("length_km", "voltage_kv", "power_mw", "damage_per_mwh", "normally_open", "auto_close"),
    *("failure_rate", "failure_rate_per_km", "repair_h", "planned"),
)


def _columns(titles: dict[str, Phrase], fields: Sequence[str]) -> list[Column]:
    figures = (Column(FIELDS[name].full_title, digits=6, is_text=FIELDS[name].type is not float) for name in fields)
    return [*(text_column(str(title)) for title in titles.values()), *figures]


def _cells(holder: Element | OwnEntry, fields: Sequence[str]) -> list[Cell]:
    def cell(name: str, value: Any) -> Cell:
        is_unset = value is None or (value is False and name in ("normally_open", "auto_close"))
        return "" if is_unset else value if isinstance(value, float) else field_text(name, value)

    return [cell(name, getattr(holder, name)) for name in fields]


def _kind(holder: Element | OwnEntry) -> str:
    return str(SUBTYPE_TITLES.get((holder.kind, holder.subtype or ""), KINDS[holder.kind].title))


def elements_table(project: Project, fields: Sequence[str] = tuple(FIELDS)) -> Table:
    names = {key: entry.name for key, entry in whole_catalog().items()}
    partners = {a: b for cause in project.common_causes for a, b in (cause.elements, cause.elements[::-1])}
    rows = [
        [
            e.id,
            _kind(e),
            *(*e.nodes, "", "")[:3],
            names.get(e.catalog or "", ""),
            partners.get(e.id, ""),
            *_cells(e, fields),
        ]
        for e in project.elements
    ]
    return Table(tr("Elements"), _columns(ELEMENT_TITLES, fields), rows)


def entries_table(entries: Sequence[OwnEntry]) -> Table:
    rows = [[entry.name, _kind(entry), entry.source, *_cells(entry, ENTRY_FIELDS)] for entry in entries]
    return Table(tr("Catalogue entries"), _columns(ENTRY_TITLES, ENTRY_FIELDS), rows)


def entries_preview(entries: Sequence[OwnEntry]) -> Table:
    replaced = sorted({entry.name for entry in entries} & {entry.name for entry in own_entries()})
    notes = [tr("These entries will be replaced: {names}.", names=", ".join(replaced))] if replaced else []
    return entries_table(entries).without_empty_columns()._replace(notes=notes)


def _example(of_entries: bool) -> Table:
    if of_entries:
        line = OwnEntry(
            tr("Line"), "line", 110.0, tr("Own records of failures"), failure_rate_per_km=0.008, repair_h=9.0
        )
        return entries_table([line])
    elements = (
        Element("GS1", "source", ("1",), voltage_kv=110.0),
        Element("Q1", "breaker", ("1", "2"), catalog="breaker-110-sf6"),
        Element("W1", "line", ("2", "3"), length_km=25.0, catalog="line-110-concrete"),
        Element("T1", "transformer", ("3", "4"), failure_rate=0.015, repair_h=70.0),
        Element("K1", "bus", ("4",), voltage_kv=10.0, catalog="bus-10"),
        Element("P1", "load", ("4",), power_mw=12.5),
    )
    return elements_table(Project(elements=elements), _USUAL)


def write_blank(path: Path, of_entries: bool) -> None:
    """A workbook has further sheets: an example, the kinds, and the catalogue's names."""
    if path.suffix.lower() not in BLANK_FORMATS:
        message = Phrase("the output's extension must be one of: {known}", known=", ".join(BLANK_FORMATS))
        raise refusal("extension", message, path.name)
    example, titles = _example(of_entries), (*(kind.title for kind in KINDS.values()), *SUBTYPE_TITLES.values())
    names = [[entry.name] for entry in whole_catalog().values() if entry.kind in KINDS]
    tables = [
        example._replace(rows=[]),
        example._replace(title=tr("Example")),
        Table(tr("Kind"), [text_column(tr("Kind"))], [[str(title)] for title in titles]),
        *([] if of_entries else [Table(tr("Catalogue entries"), [text_column(tr("Name"))], names)]),
    ]
    write_atomically(path, xlsx_bytes(tables) if path.suffix.lower() == ".xlsx" else csv_bytes(tables[:1]))
