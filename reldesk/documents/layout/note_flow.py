"""Pours the note's parts into pages. A figure that does not fit waits for the next page, and the text goes on."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from reldesk.documents.content.mentions import number_of
from reldesk.documents.content.note_items import Brief, Entry, Formula, Listing, Note, Part, PartKind
from reldesk.documents.content.report import Drawing, Heading
from reldesk.documents.content.tables import Table
from reldesk.documents.layout.note_figures import Picture, pictures_of
from reldesk.documents.layout.note_format import (
    BOTTOM_MM,
    CAPTION_PT,
    FORM_2_BOTTOM_MM,
    FORMULA_PT,
    INDENT_MM,
    LEFT_MM,
    NUMBER_MM,
    TEXT_PT,
    TOP_MM,
    WIDTH_MM,
    capitals_mm,
    closing_mark,
    hint,
    list_marker,
    mark_after,
    part_heading,
    pitch_mm,
    printed,
    where_lines,
)
from reldesk.documents.layout.note_tables import FittedTable, fitted_tables
from reldesk.drawing.figures import Figure
from reldesk.drawing.fonts import BOLD, ITALIC, SERIF, text_width, wrapped
from reldesk.drawing.mathematics import Piece, equation_lines
from reldesk.drawing.shapes import CENTRE, RIGHT, Shape, Text, bounds, line, moved
from reldesk.formulas import Var
from reldesk.i18n import tr

OWN_NUMBER = number_of("")
"""Stands in a figure's caption for its number."""
MIDDLE_MM = LEFT_MM + WIDTH_MM / 2
_RIGHT_MM = LEFT_MM + WIDTH_MM
_TEXT = capitals_mm(TEXT_PT)
_PITCH = pitch_mm(TEXT_PT)
_CAPTION = capitals_mm(CAPTION_PT)
_CAPTION_PITCH = pitch_mm(CAPTION_PT)
_FORMULA = capitals_mm(FORMULA_PT)
_GAP = 3.0
"""Before and after a figure, a table or a heading."""
_SMALL_HOLE = 25.0
"""So much may stay empty at a page's foot."""


class Block(NamedTuple):
    """An entry as it is set. A figure or a table that is cut makes several."""

    entry: Entry
    fitted: Picture | FittedTable | None = None
    mark: str = ""
    """The punctuation after a formula."""


class Listed(NamedTuple):
    """A line of the contents."""

    text: str
    level: int
    page: int
    """From 0."""


