"""The second sheet of the course project (Guide 5.3): a column for each substation.

Down a column stand the two fault trees, their minimal cut sets side by side, the key to the elements and the findings.
Like exhibits stand level with each other, and the whole sheet has one scale.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from reldesk.documents.content.trees import MOST_CUTS, cut_sets_table, tree_of
from reldesk.documents.exhibits import Exhibit
from reldesk.documents.layout.blocks import Laid, block_of, caption_of, with_caption
from reldesk.documents.ruled import RuledTable, ruled
from reldesk.documents.tables import Table
from reldesk.drawing.shapes import Box, Shape
from reldesk.drawing.whole_tree import Form, Sketch, lowest, sketches
from reldesk.methods.analytical.analysis import Analysis

MOST_COLUMNS = 3

_SCALES = (1.6, 1.4, 1.3, 1.2, 1.1, 1.0)
_BETWEEN_COLUMNS = 14.0
_BETWEEN_TABLES = 5.0
_BETWEEN_ROWS = 6.0
_WIDEST_GAP = 30.0
_CAPTION = 9.0
_FEWER_CUTS = (12, 8, 5)
_ANY_HEIGHT = 10_000.0


class Substation(NamedTuple):
    """What one column shows."""

    analysis: Analysis
    short_tree: Exhibit
    long_tree: Exhibit
    short_cuts: Exhibit
    long_cuts: Exhibit
    elements: Exhibit
    findings: Exhibit


class _Plan(NamedTuple):
    """How fully the sheet tells its story."""

    short_form: Form
    long_form: Form
    most_cuts: int
    scale: float


class _Piece(NamedTuple):
    """An exhibit as it will stand in its column, before the sheet's scale."""

    exhibit: Exhibit
    drawn: Sketch | RuledTable
    height: float
    left: float = 0.0


_Row = list[list[_Piece]]
"""For each column, the pieces that stand side by side in it."""


class _Column:
    """Measures one substation's exhibits, each once for a width."""

    def __init__(self, substation: Substation) -> None:
        self._substation = substation
        self._trees = {kind: tree_of(substation.analysis, kind) for kind in ("short", "long")}
        self._sketches: dict[tuple[str, Form], list[Sketch]] = {}
        self._tables: dict[tuple[str, int, int, float], RuledTable | None] = {}

    def tree(self, interruption: str, form: Form, width: float, may_fold: bool) -> list[_Piece] | None:
        tree = self._trees[interruption]
        if (interruption, form) not in self._sketches:
            self._sketches[interruption, form] = list(sketches(tree, form))
        sketch = lowest(self._sketches[interruption, form], width)
        if sketch is None and may_fold:
            sketch = lowest(sketches(tree, form, width), width)
        if sketch is None:
            return None
        exhibit = self._substation.short_tree if interruption == "short" else self._substation.long_tree
        return [_Piece(exhibit, sketch, sketch.box.height + _CAPTION)]

    def cut_sets(self, plan: _Plan, width: float) -> list[_Piece] | None:
        """The words of the short tree's events are here if they are not in the tree."""
        substation = self._substation
        in_words = plan.short_form == Form.BARE
        short = cut_sets_table(
            substation.analysis, "short", MOST_CUTS if in_words else plan.most_cuts, in_words=in_words
        )
        long = cut_sets_table(substation.analysis, "long", plan.most_cuts, in_words=False)
        short_width = (width - _BETWEEN_TABLES) * (0.67 if in_words else 0.5)
        long_left = short_width + _BETWEEN_TABLES
        first = self._table(substation.short_cuts._replace(item=short), short_width)
        second = self._table(substation.long_cuts._replace(item=long), width - long_left)
        return [*first, second[0]._replace(left=long_left)] if first and second else None

    def elements(self, width: float) -> list[_Piece] | None:
        return self._table(self._substation.elements, width)

    def findings(self, width: float) -> list[_Piece] | None:
        return self._table(self._substation.findings, width)

    def _table(self, exhibit: Exhibit, width: float) -> list[_Piece] | None:
        table = exhibit.item
        assert isinstance(table, Table)
        key = (exhibit.key, len(table.rows), len(table.columns), width)
        if key not in self._tables:
            parts = ruled(table, exhibit.number, width, fills=True)
            self._tables[key] = parts[0] if len(parts) == 1 else None
        whole = self._tables[key]
        return [_Piece(exhibit, whole, whole.height)] if whole else None


def _plans() -> Iterator[_Plan]:
    """The best first: every cut set, the short tree in words, large lettering, and the long tree in words."""
    for scale in _SCALES:
        for long_form in (Form.BOXED, Form.BARE):
            for short_form in (Form.BOXED, Form.LISTED):
                yield _Plan(short_form, long_form, MOST_CUTS, scale)
    yield _Plan(Form.BARE, Form.BARE, MOST_CUTS, 1.0)
    for short_form in (Form.LISTED, Form.BARE):
        for most_cuts in _FEWER_CUTS:
            yield _Plan(short_form, Form.BARE, most_cuts, 1.0)


def _rows(columns: Sequence[_Column], plan: _Plan, width: float, height: float) -> list[_Row] | None:
    """None as soon as something does not fit."""
    may_fold = plan.scale == 1
    makers: list[Callable[[_Column], list[_Piece] | None]] = [
        lambda column: column.tree("short", plan.short_form, width, may_fold and plan.short_form != Form.BOXED),
        lambda column: column.tree("long", plan.long_form, width, may_fold and plan.long_form != Form.BOXED),
        lambda column: column.cut_sets(plan, width),
        lambda column: column.elements(width),
        lambda column: column.findings(width),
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
    return max(piece.height for pieces in row for piece in pieces)


def _shapes(piece: _Piece, width: float) -> list[Shape]:
    if isinstance(piece.drawn, RuledTable):
        return piece.drawn.parts(_ANY_HEIGHT)[0]
    return with_caption(piece.drawn.figure("").shapes, caption_of(piece.exhibit), width)


def tree_sheet(substations: Sequence[Substation], area: Box) -> list[Laid] | None:
    """None if they do not fit the area with each tree whole."""
    if not 1 <= len(substations) <= MOST_COLUMNS or not all(one.analysis.is_readable for one in substations):
        return None
    columns = [_Column(substation) for substation in substations]
    pitch = (area.width + _BETWEEN_COLUMNS) / len(columns)
    for plan in _plans():
        width = (pitch - _BETWEEN_COLUMNS) / plan.scale
        if rows := _rows(columns, plan, width, area.height / plan.scale):
            return _laid(rows, area, pitch, plan.scale)
    return None


def _laid(rows: Sequence[_Row], area: Box, pitch: float, scale: float) -> list[Laid]:
    """The height that is left over is shared between the rows."""
    width = (pitch - _BETWEEN_COLUMNS) / scale
    spare = area.height - scale * sum(map(_height, rows))
    gap = min(spare / (len(rows) - 1), _WIDEST_GAP)
    top = area.top + (spare - gap * (len(rows) - 1)) / 2
    laid = []
    for row in rows:
        for place, pieces in enumerate(row):
            for piece in pieces:
                block = block_of(piece.exhibit, _shapes(piece, width))
                left = (width - block.width) / 2 if isinstance(piece.drawn, Sketch) else piece.left
                laid.append(Laid(block, area.left + place * pitch + left * scale, top, scale))
        top += _height(row) * scale + gap
    return laid
