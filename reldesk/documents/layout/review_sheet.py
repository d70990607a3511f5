"""The design review on one sheet: the verdict, the diagram, the gravest findings and the plan."""

import math
from collections import Counter

from msgspec.structs import replace

from reldesk.documents.content import review_plan, review_verdict
from reldesk.documents.content.exhibits import Exhibit
from reldesk.documents.content.review_note import (
    Reviewed,
    after_plan_sentence,
    check_tables,
    diagram_after_plan,
    diagram_today,
    passing_sentences,
    variant_sentences,
)
from reldesk.documents.content.tables import Table
from reldesk.documents.layout import sheets
from reldesk.documents.layout.blocks import Block, blocks_of
from reldesk.documents.layout.columns import GAP_MM, in_columns
from reldesk.documents.layout.frame import work_area
from reldesk.documents.layout.topics import Topic
from reldesk.drawing.figures import Figure
from reldesk.drawing.fonts import wrapped
from reldesk.drawing.shapes import LINE_SPACING, Box, Page, Shape, Text, bounds
from reldesk.i18n import tr
from reldesk.progress import Progress

_HEADLINE_MM = 5.0
_SENTENCE_MM = 3.5
_COLUMN_MM = 165.0
"""The width of the text and of the tables."""
_ACROSS = 0.75
"""Of the sheet's width."""
_TRIALS = ((8, True), (4, True), (8, False), (4, False), (2, False))
"""The most rows of a table, and whether both diagrams are shown. The first that fits one sheet is taken."""


def _verdict_block(found: Reviewed, width: float) -> Block:
    sentences = [
        *variant_sentences(found),
        review_verdict.verdict_sentence(found.review),
        review_verdict.growth_sentence(found.review),
        review_plan.plan_sentence(found.plans),
    ]
    if found.after_plan:
        sentences.append(after_plan_sentence(found.after_plan))
    sentences += passing_sentences(found)

    title = tr("Design review")
    shapes: list[Shape] = [Text(0, _HEADLINE_MM, title, _HEADLINE_MM)]
    y = _HEADLINE_MM
    for sentence in sentences:
        y += _SENTENCE_MM
        for row in wrapped(sentence, _SENTENCE_MM, width):
            y += _SENTENCE_MM * LINE_SPACING
            shapes.append(Text(0, y, row, _SENTENCE_MM))
    box = bounds(shapes)
    return Block("verdict.1", "verdict", title, shapes, box.right, box.bottom)


def _items(
    found: Reviewed, most_rows: int, has_both_diagrams: bool, *, is_diagram_first: bool
) -> dict[str, Figure | Table]:
    items: list[Figure | Table] = [review_verdict.counts_table(found.review, found.after_plan)]
    items += check_tables(found.review, most_rows)
    items.append(review_verdict.missing_table(found.review))
    items.append(review_plan.measures_table(found.plans))
    if len(found.plans.front) > 1:
        items.append(review_plan.front_figure(found.plans))
        items.append(review_plan.front_table(found.plans, max(most_rows, 4)))
    items.insert(1 if is_diagram_first else len(items), diagram_today(found))
    if found.after_plan and has_both_diagrams:
        items.append(diagram_after_plan(found, found.after_plan))
    return {f"review.{place}": item for place, item in enumerate(items) if isinstance(item, Figure) or item.rows}


def _blocks(found: Reviewed, items: dict[str, Figure | Table], area: Box) -> list[Block]:
    """The items are by their keys, and are numbered in that order."""
    column = area._replace(right=min(area.right, area.left + _COLUMN_MM))
    blocks = [_verdict_block(found, column.width)]
    counts: Counter[type] = Counter()
    for key, item in items.items():
        counts[type(item)] += 1
        exhibit = Exhibit(key, str(counts[type(item)]), item)
        blocks += blocks_of([exhibit], column if isinstance(item, Table) else area)
    return blocks


def _down_the_columns(placed: list[sheets.Placed], area: Box) -> list[sheets.Placed]:
    """Sheet by sheet, from left to right, and from the top of each column.

    A diagram across the sheet parts it into bands, and each band is read before the next.
    """
    across = [one for one in placed if one.box.width > _ACROSS * area.width]

    def band(one: sheets.Placed) -> tuple[int, int]:
        return one.sheet, sum(wide.sheet == one.sheet and wide.box.top <= one.box.top for wide in across)

    columns: list[list[sheets.Placed]] = []
    for one in sorted(placed, key=lambda one: (band(one), one.box.left)):
        first = columns[-1][0] if columns else None
        if first and band(first) == band(one) and math.isclose(first.box.left, one.box.left, abs_tol=_COLUMN_MM / 2):
            columns[-1].append(one)
        else:
            columns.append([one])
    return [one for column in columns for one in sorted(column, key=lambda one: one.box.top)]


def _renumbered(
    found: Reviewed, items: dict[str, Figure | Table], placed: list[sheets.Placed], area: Box
) -> list[sheets.Placed]:
    """Packing changes the order of the blocks, so they are numbered again as they stand."""
    in_order = {
        one.block.exhibit: items[one.block.exhibit]
        for one in _down_the_columns(placed, area)
        if one.block.exhibit in items
    }
    blocks = {block.key: block for block in _blocks(found, in_order, area)}
    if set(blocks) != {one.block.key for one in placed}:
        return placed  # A longer number has moved a table's break.
    return [one._replace(block=blocks[one.block.key]) for one in placed]


def _designed(found: Reviewed, most_rows: int, has_both_diagrams: bool, area: Box) -> Topic:
    """A narrow diagram stands under the verdict, and a wide one on the right of the tables.

    Blocks that will not stand in columns either way get no design, and are packed.
    """
    items = _items(found, most_rows, has_both_diagrams, is_diagram_first=True)
    blocks = _blocks(found, items, area)
    if design := in_columns(blocks, area):
        return Topic(blocks, design)

    items = _items(found, most_rows, has_both_diagrams, is_diagram_first=False)
    beside_tables = area._replace(left=area.left + 2 * (_COLUMN_MM + GAP_MM))
    if beside_tables.width >= _COLUMN_MM:
        tighter = _blocks(found, items, beside_tables)
        is_uncut = len(tighter) == len(blocks)
        if is_uncut and (design := in_columns(tighter, area)):
            return Topic(tighter, design)
    return Topic(blocks, [])


def review_sheet(found: Reviewed, progress: Progress) -> list[Page]:
    """One sheet, unless the scheme is too large for that even with the shortest tables."""
    settings = replace(found.project.sheets, places=(), hidden=())
    area = work_area(settings, 1)
    for most_rows, has_both_diagrams in _TRIALS:
        topic = _designed(found, most_rows, has_both_diagrams, area)
        placed = sheets.placed([topic], settings, progress)
        if all(block.sheet == 0 for block in placed):
            break
    if not topic.design:
        items = _items(found, most_rows, has_both_diagrams, is_diagram_first=True)
        placed = _renumbered(found, items, placed, area)
    return sheets.sheet_pages(found.project, placed)