class Flow:
    """Pages that are filled from the top down."""

    def __init__(self, note: Note, *, has_form_2: bool = False, leaves_pages: bool = False) -> None:
        self.pages: list[list[Shape]] = []
        self.contents: list[Listed] = []
        self._printed = partial(printed, note)
        self._has_form_2 = has_form_2
        self._leaves_pages = leaves_pages
        self._y = TOP_MM
        self._waiting: list[Block] = []
        self._order: list[Block] = []

    def part(self, part: Part) -> list[Block]:
        """Sets it from a new page, and gives its blocks in the order in which they stand."""
        self._order = []
        self._title(part_heading(part, part.number), is_centred=part.kind != PartKind.SECTION)
        blocks = [block for place in range(len(part.entries)) for block in self._blocks(part.entries, place)]
        for place, block in enumerate(blocks):
            self._place(block, blocks[place + 1 : place + 5])
        self._set_waiting()
        return self._order

    def table_of_contents(self, lines: Sequence[Listed], first_page: int) -> None:
        self._title(tr("Contents"), is_centred=True)
        for text, level, page in lines:
            indent = 5 * (level - 1)
            rows = wrapped(text, _TEXT, WIDTH_MM - 14 - indent, SERIF)
            self._need(len(rows) * _PITCH)
            for row in rows:
                y = self._baseline()
                self.pages[-1].append(Text(LEFT_MM + indent, y, row, _TEXT, style=SERIF))
            free = WIDTH_MM - 9 - indent - text_width(rows[-1], _TEXT, SERIF)
            dots = "." * int(free / text_width(".", _TEXT, SERIF))
            self.pages[-1].append(Text(_RIGHT_MM - 8, y, dots, _TEXT, RIGHT, style=SERIF))
            self.pages[-1].append(Text(_RIGHT_MM, y, str(page + first_page), _TEXT, RIGHT, style=SERIF))

    def _blocks(self, entries: Sequence[Entry], place: int) -> list[Block]:
        entry = entries[place]
        if isinstance(entry.item, Table):
            return [Block(entry, table) for table in fitted_tables(entry.item, self._printed)]
        if isinstance(entry.item, Figure | Drawing):
            # A figure that opens a part shares the page with the title, which would otherwise stand alone.
            most_height = self._room - 2 * _CAPTION_PITCH - _GAP - 2 if place == 0 else math.inf
            return [Block(entry, picture) for picture in pictures_of(entry.item, OWN_NUMBER, most_height)]
        mark = closing_mark(entries, place)
        return [Block(entry, mark=mark_after(entry.item, mark) if isinstance(entry.item, Var) else mark)]

    # The page

    @property
    def _room(self) -> float:
        return (FORM_2_BOTTOM_MM if self._has_form_2 and len(self.pages) == 1 else BOTTOM_MM) - self._y

    def _new_page(self) -> None:
        self.pages.append([])
        self._y = TOP_MM

    def _need(self, height: float) -> None:
        if height > self._room and self.pages[-1]:
            self._new_page()

    def _skip(self, height: float) -> None:
        if self.pages[-1]:
            self._y += height

    def _baseline(self, pitch: float = _PITCH) -> float:
        self._need(pitch)
        self._y += pitch
        return self._y - 0.25 * pitch

    # What goes where

    def _place(self, block: Block, following: Sequence[Block]) -> None:
        item = block.entry.item
        if isinstance(block.fitted, Picture):
            self._place_picture(block, block.fitted)
            return

        # A picture that waits for room is set before its topic ends, or when the page would be turned anyway.
        if self._waiting:
            ends_topic = isinstance(item, Heading) and item.level < 3 and self._room < 3 * _SMALL_HOLE
            needed = self._start_height([block, *following])
            runs_on = isinstance(block.fitted, FittedTable) and self._room > 2 * _SMALL_HOLE
            if not runs_on:
                needed = max(needed, self._height(block))
            if ends_topic or needed > self._room:
                self._set_waiting()

        self._need(self._start_height([block, *following]))
        self._order.append(block)
        if isinstance(block.fitted, FittedTable):
            pages_before = len(self.pages)
            self._table(block.entry.number, block.fitted)
            if len(self.pages) > pages_before:
                self._try_waiting()
        elif isinstance(item, Heading):
            self._heading(f"{block.entry.number} {self._printed(item.text)}".strip(), item.level)
        elif isinstance(item, Var | Formula):
            self._formula(block)
        elif isinstance(item, Brief):
            self._brief(item)
        elif isinstance(item, Listing):
            for place, text in enumerate(item.entries, 1):
                self._paragraph(f"{list_marker(item, place)}\N{NO-BREAK SPACE}{text}")
        elif isinstance(item, str):
            self._paragraph(item)

    def _place_picture(self, block: Block, picture: Picture) -> None:
        """It is made a little smaller if it then fits the page."""
        scale = min(1.0, (self._room - self._height(block) + picture.height - 0.01) / (picture.height or 1))
        if not self._waiting and scale >= picture.least_scale:
            self._picture(block._replace(fitted=picture.scaled(scale)))
            return
        self._waiting.append(block)
        if self._room < _SMALL_HOLE or not self.pages[-1]:
            self._set_waiting()

    def _try_waiting(self) -> None:
        waiting = self._waiting
        self._waiting = []
        for block in waiting:
            self._place(block, ())

    def _set_waiting(self) -> None:
        for block in self._waiting:
            self._picture(block)
        self._waiting = []

    def _height(self, block: Block) -> float:
        item = block.entry.item
        if isinstance(block.fitted, Picture):
            return block.fitted.height + len(self._caption(block, block.fitted)) * _CAPTION_PITCH + _GAP + 2
        if isinstance(block.fitted, FittedTable):
            return block.fitted.ruled(block.entry.number, self._printed).height * block.fitted.scale + _GAP
        if isinstance(item, Var | Formula):
            height = sum(row.above + row.below + 1 for row in self._equation(block)) + 2
            where = where_lines(item) if isinstance(item, Formula) else []
            return height + sum(len(self._lines(text)) for text in where) * _PITCH
        if isinstance(item, Heading):
            return len(self._lines(item.text)) * _PITCH + 2 * _GAP
        if isinstance(item, Listing):
            return sum(len(self._lines(f"00) {text}")) for text in item.entries) * _PITCH
        return len(self._lines(item)) * _PITCH if isinstance(item, str) else 3 * _PITCH

    def _start_height(self, blocks: Sequence[Block]) -> float:
        """What must be on one page: a heading or a lead-in stays with the start of what follows it."""
        if not blocks:
            return 0.0
        block = blocks[0]
        item = block.entry.item
        if isinstance(block.fitted, FittedTable):
            return block.fitted.ruled(block.entry.number, self._printed).least_height * block.fitted.scale + _GAP
        height = self._height(block)
        if isinstance(item, Heading):
            return height + self._start_height(blocks[1:])
        if isinstance(item, str) and len(blocks) > 1:
            leads_in = item.endswith(":") or isinstance(blocks[1].entry.item, Var | Formula)
            if leads_in and not isinstance(blocks[1].fitted, Picture):
                return height + self._start_height(blocks[1:])
        if isinstance(item, str | Listing):
            return height if height < 3.5 * _PITCH else 2 * _PITCH
        return height if isinstance(block.fitted, Picture) else min(height, 40.0)

    # Each kind of block

    def _title(self, text: str, *, is_centred: bool) -> None:
        self._new_page()
        text = self._printed(text)
        self.contents.append(Listed(text.replace("\n", " "), 1, len(self.pages) - 1))
        for row in wrapped(text, _TEXT, WIDTH_MM - INDENT_MM, BOLD):
            y = self._baseline()
            shape = Text(LEFT_MM + INDENT_MM, y, row, _TEXT, style=BOLD)
            self.pages[-1].append(shape._replace(x=MIDDLE_MM, anchor=CENTRE) if is_centred else shape)
        self._y += _GAP

    def _heading(self, text: str, level: int) -> None:
        self._skip(_GAP + 1 if level < 3 else _GAP)
        if level < 3:
            self.contents.append(Listed(text, level, len(self.pages) - 1))
        for row in wrapped(text, _TEXT, WIDTH_MM - INDENT_MM, BOLD):
            y = self._baseline()
            self.pages[-1].append(Text(LEFT_MM + INDENT_MM, y, row, _TEXT, style=BOLD))
        self._y += 2

    def _lines(self, text: str) -> list[str]:
        return wrapped(self._printed(text), _TEXT, WIDTH_MM, SERIF, INDENT_MM)

    def _paragraph(self, text: str) -> None:
        rows = self._lines(text)
        for place, row in enumerate(rows):
            left = len(rows) - place
            if left == 2 or (place == 0 and left > 1):  # no line stands alone on a page
                self._need((3 if left == 3 else 2) * _PITCH - 0.01)
            x = LEFT_MM if place else LEFT_MM + INDENT_MM
            y = self._baseline()
            self.pages[-1] += _justified(row, x, y) if left > 1 else [Text(x, y, row, _TEXT, style=SERIF)]

    def _brief(self, brief: Brief) -> None:
        """In italics, behind a bar. The page that it stands on is the first of those left free."""
        for row in wrapped(self._printed(hint(brief)), _CAPTION, WIDTH_MM - INDENT_MM, ITALIC):
            y = self._baseline()
            bar = line((LEFT_MM + 9, self._y - _PITCH), (LEFT_MM + 9, self._y), width=0.6)
            self.pages[-1] += [bar, Text(LEFT_MM + INDENT_MM, y, row, _CAPTION, style=ITALIC)]
        self._y += 2
        if self._leaves_pages and brief.pages:
            for _ in range(brief.pages - 1):
                self._new_page()
            self.pages[-1].append(Text(LEFT_MM, TOP_MM, "", style=SERIF))  # the page is taken
            self._y = BOTTOM_MM

    def _equation(self, block: Block) -> list[Piece]:
        item = block.entry.item
        if isinstance(item, Formula):
            return equation_lines(item.quantity, _FORMULA, WIDTH_MM - 2 * NUMBER_MM, block.mark, in_letters=True)
        assert isinstance(item, Var)
        return equation_lines(item, _FORMULA, WIDTH_MM, block.mark)

    def _formula(self, block: Block) -> None:
        item = block.entry.item
        room = WIDTH_MM - 2 * NUMBER_MM if isinstance(item, Formula) else WIDTH_MM
        gap = 2.0 if isinstance(item, Formula) else 0.7
        self._skip(gap)
        for row in self._equation(block):
            scale = min(1.0, room / row.width)
            self._need(row.above + row.below)
            y = self._y + row.above
            self.pages[-1] += moved(row.shapes, MIDDLE_MM - row.width * scale / 2, y, scale)
            self._y = y + row.below + 0.7
        self._y += gap
        if not isinstance(item, Formula):
            return
        self.pages[-1].append(Text(_RIGHT_MM, y, f"({block.entry.number})", _TEXT, RIGHT, style=SERIF))
        for place, text in enumerate(where_lines(item)):
            for count, words in enumerate(wrapped(self._printed(text), _TEXT, WIDTH_MM - INDENT_MM, SERIF)):
                y = self._baseline()
                if place == 0 and count == 0:
                    self.pages[-1].append(Text(LEFT_MM, y, tr("where"), _TEXT, style=SERIF))
                self.pages[-1].append(Text(LEFT_MM + INDENT_MM, y, words, _TEXT, style=SERIF))

    def _caption(self, block: Block, picture: Picture) -> list[str]:
        caption = self._printed(picture.caption.replace(OWN_NUMBER, block.entry.number))
        return wrapped(caption, _CAPTION, WIDTH_MM, SERIF)

    def _picture(self, block: Block) -> None:
        picture = block.fitted
        assert isinstance(picture, Picture)
        self._need(self._height(block))
        self._order.append(block)
        self._skip(_GAP)
        self.pages[-1] += moved(picture.shapes, MIDDLE_MM - picture.width / 2, self._y)
        self._y += picture.height + 1.9
        for row in self._caption(block, picture):
            y = self._baseline(_CAPTION_PITCH)
            self.pages[-1].append(Text(MIDDLE_MM, y, row, _CAPTION, CENTRE, style=SERIF))
        self._y += _GAP

    def _table(self, number: str, table: FittedTable) -> None:
        self._skip(_GAP)
        ruled = table.ruled(number, self._printed)
        for place, shapes in enumerate(ruled.parts((BOTTOM_MM - TOP_MM) / table.scale, self._room / table.scale)):
            if place:
                self._new_page()
            self.pages[-1] += moved(shapes, LEFT_MM, self._y, table.scale)
            self._y += bounds(shapes).bottom * table.scale + _GAP


def _justified(text: str, x: float, y: float) -> list[Shape]:
    words = text.split(" ")
    widths = [text_width(word, _TEXT, SERIF) for word in words]
    gap = (_RIGHT_MM - x - sum(widths)) / max(1, len(words) - 1)
    if gap > 3 * _TEXT:
        return [Text(x, y, text, _TEXT, style=SERIF)]
    shapes: list[Shape] = []
    for word, width in zip(words, widths, strict=True):
        shapes.append(Text(x, y, word, _TEXT, style=SERIF))
        x += width + gap
    return shapes
