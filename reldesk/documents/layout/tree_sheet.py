"""The second sheet of the course project (Guide 5.3): a column for each substation.

Down a column stand the two fault trees, the key to the elements, the minimal cut sets side by side, and the findings.
The whole sheet has one scale, and like exhibits stand level with each other unless it is too crowded.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple

from reldesk.documents.content.exhibits import Exhibit
from reldesk.documents.content.tables import Table
from reldesk.documents.content.tree_section import ELEMENTS, FINDINGS, LONG_CUTS, LONG_TREE, SHORT_CUTS, SHORT_TREE
from reldesk.documents.content.trees import MOST_CUTS, cut_sets_table, tree_of
from reldesk.documents.layout.blocks import Laid, block_of, caption_of
from reldesk.documents.layout.column_widths import column_parts
from reldesk.documents.layout.ruled import RuledTable
from reldesk.drawing.fonts import SANS, wrapped
from reldesk.drawing.shapes import CENTRE, LETTER, Box, Shape, lines_height, text_lines
from reldesk.drawing.tree_sketches import Sketch
from reldesk.drawing.whole_tree import Form, lowest, sketches
from reldesk.i18n import tr
from reldesk.methods.analytical.analysis import Analysis

MOST_COLUMNS = 3

_SCALES = (1.6, 1.4, 1.3, 1.2, 1.1, 1.0)
_WIDEST_COLUMN = 540.0
_BETWEEN_COLUMNS = 12.0
_BETWEEN_TABLES = 4.0
_BETWEEN_ROWS = 5.0
_WIDEST_GAP = 30.0
_CAPTION = 9.0
_FURTHEST_CAPTION = 40.0
"""A tree that is lower than its row by more stands in the middle of it, with its caption."""
_TABLE_ROWS = (16, 13, 11, 9)
_FEWEST_TABLE_ROWS = (7, 5, 3)
_SUBJECT_WIDTH = 36.0
_WORDY_SHARE = 0.67
"""Of a column's width, for a table of cut sets that gives their events in words."""
_ANY_HEIGHT = 10_000.0


class Substation(NamedTuple):
    """What one column shows."""

    analysis: Analysis
    exhibits: dict[str, Exhibit]
    """By kind. A target that no outage cuts off has no key to its elements."""


class _Plan(NamedTuple):
    """How fully the sheet tells its story."""

    short_form: Form
    long_form: Form
    table_rows: int
    """Of cut sets. The long ones may run on beside, and the least of the rest are summed."""
    scale: float
    is_abridged: bool = False
    """The least events of a bare short tree are left for the note to explain."""


class _Piece(NamedTuple):
    """An exhibit as it will stand in its column, before the sheet's scale."""

    exhibit: Exhibit
    drawn: Sketch | RuledTable
    height: float
    left: float = 0.0
    part: int = 1


_Row = list[list[_Piece]]
"""For each column, the pieces that stand side by side in it."""


def _table(exhibit: Exhibit, table: Table, width: float, left: float = 0.0, part: int = 1) -> _Piece | None:
    """As wide as its room. A table of subjects and sentences gives the width to the sentences."""
    (_, widths), *further = column_parts(table, width)
    if further:
        return None
    wordy = [place for place, column in enumerate(table.columns) if column.is_text]
    if len(wordy) == len(widths) == 2:
        widths = [_SUBJECT_WIDTH, width - _SUBJECT_WIDTH]
    else:
        widths = [own * width / sum(widths) for own in widths]
    ruled = RuledTable(table, widths, exhibit.number, part > 1, SANS)
    return _Piece(exhibit, ruled, ruled.height, left, part)


def _all_of(pieces: Sequence[_Piece | None]) -> list[_Piece] | None:
    found = [piece for piece in pieces if piece]
    return found if len(found) == len(pieces) else None


