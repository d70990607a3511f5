"""The grounds for the breaker that replaces the sectionalizers (Guide, table 6.1, tasks 4 and 5)."""

from collections.abc import Iterator

from reldesk.catalog.attach import with_entry
from reldesk.catalog.fitting import fitting_entries
from reldesk.catalog.own import whole_catalog
from reldesk.documents.content.dossier import Dossier
from reldesk.documents.content.equipment_data import footnotes, marked
from reldesk.documents.content.exhibits import Keyed
from reldesk.documents.content.mentions import number_of
from reldesk.documents.content.note_items import NoteItem
from reldesk.documents.content.tables import Cell, Column, Table, text_column
from reldesk.documents.content.wording import figure, in_sentence
from reldesk.documents.content.works import source_of
from reldesk.i18n import tr
from reldesk.model.kinds import KINDS
from reldesk.model.modernisation import Modernisation
from reldesk.model.project import Element
from reldesk.model.voltages import element_voltages

BREAKERS_TABLE = "modernisation:breakers"


def breaker_items(dossier: Dossier, record: Modernisation) -> Iterator[NoteItem | Keyed]:
    """One comparison for each type of breaker that is put in."""
    base = {element.id: element for element in dossier.base.elements}
    now = {element.id: element for element in dossier.project.elements}
    voltages = element_voltages(dossier.project)
    cases: dict[str | None, tuple[Element, list[Element]]] = {}
    for site in record.sites:
        removed = [base[label] for label in site.removed if label in base]
        short_circuiters = [element for element in removed if element.kind == "short_circuiter"]
        for pair in site.replaced:
            if pair.old in base and pair.new in now:
                cases.setdefault(now[pair.new].catalog, (now[pair.new], [base[pair.old], *short_circuiters[:1]]))

    for place, (chosen, old) in enumerate(cases.values(), 1):
        entries = fitting_entries(whole_catalog(), "breaker", voltages[chosen.id])
        blank = Element(chosen.id, "breaker", chosen.nodes)
        rivals = [with_entry(blank, entry) for entry in entries if entry.id != chosen.catalog]
        key = f"{BREAKERS_TABLE}.{place}"
        yield tr(
            "To choose the breaker, table {table} compares the devices that are removed with the breakers of "
            "this voltage: their failure rate ω, repair time T, yearly hours of planned repair Σνt and "
            "probability p of failing to clear a fault.",
            table=number_of(key),
        )
        yield Keyed(key, _table([*old, *rivals, chosen]))
        yield " ".join(_grounds(chosen, old, rivals))


def _name(device: Element) -> str:
    entry = whole_catalog().get(device.catalog or "")
    return entry.name if entry else str(KINDS[device.kind].title)


def _planned_hours(device: Element) -> float:
    return sum(work.rate * work.duration_h for work in device.planned or ())


def _table(devices: list[Element]) -> Table:
    rows: list[list[Cell]] = []
    for device in devices:
        entry = whole_catalog().get(device.catalog or "")
        figures = {
            "failure_rate": device.failure_rate,
            "repair_h": device.repair_h,
            "planned": _planned_hours(device),
            "stuck_probability": device.stuck_probability,
        }
        cells = [marked(figure(value) if value else "", name, [device]) for name, value in figures.items()]
        rows.append([_name(device), *cells, (source_of(entry) or "—") if entry else tr("given")])
    columns = [
        text_column(tr("Equipment")),
        Column(tr("ω, 1/yr")),
        Column(tr("T, h")),
        Column(tr("Σνt, h/yr")),
        Column("p"),
        text_column(tr("Data source")),
    ]
    return Table(tr("The switching devices compared"), columns, rows, footnotes(rows))


def _grounds(chosen: Element, old: list[Element], rivals: list[Element]) -> Iterator[str]:
    """Only what the figures bear out."""
    yield tr("The choice is the {name}.", name=in_sentence(_name(chosen)))
    rate = chosen.failure_rate or 0.0
    rival_rate = min((rival.failure_rate for rival in rivals if rival.failure_rate), default=0.0)
    if 0 < rate < rival_rate:
        yield tr(
            "It fails least often of these breakers: {rate} times a year, against {rival} for the best of the others.",
            rate=figure(rate),
            rival=figure(rival_rate),
        )

    old_rate = sum(device.failure_rate or 0.0 for device in old)
    if 0 < rate < old_rate:
        yield tr(
            "The devices that it replaces have a failure rate of {rate} a year in all, which is {ratio} times as high.",
            rate=figure(old_rate),
            ratio=figure(old_rate / rate),
        )

    if (chosen.repair_h or 0.0) > max(device.repair_h or 0.0 for device in old) and rate and old_rate:
        yield tr(
            "The breaker takes longer to repair; its forced downtime is {new} h a year, against their {old} h.",
            new=figure(rate * (chosen.repair_h or 0.0)),
            old=figure(sum((device.failure_rate or 0.0) * (device.repair_h or 0.0) for device in old)),
        )

    entry = whole_catalog().get(chosen.catalog or "")
    if entry and "Janssen" in entry.sources["en"]:
        yield tr(
            "Its rate comes from an international survey that counts major failures only, so the comparison is "
            "approximate."
        )

    if chosen.assumed and "failure_rate" not in chosen.assumed:
        yield tr(
            "The choice rests on the failure rate, which has a source; the figures with an asterisk are assumptions."
        )
