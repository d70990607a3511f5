"""A report is a list of these items. The window, the console and the documents each set them in their own way."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from reldesk.documents.content.tables import Table
from reldesk.drawing.figures import Figure
from reldesk.formulas import Step, Var


class Heading(NamedTuple):
    text: str
    level: int = 2


Room = tuple[float, float]


class Drawing(NamedTuple):
    """One figure, which is laid out in parts to suit the room that it gets."""

    title: str
    parts: Callable[[Room], list[Figure]]


Item = Heading | str | Var | Figure | Drawing | Table
"""A string is a paragraph, and a ``Var`` its equation."""

PAGE_ROOM = (170.0, 218.0)
"""The width and height that a figure may take on an A4 page."""
WIDE_ROOM = (380.0, 330.0)
"""The same on a screen or an A1 sheet."""


def step_items(steps: Iterable[Step], *, is_drawn: bool = True) -> Iterator[Item]:
    # Imported late, so that the window starts without the analytical method.
    from reldesk.drawing.block_diagram import block_figure
    from reldesk.methods.analytical.diagrams import BlockDiagram

    for step in steps:
        if step.text:
            yield Heading(step.text) if step.is_heading else step.text
        if is_drawn and isinstance(step.picture, BlockDiagram):
            yield block_figure(step.picture)
        yield from step.formulas
