"""Tells what each group of like events in a tree stands for, with the figures by which it can be checked."""

from collections.abc import Sequence

from reldesk.documents.content.tables import Cell, Column, Table, text_column
from reldesk.drawing.figures import Figure
from reldesk.drawing.fonts import wrapped
from reldesk.drawing.shapes import LEFT, LETTER, Text, bounds, lines_height, text_lines
from reldesk.i18n import number, tr
from reldesk.methods.trees.like_events import Branch, EventGroup

_LEAST_KEY_WIDTH = 150.0
_ABOVE_KEY = 6.0

Listed = dict[Branch, str]
"""The members of groups that a report has listed so far, each with the title of its table."""


def group_sentence(group: EventGroup) -> str:
    text = tr(
        "{id} stands for like events, {count} in all: {events}.",
        id=group.id,
        count=len(group.members),
        events=group.title,
    )
    if group.is_of_equal_events:
        each = number(group.members[0].probability)
        return f"{text} {tr('The probability of each is {probability}.', probability=each)}"
    return text


def with_key(figure: Figure, groups: Sequence[EventGroup]) -> Figure:
    """Under the picture, what each group that it shows stands for."""
    labels = {shape.text for shape in figure.shapes if isinstance(shape, Text)}
    sentences = [group_sentence(group) for group in groups if group.id in labels]
    if not sentences:
        return figure

    box = bounds(figure.shapes)
    lines = wrapped("\n".join(sentences), LETTER, max(box.width, _LEAST_KEY_WIDTH))
    middle = box.bottom + _ABOVE_KEY + lines_height(len(lines), LETTER) / 2
    return figure._replace(shapes=[*figure.shapes, *text_lines(box.left, middle, lines, LETTER, LEFT)])


def _members_table(title: str, members: Sequence[Branch]) -> Table:
    columns = [text_column(tr("Events")), text_column(tr("Their probabilities")), Column(tr("Probability"))]
    rows: list[list[Cell]] = []
    elements = []
    for member in members:
        figures = "; ".join(number(event.probability, ascii_only=True) for event in member.events)
        rows.append([member.formula, figures, member.probability])
        elements.append(tuple(label for event in member.events for label in event.elements))
    return Table(title, columns, rows, elements=elements)


def group_items(groups: Sequence[EventGroup], tree_title: str, listed: Listed) -> list[str | Table]:
    """A member is listed once, and later trees refer to that table. ``listed`` is brought up to date."""
    items: list[str | Table] = []
    for group in groups:
        items.append(group_sentence(group))
        if group.is_of_equal_events:
            continue
        for earlier in dict.fromkeys(listed[member] for member in group.members if member in listed):
            items.append(tr("See the table “{title}” above.", title=earlier))
        if new := [member for member in group.members if member not in listed]:
            title = tr("Events of {id}: {title}", id=group.id, title=tree_title)
            items.append(_members_table(title, new))
            listed |= dict.fromkeys(new, title)
    if groups:
        items.append(
            tr(
                "A group occurs when any of its events does. Its cut sets are summed in one row, and its events share"
                " its Fussell–Vesely importance in proportion to their probabilities."
            )
        )
    return items
