"""A sheet's frame, margin boxes and title block, after GOST 2.104."""

from typing import NamedTuple

from reldesk.drawing.shapes import (
    CENTRE,
    LEFT,
    LETTER,
    THICK,
    THIN,
    Box,
    Shape,
    Text,
    fitted_text,
    line,
    moved,
    rectangle,
)
from reldesk.i18n import tr
from reldesk.model.project import Project, TitleBlock
from reldesk.model.sheets import SIZES, Sheets, Size

LATER_FORM = 3
"""Form 2a."""
_BLOCK_WIDTH = 185
_HEIGHTS = {1: 55, 2: 40, LATER_FORM: 15}


def _form(settings: Sheets, sheet: int) -> int:
    return settings.form if sheet == 1 else LATER_FORM


def work_area(settings: Sheets, sheet: int) -> Box:
    """Where a sheet's content is put: clear of the frame, the repeated designation and the title block."""
    width, height = SIZES[settings.size]
    return Box(26, 23, width - 11, height - 10 - _HEIGHTS[_form(settings, sheet)])


def foot_area(settings: Sheets, sheet: int) -> Box:
    """The room on the left of the title block, down to the frame."""
    width, height = SIZES[settings.size]
    area = work_area(settings, sheet)
    return Box(area.left, area.bottom, width - 11 - _BLOCK_WIDTH, height - 10)


def is_clear(box: Box, settings: Sheets, sheet: int) -> bool:
    width, height = SIZES[settings.size]
    stamp = Box(width - 5 - _BLOCK_WIDTH, height - 5 - _HEIGHTS[_form(settings, sheet)], width, height)
    return (
        Box(21, 6, width - 6, height - 6).holds(box)
        and not box.overlaps(stamp)
        and not box.overlaps(Box(20, 5, 90, 19))
    )


def _frame(size: Size, stamp: list[Shape], is_first: bool) -> list[Shape]:
    width, height = SIZES[size]
    return [
        rectangle(Box(20, 5, width - 5, height - 5), THICK),
        *moved(stamp, width - 5 - _BLOCK_WIDTH, height - 5),
        *moved(_margin_boxes(is_first), 8, height, turn=3),
        Text(width - 125, height - 1.3, tr("Copied by")),
        Text(width - 55, height - 1.3, tr("Size {name}", name=size)),
    ]


def drawing_frame(project: Project, sheet: int, sheets: int) -> list[Shape]:
    """Sheets count from 1. A document of one sheet leaves the sheet's number empty."""
    block, form = project.title_block, _form(project.sheets, sheet)
    if form == 1:
        stamp = _form_1(project.title, block, sheets)
    else:
        stamp = (
            _form_2(project.title, block, "1" * (sheets > 1), str(sheets)) if form == 2 else _form_2a(block, str(sheet))
        )
    repeated = moved(_cell(0, 0, 70, 14, block.designation, 3.5), 90, 5, turn=2)
    return _frame(project.sheets.size, stamp, sheet == 1) + repeated


def text_frame(form: int | None, title: str, block: TitleBlock, sheet: str, sheets: str) -> list[Shape]:
    """Of an A4 page of text; the title page has no form."""
    stamp = [] if form is None else _form_2(title, block, sheet, sheets) if form == 2 else _form_2a(block, sheet)
    return _frame("A4", stamp, False)


class BlockCell(NamedTuple):
    """A cell of a title block whose text can be edited. Its box is measured from the block's bottom left corner."""

    box: Box
    text: str = ""
    letter: float = LETTER
    anchor: float = CENTRE
    thin_sides: tuple[str, ...] = ()