class _Column:
    """Measures one substation's exhibits, each once for a width. What does not fit the width is None."""

    def __init__(self, substation: Substation) -> None:
        self._analysis = substation.analysis
        self._exhibits = substation.exhibits
        self._trees = {SHORT_TREE: tree_of(self._analysis, "short"), LONG_TREE: tree_of(self._analysis, "long")}
        self.tree = cache(self._tree)
        self.table = cache(self._whole_table)
        self.cut_sets = cache(self._cut_sets)
        self._sketches = cache(lambda kind, form: list(sketches(self._trees[kind], form)))
        self._cut_sets_table = cache(partial(cut_sets_table, self._analysis))

    def _tree(self, kind: str, form: Form, width: float, may_fold: bool) -> list[_Piece] | None:
        sketch = lowest(self._sketches(kind, form), width)
        if sketch is None and may_fold and form != Form.BOXED:
            sketch = lowest(sketches(self._trees[kind], form, width), width)
        return [_Piece(self._exhibits[kind], sketch, sketch.box.height + _CAPTION)] if sketch else None

    def _whole_table(self, kind: str, width: float) -> list[_Piece] | None:
        exhibit = self._exhibits.get(kind)
        if exhibit is None:
            return []
        assert isinstance(exhibit.item, Table)
        return _all_of([_table(exhibit, exhibit.item, width)])

    def _cut_sets(self, rows: int, in_words: bool, is_abridged: bool, width: float) -> list[_Piece] | None:
        """``in_words`` explains the short tree's events, so it lists all its cut sets unless it is abridged."""
        short = self._cut_sets_table("short", MOST_CUTS if in_words and not is_abridged else rows, in_words=in_words)
        if is_abridged:
            short = short._replace(notes=[tr("The other events are explained in the note.")])
        long = self._cut_sets_table("long", rows if in_words else 2 * rows, in_words=False)
        long_parts = [long]
        if len(long.rows) > rows + 2:
            half = math.ceil(len(long.rows) / 2)
            long_parts = [long._replace(rows=long.rows[:half]), long._replace(rows=long.rows[half:], notes=())]

        room = width - _BETWEEN_TABLES * len(long_parts)
        short_width = room * _WORDY_SHARE if in_words else room / (len(long_parts) + 1)
        long_width = (room - short_width) / len(long_parts)
        pieces = [_table(self._exhibits[SHORT_CUTS], short, short_width)]
        left = short_width + _BETWEEN_TABLES
        for part, table in enumerate(long_parts, 1):
            pieces.append(_table(self._exhibits[LONG_CUTS], table, long_width, left, part))
            left += long_width + _BETWEEN_TABLES
        return _all_of(pieces)


def _plans() -> Iterator[_Plan]:
    """The best first: the short tree in words, every cut set, the long tree in words, and large lettering."""
    for long_form in (Form.BOXED, Form.BARE):
        for scale in _SCALES:
            for short_form in (Form.BOXED, Form.LISTED):
                yield _Plan(short_form, long_form, MOST_CUTS, scale)
    for table_rows in _TABLE_ROWS:
        yield _Plan(Form.LISTED, Form.BARE, table_rows, 1.0)


def _crowded_plans() -> Iterator[_Plan]:
    """For one column, which need not stand level with the others."""
    yield from (plan for plan in _plans() if plan.scale == 1)
    for table_rows in _TABLE_ROWS:
        yield _Plan(Form.LISTED, Form.TIGHT, table_rows, 1.0)
    for short_form in (Form.LISTED, Form.BARE):
        for table_rows in _FEWEST_TABLE_ROWS:
            yield _Plan(short_form, Form.BARE, table_rows, 1.0)
            yield _Plan(short_form, Form.TIGHT, table_rows, 1.0)
    for table_rows in (*_TABLE_ROWS, *_FEWEST_TABLE_ROWS, 2):
        yield _Plan(Form.BARE, Form.TIGHT, table_rows, 1.0, is_abridged=True)


def _rows(columns: Sequence[_Column], plan: _Plan, width: float, height: float) -> list[_Row] | None:
    """None as soon as something does not fit."""
    may_fold = plan.scale == 1
    makers: list[Callable[[_Column], list[_Piece] | None]] = [
        lambda column: column.tree(SHORT_TREE, plan.short_form, width, may_fold),
        lambda column: column.tree(LONG_TREE, plan.long_form, width, may_fold),
        lambda column: column.table(ELEMENTS, width),
        lambda column: column.cut_sets(plan.table_rows, plan.short_form == Form.BARE, plan.is_abridged, width),
        lambda column: column.table(FINDINGS, width),
    ]
    rows: list[_Row] = []
    for make in makers:
        row = []
        for column in columns:
            pieces = make(column)
            if pieces is None:
                return None
            row.append(pieces)
        rows.append(row)
        if sum(map(_height, rows)) + _BETWEEN_ROWS * (len(makers) - 1) > height:
            return None
    return rows


