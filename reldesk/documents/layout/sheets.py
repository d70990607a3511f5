"""The sheets: each topic's blocks, placed as designed, packed automatically, or as the user has left them."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from reldesk.documents.content.schemes import MODERNISED, ORIGINAL
from reldesk.documents.layout.arrangement import arranged
from reldesk.documents.layout.blocks import Block
from reldesk.documents.layout.frame import drawing_frame, is_clear, work_area
from reldesk.documents.layout.topics import Topic
from reldesk.drawing.shapes import Box, Page, moved
from reldesk.i18n import Phrase
from reldesk.model.problems import Problem
from reldesk.model.project import Project
from reldesk.model.sheets import SIZES, Place, Sheets
from reldesk.progress import Progress, silent

_FORMER_KEYS = {"schemes.figure.1": ORIGINAL, "schemes.figure.2": MODERNISED}
"""Of the same figures, in files that were saved earlier."""


class Placed(NamedTuple):
    block: Block
    place: Place
    topic: int
    sheet: int
    """Among all the sheets, from 0."""

    @property
    def box(self) -> Box:
        place = self.place
        return Box(
            place.x, place.y, place.x + self.block.width * place.scale, place.y + self.block.height * place.scale
        )


def hidden_exhibits(settings: Sheets) -> set[str]:
    return {_FORMER_KEYS.get(key, key) for key in settings.hidden}


def _as_designed(topic: Topic, blocks: Sequence[Block], settings: Sheets, sheet: int) -> list[Place] | None:
    """None if it has no design, or has come to a sheet whose title block is in its way."""
    keys = {block.key for block in blocks}
    places = []
    for block, x, y, scale in topic.design:
        if block.key in keys:
            place = Place(block.key, 0, round(x, 1), round(y, 1), scale)
            if not is_clear(Placed(block, place, 0, 0).box, settings, sheet):
                return None
            places.append(place)
    return places or None


def _as_packed(blocks: Sequence[Block], settings: Sheets, first_sheet: int, progress: Progress) -> list[Place]:
    sizes = [(block.width, block.height) for block in blocks]
    further_parts = {place for place in range(1, len(blocks)) if blocks[place].exhibit == blocks[place - 1].exhibit}
    spots = arranged(sizes, lambda sheet: work_area(settings, first_sheet + sheet), progress, further_parts)
    return [Place(block.key, *spot) for block, spot in zip(blocks, spots, strict=True)]


def placed(topics: Sequence[Topic], settings: Sheets, progress: Progress = silent) -> list[Placed]:
    """A topic is as the user has left it, unless it has gained a block since."""
    found: list[Placed] = []
    saved = {place.block: place for place in settings.places}
    hidden = hidden_exhibits(settings)
    first = 0
    for number, topic in enumerate(topics):
        blocks = [block for block in topic.blocks if block.exhibit not in hidden]
        if all(block.key in saved for block in blocks):
            places = [saved[block.key] for block in blocks]
        elif designed := _as_designed(topic, blocks, settings, first + 1):
            places = designed
        else:
            places = _as_packed(blocks, settings, first + 1, progress)
        used = sorted({place.sheet for place in places})
        found += [
            Placed(block, place, number, first + used.index(place.sheet))
            for block, place in zip(blocks, places, strict=True)
        ]
        first += len(used)
    return found


def clashes(every: Sequence[Placed], settings: Sheets) -> dict[str, Problem]:
    """By block. Only the user's own arrangement can have any."""
    found = {}
    for one in every:
        if not one.place.scale >= 1 or not is_clear(one.box, settings, one.sheet + 1):
            message = Phrase("does not fit on sheet {sheet}; move it, or reset the arrangement", sheet=one.sheet + 1)
            found[one.block.key] = Problem("arrangement", message, one.block.title)
    for sheet in {one.sheet for one in every}:
        for first, second in combinations([one for one in every if one.sheet == sheet], 2):
            if first.box.overlaps(second.box):
                message = Phrase(
                    "overlaps another block on sheet {sheet}; move it, or reset the arrangement", sheet=sheet + 1
                )
                found |= {one.block.key: Problem("arrangement", message, one.block.title) for one in (first, second)}
    return found


def frames(project: Project, every: Sequence[Placed]) -> list[Page]:
    count = max((one.sheet + 1 for one in every), default=1)
    return [Page(*SIZES[project.sheets.size], drawing_frame(project, sheet, count)) for sheet in range(1, count + 1)]


def sheet_pages(project: Project, every: Sequence[Placed]) -> list[Page]:
    pages = frames(project, every)
    for block, place, _, sheet in every:
        pages[sheet].shapes.extend(moved(block.shapes, place.x, place.y, place.scale))
    return pages
