"""The table of input data, with the source of every figure."""

from reldesk.catalog.attach import is_overridden
from reldesk.catalog.own import whole_catalog
from reldesk.documents.content.tables import Cell, Column, Marked, Table, text_column
from reldesk.i18n import tr
from reldesk.model.kinds import KINDS
from reldesk.model.labels import natural_key
from reldesk.model.project import CommonCause, Element, Project
from reldesk.model.texts import pairs_text

ASSUMED = "*"
OVERRIDDEN = "†"
_MOST_IN_ROW = 24


def _figure(holder: Element | CommonCause, name: str) -> Cell:
    value = getattr(holder, name, None)
    if name == "health_index" and isinstance(holder, Element) and holder.health_parts:
        value = holder.health
    if value is None or value == ():
        return ""
    shown = pairs_text(value) if name == "planned" else value
    if name in holder.assumed:
        return Marked(shown, ASSUMED)
    return Marked(shown, OVERRIDDEN) if is_overridden(holder, name) else shown


def _figure_titles() -> dict[str, str]:
    """By the name of the field."""
    return {
        "failure_rate": tr("ω, 1/yr"),
        "failure_rate_per_km": tr("ω, 1/(km·yr)"),
        "length_km": tr("Length, km"),
        "repair_h": tr("Repair time, h"),
        "unavailability": tr("Unavailability"),
        "planned": tr("Planned outages, 1/yr × h"),
        "short_circuit_share": tr("Share of short circuits"),
        "stuck_probability": tr("Stuck probability"),
        "close_failure_probability": tr("Transfer failure probability"),
        "switching_h": tr("Switching time, h"),
        "health_index": tr("Health index"),
        "ageing_factor": tr("Ageing factor"),
    }


def _kind_title(holder: Element | CommonCause) -> str:
    return str(KINDS[holder.kind].title) if isinstance(holder, Element) else tr("Common cause")


def _rows(ids_by_cells: dict[tuple[Cell, ...], list[str]]) -> list[list[Cell]]:
    """A row cannot be cut between pages, so a long list of elements takes several."""
    rows: list[list[Cell]] = []
    for cells, ids in ids_by_cells.items():
        ordered = sorted(ids, key=natural_key)
        for start in range(0, len(ordered), _MOST_IN_ROW):
            rows.append([", ".join(ordered[start : start + _MOST_IN_ROW]), *cells])
    return rows


def _meanings_of_marks(rows: list[list[Cell]]) -> list[str]:
    used = {cell.mark for row in rows for cell in row if isinstance(cell, Marked)}
    meanings = {ASSUMED: tr("An assumption with no source."), OVERRIDDEN: tr("Entered in place of the catalogue's.")}
    return [f"{mark} {meaning}" for mark, meaning in meanings.items() if mark in used]


def input_table(project: Project) -> Table:
    """Elements with the same figures share a row."""
    titles = _figure_titles()
    columns = [text_column(tr("Elements")), text_column(tr("Equipment"))]
    columns += [Column(title, digits=6) for title in titles.values()]
    columns.append(Column(tr("Data source")))

    catalog = whole_catalog()
    footnote_of_source: dict[str, str] = {}
    ids_by_cells: dict[tuple[Cell, ...], list[str]] = {}
    holders: list[Element | CommonCause] = [*project.elements, *project.common_causes]
    for holder in holders:
        figures = [_figure(holder, name) for name in titles]
        if all(figure == "" for figure in figures):
            continue
        equipment = _kind_title(holder)
        footnote = ""
        if entry := catalog.get(holder.catalog or ""):
            equipment = entry.name
            footnote = footnote_of_source.setdefault(entry.source, f"{len(footnote_of_source) + 1})")
        ids_by_cells.setdefault((equipment, *figures, footnote), []).append(holder.id)
    rows = _rows(ids_by_cells)

    notes = [tr("Switching time: {hours} h.", hours=project.settings.switching_h)]
    notes += _meanings_of_marks(rows)
    notes += [f"{footnote} {source}." for source, footnote in footnote_of_source.items()]
    return Table(tr("Input data"), columns, rows, notes).without_empty_columns()
