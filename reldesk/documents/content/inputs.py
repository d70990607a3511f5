"""The opening of the calculation: its task, its assumptions and its data (Guide 5.1, 6.1)."""

from collections.abc import Iterator

from reldesk.documents.content.dossier import Dossier
from reldesk.documents.content.equipment_data import equipment_items
from reldesk.documents.content.exhibits import Keyed
from reldesk.documents.content.input_tables import ASSUMED
from reldesk.documents.content.mentions import number_of
from reldesk.documents.content.note_items import Listing, NoteItem
from reldesk.documents.content.tables import Cell, Column, Marked, Table, text_column
from reldesk.documents.content.wording import labels, punctuated, task_in_words, task_record
from reldesk.documents.content.works import guide
from reldesk.i18n import grouped, number, tr
from reldesk.model.fields import FIELDS, LOADS
from reldesk.model.project import Element

LOADS_TABLE = "data:loads"
_MOST_GROUPS = 24


def task_items(dossier: Dossier) -> Iterator[NoteItem | Keyed]:
    text = tr(
        "The calculation is to find how often and for how long the consumers lose their supply, and what "
        "damage that causes."
    )
    if record := task_record(dossier):
        task = tr(
            "Variant {number} of the assignment {source} is to {task}.",
            number=record.task,
            source=guide(tr("table 6.1")),
            task=task_in_words(record),
        )
        text = f"{text} {task}"
    yield text

    steps = [
        tr("draw each substation's block diagrams for short and long interruptions, with the repair modes"),
        tr("find the frequency and the duration of interruptions by the analytical method"),
        tr("build the fault trees and analyse their minimal cut sets"),
        tr("find the energy not supplied and the damage"),
    ]
    if dossier.has_two_schemes:
        steps.append(tr("compare the original and the modernised scheme by these figures"))
    yield tr("By the Guide {source}, the steps are to:", source=guide(tr("section 6.1")))
    yield Listing(punctuated(steps))


def assumption_items(dossier: Dossier) -> Iterator[NoteItem | Keyed]:
    yield tr(
        "The calculation rests on the following assumptions, which follow the Guide {source}.",
        source=guide(tr("section 6.2")),
    )
    yield Listing(list(_assumptions(dossier)), is_numbered=True)


def _assumptions(dossier: Dossier) -> Iterator[str]:
    elements = [*dossier.base.elements, *dossier.project.elements]
    text = tr("Elements fail independently and at constant rates. A year has 8760 h.")
    if dossier.base.common_causes or dossier.project.common_causes:
        text += " " + tr("Failures from a common cause, such as of both circuits of a line, are events of their own.")

    yield text
    yield tr(
        "A short circuit takes out all that lies between the nearest protective devices. If one of them "
        "fails to open, the next ones do."
    )
    yield tr(
        "An interruption is short if switching ends it, which takes {hours} h, and long if it lasts until a"
        " repair is over.",
        hours=dossier.project.settings.switching_h,
    )
    if automatic := [element for element in elements if element.normally_open and element.auto_close]:
        ids = labels(element.id for element in automatic)
        text = tr("A successful automatic transfer ({ids}) is not counted as an interruption.", ids=ids)
        if not any(element.close_failure_probability for element in automatic):
            text += " " + tr("The transfer is taken never to fail.")
        yield text

    text = tr(
        "Planned work does not begin during a repair, but a failure may come during planned work. Planned "
        "interruptions are given apart."
    )
    if any(element.maintenance_group for element in elements):
        text += " " + tr(
            "The equipment of one maintenance group is serviced together, so only the member with the most planned "
            "hours counts in the planned downtime. The groups are: {groups}.",
            groups="; ".join(_maintenance_groups(elements)),
        )

    yield text
    yield tr("Whatever stays in service can carry the whole load.")
    ideal = [
        element.id
        for element in elements
        if element.kind == "source" and not (element.static_rate or element.unavailability)
    ]
    if ideal:
        yield tr("The supply from {ids} never fails.", ids=labels(ideal))

    yield tr(
        "The logico-probabilistic calculation by devices counts cut sets up to order {order}.", order=dossier.order
    )


def _maintenance_groups(elements: list[Element]) -> list[str]:
    """A group has its members of both schemes. Of many groups, the first are named."""
    members: dict[str, list[str]] = {}
    for element in elements:
        if element.maintenance_group:
            members.setdefault(element.maintenance_group, []).append(element.id)
    groups = [labels(ids) for ids in members.values() if len(set(ids)) > 1] or ["—"]
    return groups if len(groups) <= _MOST_GROUPS else [*groups[:_MOST_GROUPS], tr("and others")]


def data_items(dossier: Dossier) -> Iterator[NoteItem | Keyed]:
    yield from equipment_items(dossier)
    if lengths := _lengths(dossier):
        yield tr("The lengths of the lines are: {lengths}.", lengths=lengths)
    if dossier.project.loads:
        yield from _load_items(dossier)


def _lengths(dossier: Dossier) -> str:
    """Lines of one length are named together. One that the modernisation changes is named with both of its own."""
    alike: dict[str, list[str]] = {}
    original = {element.id: element.length_km for element in dossier.base.elements}
    for line in (*dossier.base.elements, *dossier.project.elements):
        if not line.length_km:
            continue
        text = tr("{length} km", length=number(line.length_km, 6))
        if original.get(line.id) not in (None, line.length_km):
            text += " " + tr("after the modernisation")
        if "length_km" in line.assumed:
            text += " " + tr("(assumed)")
        alike.setdefault(text, []).append(line.id)
    return "; ".join(f"{labels(ids)}\u00a0— {text}" for text, ids in alike.items())


def _load_cell(load: Element, name: str) -> Cell:
    value = getattr(load, name)
    if value is None:
        return ""
    text = grouped(number(value, 6))
    return Marked(text, ASSUMED) if name in load.assumed else text


def _load_items(dossier: Dossier) -> Iterator[NoteItem | Keyed]:
    names = [name for name, field in FIELDS.items() if field.kinds == LOADS and field.type in (float, int)]
    original = {load.id: [_load_cell(load, name) for name in names] for load in dossier.base.loads}
    alike: dict[tuple[Cell, ...], list[str]] = {}
    changed = []
    for load in dossier.project.loads:
        cells = [_load_cell(load, name) for name in names]
        alike.setdefault(tuple(cells), []).append(load.id)
        if original.get(load.id, cells) != cells:
            changed.append(load.id)
    rows: list[list[Cell]] = [[labels(ids), *cells] for cells, ids in alike.items()]
    rows += [[tr("{id}, original scheme", id=label), *original[label]] for label in changed]

    notes = []
    if any(isinstance(cell, Marked) for row in rows for cell in row):
        notes.append(f"{ASSUMED} {tr('An assumption with no source.')}")
    if currency := dossier.document.economics.currency:
        notes.append(tr("Damage and prices are in {currency}", currency=currency).rstrip(".") + ".")
    columns = [text_column(tr("Load")), *(Column(FIELDS[name].full_title) for name in names)]
    table = Table(tr("Loads"), columns, rows, notes).without_empty_columns()
    if len(table.columns) > 1:
        yield tr(
            "Table {table} gives the consumers' data; the figures of a row are those of each load in it.",
            table=number_of(LOADS_TABLE),
        )
        yield Keyed(LOADS_TABLE, table)
