"""The table of input data, with the source of every figure."""

from reldesk.catalog.attach import is_overridden
from reldesk.catalog.own import whole_catalog
from reldesk.documents.content.tables import Cell, Column, Marked, Table, text_column
from reldesk.i18n import tr
from reldesk.model.kinds import KINDS
from reldesk.model.labels import natural_key
from reldesk.model.project import CommonCause, Element, Project
from reldesk.model.texts import pairs_text

ASSUMED, OVERRIDDEN = "*", "†"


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


def input_table(project: Project) -> Table:
    """Elements with the same figures share a row."""
    figures = {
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
    catalog = whole_catalog()
    sources: dict[str, int] = {}
    alike: dict[tuple[Cell, ...], list[str]] = {}
    holders: list[Element | CommonCause] = [*project.elements, *project.common_causes]
    for holder in holders:
        cells = [_figure(holder, name) for name in figures]
        if any(cell != "" for cell in cells):
            entry = catalog.get(holder.catalog or "")
            kind = str(KINDS[holder.kind].title) if isinstance(holder, Element) else tr("Common cause")
            source = f"{sources.setdefault(entry.source, len(sources) + 1)})" if entry else ""
            alike.setdefault((entry.name if entry else kind, *cells, source), []).append(holder.id)
    for ids in alike.values():
        ids.sort(key=natural_key)
    rows = [
        [", ".join(ids[start : start + 24]), *cells] for cells, ids in alike.items() for start in range(0, len(ids), 24)
    ]
    columns = [text_column(tr("Elements")), text_column(tr("Equipment"))]
    columns += [*(Column(title, digits=6) for title in figures.values()), Column(tr("Data source"))]

    marks = {cell.mark for row in rows for cell in row if isinstance(cell, Marked)}
    meanings = {ASSUMED: tr("An assumption with no source."), OVERRIDDEN: tr("Entered in place of the catalogue's.")}
    notes = [tr("Switching time: {hours} h.", hours=project.settings.switching_h)]
    notes += [f"{mark} {meaning}" for mark, meaning in meanings.items() if mark in marks]
    notes += [f"{place}) {source}." for source, place in sources.items() if any(row[-1] == f"{place})" for row in rows)]
    return Table(tr("Input data"), columns, rows, notes).without_empty_columns()