def text_block_cells(form: int, title: str, block: TitleBlock, sheet: str, sheets: str) -> list[BlockCell]:
    """Form 2 or 2a as the cells of a table."""
    if form == LATER_FORM:
        return [
            *_change_cells(0),
            BlockCell(_box(65, 0, 110, 15), block.designation, 5),
            BlockCell(_box(175, 8, 10, 7), tr("Sheet")),
            BlockCell(_box(175, 0, 10, 8), sheet, 3),
        ]
    cells = _change_cells(25)
    people = _people(block, 5)
    for row, (role, person) in enumerate(people):
        is_top = row == len(people) - 1
        thin = ("bottom",) if is_top else ("top", "bottom") if row else ("top",)
        for x, width, text in ((0, 17, role), (17, 23, person), (40, 15, ""), (55, 10, block.date if is_top else "")):
            cells.append(BlockCell(_box(x, 5 * row, width, 5), text, LETTER, LEFT, thin))
    return [
        *cells,
        BlockCell(_box(65, 25, 120, 15), block.designation, 5),
        BlockCell(_box(65, 0, 70, 25), title, 3.5),
        BlockCell(_box(135, 20, 15, 5), tr("Stage")),
        BlockCell(_box(150, 20, 15, 5), tr("Sheet")),
        BlockCell(_box(165, 20, 20, 5), tr("Sheets")),
        BlockCell(_box(135, 15, 5, 5), thin_sides=("right",)),
        BlockCell(_box(140, 15, 5, 5), block.letter, thin_sides=("left", "right")),
        BlockCell(_box(145, 15, 5, 5), thin_sides=("left",)),
        BlockCell(_box(150, 15, 15, 5), sheet),
        BlockCell(_box(165, 15, 20, 5), sheets),
        BlockCell(_box(135, 0, 50, 15), block.organisation, 3.5),
    ]


def _change_cells(y: float) -> list[BlockCell]:
    cells = []
    for x, width, caption in _change_columns():
        cells.append(BlockCell(_box(x, y, width, 5), caption))
        cells.append(BlockCell(_box(x, y + 5, width, 5), thin_sides=("top",)))
        cells.append(BlockCell(_box(x, y + 10, width, 5), thin_sides=("bottom",)))
    return cells


def _box(x: float, y: float, width: float, height: float) -> Box:
    """The standard measures upwards from the bottom left corner."""
    return Box(x, -y - height, x + width, -y)


def _cell(
    x: float, y: float, width: float, height: float, text: str = "", letter: float = LETTER, anchor: float = CENTRE
) -> list[Shape]:
    box = _box(x, y, width, height)
    return [rectangle(box, THICK), *fitted_text(box, text, letter, anchor)]


def _change_columns() -> tuple[tuple[int, int, str], ...]:
    """The start, the width and the caption of each."""
    return (
        (0, 7, tr("Rev.")),
        (7, 10, tr("Sheet")),
        (17, 23, tr("Doc. no.")),
        (40, 15, tr("Sign.")),
        (55, 10, tr("Date")),
    )


def _change_rows(y: float, empty: int) -> list[Shape]:
    shapes: list[Shape] = []
    for x, width, caption in _change_columns():
        shapes += [rectangle(_box(x, y, width, 5), THICK), *_cell(x, y + 5, width, 5 * empty)]
        shapes.append(Text(x + width / 2, -y - 1.3, caption, LETTER, CENTRE, squeezed_to=width - 1.2))
    return shapes + [line((0, -y - 5 * row), (65, -y - 5 * row), width=THIN) for row in range(2, empty + 1)]


def _people(block: TitleBlock, rows: int) -> list[tuple[str, str]]:
    """Each role and its surname, from the bottom row up."""
    return [
        (tr("Approved"), block.approver),
        (tr("Standards"), block.standards_checker),
        ("", ""),
        *[(tr("Process"), "")] * (rows == 6),
        (tr("Checked"), block.checker),
        (tr("Drawn"), block.author),
    ]


