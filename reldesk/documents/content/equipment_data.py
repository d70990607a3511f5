"""The one table of reliability data, by type of equipment, under the subscripts that the formulas use."""

from collections.abc import Iterator, Sequence

from reldesk.catalog.attach import is_overridden
from reldesk.catalog.own import whole_catalog
from reldesk.documents.content.dossier import Dossier
from reldesk.documents.content.exhibits import Keyed
from reldesk.documents.content.input_tables import ASSUMED, OVERRIDDEN
from reldesk.documents.content.mentions import number_of
from reldesk.documents.content.note_items import Listing, NoteItem
from reldesk.documents.content.tables import Cell, Column, Marked, Table, text_column
from reldesk.documents.content.wording import labels, punctuated
from reldesk.documents.content.works import source_of
from reldesk.i18n import number, tr
from reldesk.methods.analytical.equipment import GROUP, Equipment, EquipmentType, items_of
from reldesk.model.kinds import KINDS
from reldesk.model.project import CommonCause, Element
from reldesk.richtext import subscript

EQUIPMENT_TABLE = "data:equipment"
_GIVEN_DIGITS = 6
"""Given figures are not rounded."""

Holder = Element | CommonCause


def equipment_items(dossier: Dossier) -> Iterator[NoteItem | Keyed]:
    schemes = [dossier.base, dossier.project]
    equipment = Equipment(schemes)
    holders: dict[EquipmentType, list[Holder]] = {kind: [] for kind in equipment.types}
    for scheme in schemes:
        every: list[Holder] = [*scheme.elements, *scheme.common_causes]
        by_id = {holder.id: holder for holder in every}
        for item in items_of(scheme):
            if item.data.kind != GROUP:
                holders[equipment.type_of(item)].append(by_id[item.id])
    holders = {kind: alike for kind, alike in holders.items() if _has_figures(kind, alike)}
    if not holders:
        return

    opening = tr(
        "Table {table} gives the reliability data by type of equipment, with their sources. In the "
        "formulas, a quantity's subscript is that of its type in the table. The symbols are:",
        table=number_of(EQUIPMENT_TABLE),
    )
    yield f"{opening} {'; '.join(_symbols())}."
    yield Keyed(EQUIPMENT_TABLE, _table(holders))
    if further := list(_further_figures(holders)):
        yield tr("Some equipment has further data:")
        yield Listing(punctuated(further))


def _has_figures(kind: EquipmentType, alike: Sequence[Holder]) -> bool:
    can_stick = any(getattr(holder, "stuck_probability", None) for holder in alike)
    return bool(kind.rate or kind.rate_per_km or kind.works or can_stick)


def _symbols() -> list[str]:
    return [
        tr(
            "ω is the failure rate, 1/yr; for lines it is given for one kilometre, as {rate}, and multiplied by"
            " the length l, km",
            rate="ω" + subscript("0"),
        ),
        tr("T is the mean repair time, h"),
        tr(
            "ν and t are the frequency, 1/yr, and the duration, h, of planned repairs; of two figures, the "
            "first is for routine repair and the second for overhaul"
        ),
        tr("k is the share of failures that are short circuits"),
        tr("p is the probability that a device fails to clear a short circuit"),
    ]


def marked(text: str, name: str, alike: Sequence[Holder]) -> Cell:
    """A figure with the sign of an assumption, or of one that was typed over the catalogue's."""
    if not text:
        return "—"
    if any(name in holder.assumed for holder in alike):
        return Marked(text, ASSUMED)
    if any(is_overridden(holder, name) for holder in alike):
        return Marked(text, OVERRIDDEN)
    return text


def _given(value: float | None) -> str:
    return number(value, _GIVEN_DIGITS) if value else ""


def _values(alike: Sequence[Holder], name: str) -> dict[float, list[str]]:
    """The labels that have each value of a figure which the devices of one type need not share."""
    found: dict[float, list[str]] = {}
    for holder in alike:
        found.setdefault(getattr(holder, name, None) or 0.0, []).append(holder.id)
    return found


