"""Figures cut to a room, each part with its caption."""

from collections.abc import Iterator

from reldesk.documents.report import Drawing, Room
from reldesk.drawing.figures import Figure
from reldesk.drawing.shapes import Shape, bounds, moved
from reldesk.drawing.tightening import tightened
from reldesk.drawing.tiles import tiles
from reldesk.i18n import tr


def _fitted(shapes: list[Shape], room: Room, least_scale: float) -> dict[tuple[int, int], list[Shape]]:
    """What may be shrunk may be turned too, to be read from the right."""
    box = bounds(shapes := tightened(shapes, *room) if least_scale == 1 else shapes)
    upright, lying = (min(1.0, a / (box.width or 1), b / (box.height or 1)) for a, b in (room, room[::-1]))
    if upright == 1:
        return {(0, 0): shapes}
    turns = least_scale < 1 and upright < 0.8 and lying > upright
    if turns and lying >= least_scale:
        return _turned(_cut(shapes, room[::-1], max(least_scale, lying * 0.999)))
    parts = _cut(shapes, room, max(least_scale, upright * 0.999))
    if turns:
        lying_parts = _cut(shapes, room[::-1], least_scale)
        if len(lying_parts) < len(parts):
            return _turned(lying_parts)
    return parts


def _cut(shapes: list[Shape], room: Room, scale: float) -> dict[tuple[int, int], list[Shape]]:
    return tiles(tightened(moved(shapes, 0, 0, scale), *room), *room)


def _turned(parts: dict[tuple[int, int], list[Shape]]) -> dict[tuple[int, int], list[Shape]]:
    return {place: moved(part, 0, 0, turn=3) for place, part in parts.items()}


def captioned_parts(
    item: Figure | Drawing, number: str, room: Room, least_scale: float = 1.0
) -> Iterator[tuple[list[Shape], str]]:
    for figure in item.parts(room) if isinstance(item, Drawing) else [item]:
        parts = _fitted(figure.shapes, room, least_scale)
        for place, ((row, column), shapes) in enumerate(parts.items(), 1):
            caption = tr("Figure {number} — {title}", number=number, title=figure.title)
            if all(map(any, zip(*parts, strict=True))):
                caption = tr(
                    "{caption} (part: row {row}, column {column})", caption=caption, row=row + 1, column=column + 1
                )
            elif len(parts) > 1:
                caption = tr("{caption} (part {place} of {count})", caption=caption, place=place, count=len(parts))
            yield shapes, caption
