"""The key to a target's calculation elements."""

from collections.abc import Sequence

from reldesk.documents.content.tables import Cell, Column, Table, text_column
from reldesk.i18n import tr, tr_context
from reldesk.methods.analytical.analysis import Analysis
from reldesk.methods.analytical.elements import CalculationElement
from reldesk.methods.analytical.equipment import COMMON_CAUSE
from reldesk.model.labels import in_ranges, natural_key
from reldesk.richtext import subscript


def elements_table(analysis: Analysis) -> Table:
    """A figure that an element does not have is 0, and one that is not known is a dash."""
    columns = [
        Column(tr("Symbol")),
        text_column(tr("Calculation element")),
        text_column(tr("Members")),
        Column(tr("ω, 1/yr"), digits=3),
        Column("q" + subscript(tr("fo.{label}", label="").rstrip(".")), digits=3),
        Column("q" + subscript(tr_context("subscript: planned", "pl")), digits=3),
    ]
    rows: list[list[Cell]] = []
    # Those that are named by a letter come first, in the order of the alphabet.
    elements = sorted(analysis.long.elements, key=lambda one: (0, one.name) if len(one.name) == 1 else (1, ""))
    for element in elements:
        title = element.title[:1].upper() + element.title[1:]
        members = ", ".join(in_ranges(element.members.labels))
        figures = (element.rate, element.forced_share, element.planned_share)
        rows.append([element.name, title, members, *(figure.value if figure else 0.0 for figure in figures)])
    devices = [element.members.devices for element in elements]
    title = tr("Calculation elements of {target}", target=analysis.title)
    sentences = [*_common_cause_note(analysis), *_joint_work_notes(elements)]
    return Table(title, columns, rows, [" ".join(sentences)] if sentences else [], devices)


def _common_cause_note(analysis: Analysis) -> list[str]:
    """By the first of those in the key or in the short tree."""
    items = [item for element in analysis.long.elements for item in element.members.repaired]
    blocks = [block for chain in analysis.short.chains for block in chain.blocks]
    items += [item for block in blocks for faults in block.faults for item in faults.items]
    labels = [item.id for item in items if item.data.kind == COMMON_CAUSE and "+" in item.id]
    if not labels:
        return []
    first = min(labels, key=natural_key)
    return [tr("A name like {id} is the failure of both circuits at once, from a common cause.", id=first)]


def _joint_work_notes(elements: Sequence[CalculationElement]) -> list[str]:
    """Why an element has no planned outages: its devices are maintained with those of another."""
    notes = []
    for element in (one for one in elements if not one.members.maintained):
        own = set(element.members.labels)
        hosts = [one.name for one in elements if one.members.maintained and not own.isdisjoint(one.members.devices)]
        if hosts:
            notes.append(tr("Planned work on {name} is done with that on {host}.", name=element.name, host=hosts[0]))
    return notes