def _rate_cell(kind: EquipmentType, alike: Sequence[Holder]) -> Cell:
    data = kind.data
    if not data.failure_rate_per_km:
        return marked(_given(data.failure_rate), "failure_rate", alike)
    text = tr("{rate} per km", rate=_given(data.failure_rate_per_km))
    if data.failure_rate:
        text = f"{_given(data.failure_rate)}; {text}"
    return marked(text, "failure_rate_per_km", alike)


def _row(kind: EquipmentType, alike: Sequence[Holder]) -> list[Cell]:
    data = kind.data
    entry = whole_catalog().get(data.catalog or "")
    name = str(KINDS[data.kind].title) if data.kind in KINDS else tr("Common cause")
    stuck = _values(alike, "stuck_probability")
    return [
        f"{entry.name if entry else name}: {labels(kind.ids)}",
        kind.symbol,
        _rate_cell(kind, alike),
        marked(_given(data.repair_h), "repair_h", alike),
        marked("; ".join(_given(work.rate) for work in data.planned), "planned", alike),
        marked("; ".join(_given(work.duration_h) for work in data.planned), "planned", alike),
        marked(number(data.fault_share, 3), "short_circuit_share", alike),
        marked("; ".join(_given(value) for value in stuck if value), "stuck_probability", alike),
        (source_of(entry) or "—") if entry else tr("given"),
    ]


def footnotes(rows: Sequence[Sequence[Cell]]) -> list[str]:
    marks = {cell.mark for row in rows for cell in row if isinstance(cell, Marked)}
    meanings = {ASSUMED: tr("An assumption with no source."), OVERRIDDEN: tr("Entered in place of the catalogue's.")}
    return [f"{mark} {meaning}" for mark, meaning in meanings.items() if mark in marks]


def _table(holders: dict[EquipmentType, list[Holder]]) -> Table:
    columns = [
        text_column(tr("Equipment")),
        Column(tr("Subscript")),
        Column(tr("ω, 1/yr")),
        Column(tr("T, h")),
        Column(tr("ν, 1/yr")),
        Column(tr("t, h")),
        Column("k"),
        Column("p"),
        text_column(tr("Data source")),
    ]
    rows = [_row(kind, alike) for kind, alike in holders.items()]
    return Table(tr("Reliability data of the equipment"), columns, rows, footnotes(rows))


def _further_figures(holders: dict[EquipmentType, list[Holder]]) -> Iterator[str]:
    """Those that few devices have, and that would make a nearly empty column."""
    meanings = {
        "unavailability": tr("the unavailability q"),
        "transient_rate": tr("the rate of transient faults, 1/yr"),
        "transient_rate_per_km": tr("the rate of transient faults for one kilometre, 1/(yr·km)"),
        "ageing_factor": tr("the factor by which ageing raises the failure rate"),
        "health": tr("the health index J"),
        "operations_per_year": tr("the number of operations a year N"),
        "operation_failure_probability": tr("the probability of failure in an operation a"),
        "close_failure_probability": tr("the probability that automatic transfer fails"),
        "switching_h": tr("a switching time of its own, h"),
        "transfer_h": tr("the time to bring in the reserve, h"),
        "unsuccessful_reclosing_share": tr("the share of unsuccessful reclosings"),
        "one_sided_share": tr("the share of faults that strike one side only"),
        "stuck_probability": tr("the probability p, where it differs within a type"),
    }

    every = [holder for alike in holders.values() for holder in alike]
    operated = [holder for holder in every if getattr(holder, "operations_per_year", None)]
    unlike = [holder for alike in holders.values() if len(_values(alike, "stuck_probability")) > 1 for holder in alike]
    for name, meaning in meanings.items():
        values = _values(
            {"operation_failure_probability": operated, "stuck_probability": unlike}.get(name, every), name
        )
        if name != "stuck_probability":
            values.pop(0.0, None)
        if name in ("health", "ageing_factor"):
            values.pop(1.0, None)
        if values:
            parts = [f"{number(value, _GIVEN_DIGITS)} ({labels(ids)})" for value, ids in values.items()]
            yield f"{meaning} — {', '.join(parts)}"
