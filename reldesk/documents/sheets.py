"""The sheets: each topic's figures and tables as blocks, placed automatically or as the user has left them."""

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

from reldesk.documents.arrangement import arranged
from reldesk.documents.captions import captioned_parts
from reldesk.documents.dossier import Dossier
from reldesk.documents.frame import drawing_frame, is_clear, work_area
from reldesk.documents.report import Drawing
from reldesk.documents.ruled import ruled
from reldesk.documents.sections import Numbered, numbered, sections
from reldesk.documents.tables import Table
from reldesk.drawing.figures import Figure
from reldesk.drawing.fonts import wrapped
from reldesk.drawing.shapes import CENTRE, LETTER, Box, Page, Shape, bounds, lines_height, moved, text_lines
from reldesk.i18n import Phrase, tr
from reldesk.model.problems import Problem
from reldesk.model.project import Project
from reldesk.model.sheets import SIZES, Place, Sheets
from reldesk.progress import Progress, silent

_CAPTION_ROOM = 24.0
_ORDER = ("schemes", "blocks", "results", "inputs")
_WIDEST = {"blocks": 255.0, "trees": 380.0}
_WIDEST_TABLE = 385.0


class Block(NamedTuple):
    """A figure or table, or one part of it. Its top left corner is at the origin."""

    key: str
    exhibit: str
    """The key of the whole figure or table."""
    title: str
    shapes: list[Shape]
    width: float
    height: float


def _blocks_of(key: str, exhibits: Iterable[Numbered], area: Box) -> list[Block]:
    found = []
    for number, item in exhibits:
        parts = []
        if isinstance(item, Table):
            name, title = "table", tr("Table {number} — {title}", number=number, title=item.title)
            parts = [
                part for own in ruled(item, number, min(area.width, _WIDEST_TABLE)) for part in own.parts(area.height)
            ]
        elif isinstance(item, (Figure, Drawing)):
            name, title = "figure", tr("Figure {number} — {title}", number=number, title=item.title)
            width = min(area.width, _WIDEST.get(key, area.width)) if isinstance(item, Drawing) else area.width
            for shapes, caption in captioned_parts(item, number, (width, area.height - _CAPTION_ROOM)):
                box = bounds(shapes)
                lines = wrapped(caption, LETTER, max(box.width, 100))
                middle = box.bottom + 5 + lines_height(len(lines), LETTER) / 2
                parts.append([*shapes, *text_lines(box.centre[0], middle, lines, LETTER, CENTRE)])
        for place, shapes in enumerate(parts, 1):
            box, exhibit = bounds(shapes), f"{key}.{name}.{number.split('.')[-1]}"
            found.append(
                Block(f"{exhibit}.{place}", exhibit, title, moved(shapes, -box.left, -box.top), box.width, box.height)
            )
    return found


def topics_of(own: Dossier, progress: Progress) -> list[list[Block]]:
    """Each topic begins a sheet."""
    found: dict[str, list[Block]] = {}
    every = [(place, section) for place, section in enumerate(sections(own), 1) if section.topic]
    every.sort(key=lambda pair: _ORDER.index(pair[1].key) if pair[1].key in _ORDER else len(_ORDER))
    for done, (place, section) in enumerate(every):
        progress(done / len(every))
        blocks = _blocks_of(section.key, numbered(place, section.shown()), work_area(own.document.sheets, 1))
        found.setdefault(section.topic or "", []).extend(blocks)
    return [blocks for blocks in found.values() if blocks]


def table_topic(settings: Sheets, tables: Sequence[Table]) -> list[Block]:
    return _blocks_of(
        "tables", (Numbered(str(place), table) for place, table in enumerate(tables, 1)), work_area(settings, 1)
    )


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


def placed(topics: Sequence[Sequence[Block]], settings: Sheets, progress: Progress = silent) -> list[Placed]:
    """A topic is as the user has left it, unless it has gained a block since."""
    found: list[Placed] = []
    saved, first = {place.block: place for place in settings.places}, 0
    for topic, every in enumerate(topics):
        blocks = [block for block in every if block.exhibit not in settings.hidden]
        if all(block.key in saved for block in blocks):
            places = [saved[block.key] for block in blocks]
        else:
            sizes = [(block.width, block.height) for block in blocks]
            spots = arranged(sizes, lambda sheet, first=first: work_area(settings, first + sheet + 1), progress)  # type: ignore[misc]
            places = [Place(block.key, *spot) for block, spot in zip(blocks, spots, strict=True)]
        used = sorted({place.sheet for place in places})
        found += [
            Placed(block, place, topic, first + used.index(place.sheet))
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
