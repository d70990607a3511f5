"""The key to a target's calculation elements."""

from reldesk.documents.tables import Cell, Column, Table, text_column
from reldesk.i18n import tr
from reldesk.methods.analytical.analysis import Analysis
from reldesk.model.labels import in_ranges
from reldesk.richtext import subscript


def elements_table(analysis: Analysis) -> Table:
    """A figure that an element does not have is 0, and one that is not known is a dash."""
    columns = [
        Column(tr("Symbol")),
        text_column(tr("Calculation element")),
        text_column(tr("Members")),
        Column(tr("ω, 1/yr"), digits=3),
        Column("q" + subscript(tr("fo.{label}", label="").rstrip(".")), digits=3),
        Column("q" + subscript(tr("pl")), digits=3),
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
    return Table(tr("Calculation elements of {target}", target=analysis.target), columns, rows, elements=devices)