def _height(row: _Row) -> float:
    """A table whose caption is shorter than its neighbour's begins lower."""
    pieces = [piece for own in row for piece in own]
    captions = [piece.drawn.caption_height if isinstance(piece.drawn, RuledTable) else 0.0 for piece in pieces]
    bodies = [piece.height - caption for piece, caption in zip(pieces, captions, strict=True)]
    return max(captions, default=0.0) + max(bodies, default=0.0)


def tree_sheet(substations: Sequence[Substation], area: Box) -> list[Laid] | None:
    """None if they do not fit the area with each tree whole."""
    if not 1 <= len(substations) <= MOST_COLUMNS or not all(one.analysis.is_readable for one in substations):
        return None
    columns = [_Column(substation) for substation in substations]
    pitch = min((area.width + _BETWEEN_COLUMNS) / len(columns), _WIDEST_COLUMN)
    margin = (area.width + _BETWEEN_COLUMNS - pitch * len(columns)) / 2
    area = area._replace(left=area.left + margin, right=area.right - margin)
    for plan in _plans():
        width = (pitch - _BETWEEN_COLUMNS) / plan.scale
        if rows := _rows(columns, plan, width, area.height / plan.scale):
            return _laid(rows, area, pitch, plan.scale, _WIDEST_GAP)

    # Level rows are each as high as their highest exhibit, so columns that are filled apart hold more.
    laid = []
    for place, column in enumerate(columns):
        tried = (_rows([column], plan, pitch - _BETWEEN_COLUMNS, area.height) for plan in _crowded_plans())
        rows = next(filter(None, tried), None)
        if rows is None:
            return None
        laid += _laid(rows, area._replace(left=area.left + place * pitch), pitch, 1.0, area.height)
    return laid


def _captioned(piece: _Piece, sketch: Sketch, width: float, height: float) -> list[Shape]:
    """The caption stands at the foot of that height."""
    box = sketch.box
    lines = wrapped(caption_of(piece.exhibit), LETTER, width)
    middle = box.top + height - LETTER * 0.3 - lines_height(len(lines), LETTER) / 2
    return [*sketch.figure("").shapes, *text_lines(box.centre[0], middle, lines, LETTER, CENTRE)]


def _laid_row(row: _Row, area: Box, pitch: float, scale: float) -> Iterator[Laid]:
    """From the top of the area. Tables that stand side by side have their heads in line."""
    width = (pitch - _BETWEEN_COLUMNS) / scale
    tables = [piece.drawn for pieces in row for piece in pieces if isinstance(piece.drawn, RuledTable)]
    caption_height = max((table.caption_height for table in tables), default=0.0)
    for place, pieces in enumerate(row):
        for piece in pieces:
            if isinstance(piece.drawn, RuledTable):
                block = block_of(piece.exhibit, piece.drawn.parts(_ANY_HEIGHT)[0], piece.part)
                left = piece.left
                top = caption_height - piece.drawn.caption_height
            else:
                height = _height(row) if _height(row) - piece.height < _FURTHEST_CAPTION else piece.height
                block = block_of(piece.exhibit, _captioned(piece, piece.drawn, width, height))
                left = (width - block.width) / 2
                top = (_height(row) - height) / 2
            yield Laid(block, area.left + place * pitch + left * scale, area.top + top * scale, scale)


def _laid(rows: Sequence[_Row], area: Box, pitch: float, scale: float, widest_gap: float) -> list[Laid]:
    """The height that is left over is shared between the rows."""
    spare = area.height - scale * sum(map(_height, rows))
    gap = min(spare / (len(rows) - 1), widest_gap)
    top = area.top + (spare - gap * (len(rows) - 1)) / 2
    laid: list[Laid] = []
    for row in rows:
        laid += _laid_row(row, area._replace(top=top), pitch, scale)
        top += _height(row) * scale + gap
    return laid
