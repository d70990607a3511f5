"""Figures cut to a room, each part with its caption."""

from collections.abc import Iterator

from reldesk.documents.content.report import Drawing, Room
from reldesk.drawing.figures import Figure
from reldesk.drawing.shapes import Shape
from reldesk.drawing.tightening import tightened
from reldesk.drawing.tiles import tiles
from reldesk.i18n import tr


def captioned_parts(item: Figure | Drawing, number: str, room: Room) -> Iterator[tuple[list[Shape], str]]:
    for figure in item.parts(room) if isinstance(item, Drawing) else [item]:
        parts = tiles(tightened(figure.shapes, *room), *room)
        for place, ((row, column), shapes) in enumerate(parts.items(), 1):
            caption = tr("Figure {number} — {title}", number=number, title=figure.title)
            if all(map(any, zip(*parts, strict=True))):
                caption = tr(
                    "{caption} (part: row {row}, column {column})", caption=caption, row=row + 1, column=column + 1
                )
            elif len(parts) > 1:
                caption = tr("{caption} (part {place} of {count})", caption=caption, place=place, count=len(parts))
            yield shapes, caption