def _signatures(block: TitleBlock, rows: int = 6) -> list[Shape]:
    people = _people(block, rows)
    shapes = [shape for x, width in ((0, 17), (17, 23), (40, 15), (55, 10)) for shape in _cell(x, 0, width, 5 * rows)]
    for row, (role, person) in enumerate(people):
        for x, width, text in ((0, 17, role), (17, 23, person), (55, 10, block.date if row == rows - 1 else "")):
            if text:
                shapes.append(Text(x + 0.8, -5 * row - 1.3, text, LETTER, LEFT, squeezed_to=width - 1.6))
    return shapes + [line((0, -y), (65, -y), width=THIN) for y in range(5, 5 * rows, 5)]


def _form_1(title: str, block: TitleBlock, sheets: int) -> list[Shape]:
    return [
        *_change_rows(30, 4),
        *_signatures(block),
        *_cell(65, 40, 120, 15, block.designation, 5),
        *_cell(65, 15, 70, 25, title, 3.5),
        *_cell(65, 0, 70, 15),
        *_cell(135, 35, 15, 5, tr("Stage")),
        *_cell(150, 35, 17, 5, tr("Mass")),
        *_cell(167, 35, 18, 5, tr("Scale")),
        *_cell(135, 20, 15, 15),
        *fitted_text(_box(140, 20, 5, 15), block.letter, 3),
        *(line((x, -20), (x, -35), width=THIN) for x in (140, 145)),
        *_cell(150, 20, 17, 15),
        *_cell(167, 20, 18, 15),
        *_cell(135, 15, 20, 5, tr("Sheet") + (" 1" if sheets > 1 else ""), anchor=LEFT),
        *_cell(155, 15, 30, 5, f"{tr('Sheets')} {sheets}", anchor=LEFT),
        *_cell(135, 0, 50, 15, block.organisation, 3.5),
    ]


def _form_2(title: str, block: TitleBlock, sheet: str, sheets: str) -> list[Shape]:
    counters = ((135, 15, tr("Stage"), ""), (150, 15, tr("Sheet"), sheet), (165, 20, tr("Sheets"), sheets))
    return [
        *_change_rows(25, 2),
        *_signatures(block, 5),
        *_cell(65, 25, 120, 15, block.designation, 5),
        *_cell(65, 0, 70, 25, title, 3.5),
        *(
            shape
            for x, width, *texts in counters
            for y, text in zip((20, 15), texts, strict=True)
            for shape in _cell(x, y, width, 5, text)
        ),
        *fitted_text(_box(140, 15, 5, 5), block.letter, LETTER),
        *(line((x, -15), (x, -20), width=THIN) for x in (140, 145)),
        *_cell(135, 0, 50, 15, block.organisation, 3.5),
    ]


def _form_2a(block: TitleBlock, sheet: str) -> list[Shape]:
    return [
        *_change_rows(0, 2),
        *_cell(65, 0, 110, 15, block.designation, 5),
        *_cell(175, 8, 10, 7),
        Text(180, -10.2, tr("Sheet"), LETTER, CENTRE, squeezed_to=8.8),
        *_cell(175, 0, 10, 8, sheet, 3),
    ]


def _margin_captions(first: bool) -> list[tuple[int, int, str]]:
    """Of each box in the left margin: its start from the sheet's bottom, its length and its caption."""
    boxes = [
        (5, 25, tr("Orig. inv. no.")),
        (30, 35, tr("Sign. and date")),
        (65, 25, tr("Repl. inv. no.")),
        (90, 25, tr("Dupl. inv. no.")),
        (115, 35, tr("Sign. and date")),
    ]
    if first:
        boxes += [(172, 60, tr("Ref. no.")), (232, 60, tr("First used in"))]
    return boxes


def _margin_boxes(first: bool) -> list[Shape]:
    """Lying down; the caller stands them up the left margin."""
    shapes: list[Shape] = []
    for start, length, caption in _margin_captions(first):
        shapes += [*_cell(start, -5, length, 5), *_cell(start, -12, length, 7)]
        shapes.append(Text(start + length / 2, 3.7, caption, LETTER, CENTRE, squeezed_to=length - 1.6))
    return shapes
