"""A sheet's frame, margin boxes and title block, after GOST 2.104.

The bare numbers are the standard's millimetres: x and y from the block's bottom left corner, then width and height.
"""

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
"""Of the title block, by its form."""
_ROW = 5
"""The height of a row of changes or of signatures."""


class _Strip(NamedTuple):
    """A column of the title block or a box of the margin: where it starts and how long it is, in mm."""

    start: int
    length: int
    text: str = ""


class _Signer(NamedTuple):
    """A row of the signatures."""

    role: str
    surname: str = ""
    date: str = ""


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
    """Whether it lies inside the frame, and off the title block and the repeated designation."""
    width, height = SIZES[settings.size]
    inside_frame = Box(21, 6, width - 6, height - 6)
    block_height = _HEIGHTS[_form(settings, sheet)]
    title_block = Box(width - 5 - _BLOCK_WIDTH, height - 5 - block_height, width, height)
    designation = Box(20, 5, 90, 19)
    return inside_frame.holds(box) and not box.overlaps(title_block) and not box.overlaps(designation)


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
    block = project.title_block
    form = _form(project.sheets, sheet)
    if form == 1:
        stamp = _form_1(project.title, block, sheets)
    elif form == 2:
        sheet_number = "1" if sheets > 1 else ""
        stamp = _form_2(project.title, block, sheet_number, str(sheets))
    else:
        stamp = _form_2a(block, str(sheet))

    # The designation is repeated upside down in the top left corner.
    repeated = moved(_cell(0, 0, 70, 14, block.designation, 3.5), 90, 5, turn=2)
    return _frame(project.sheets.size, stamp, is_first=sheet == 1) + repeated


def text_frame(form: int | None, title: str, block: TitleBlock, sheet: str, sheets: str) -> list[Shape]:
    """Of an A4 page of text; the title page has no form."""
    if form is None:
        stamp = []
    elif form == 2:
        stamp = _form_2(title, block, sheet, sheets)
    else:
        stamp = _form_2a(block, sheet)
    return _frame("A4", stamp, is_first=False)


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

    return [
        *_change_cells(25),
        *_signature_cells(block),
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


def _signature_cells(block: TitleBlock) -> list[BlockCell]:
    signers = _signers(block, has_process_check=False)
    cells = []
    for row, signer in enumerate(signers):
        # Only the lines between the rows are thin.
        thin_sides = []
        if row < len(signers) - 1:
            thin_sides.append("top")
        if row > 0:
            thin_sides.append("bottom")

        for x, width, text in _signature_columns(signer):
            cells.append(BlockCell(_box(x, _ROW * row, width, _ROW), text, LETTER, LEFT, tuple(thin_sides)))
    return cells


def _change_cells(y: float) -> list[BlockCell]:
    cells = []
    for x, width, caption in _change_columns():
        cells.append(BlockCell(_box(x, y, width, _ROW), caption))
        cells.append(BlockCell(_box(x, y + _ROW, width, _ROW), thin_sides=("top",)))
        cells.append(BlockCell(_box(x, y + 2 * _ROW, width, _ROW), thin_sides=("bottom",)))
    return cells


def _box(x: float, y: float, width: float, height: float) -> Box:
    """The standard measures upwards from the bottom left corner."""
    return Box(x, -y - height, x + width, -y)


def _cell(
    x: float, y: float, width: float, height: float, text: str = "", letter: float = LETTER, anchor: float = CENTRE
) -> list[Shape]:
    box = _box(x, y, width, height)
    return [rectangle(box, THICK), *fitted_text(box, text, letter, anchor)]


def _change_columns() -> list[_Strip]:
    return [
        _Strip(0, 7, tr("Rev.")),
        _Strip(7, 10, tr("Sheet")),
        _Strip(17, 23, tr("Doc. no.")),
        _Strip(40, 15, tr("Sign.")),
        _Strip(55, 10, tr("Date")),
    ]


def _change_rows(y: float, empty_rows: int) -> list[Shape]:
    """The table of changes: a row of captions at ``y``, and empty rows above it."""
    shapes: list[Shape] = []
    for x, width, caption in _change_columns():
        shapes += _cell(x, y, width, _ROW)
        shapes += _cell(x, y + _ROW, width, _ROW * empty_rows)
        shapes.append(Text(x + width / 2, -y - 1.3, caption, LETTER, CENTRE, squeezed_to=width - 1.2))
    for row in range(2, empty_rows + 1):
        shapes.append(_thin_rule(y + _ROW * row))
    return shapes


def _thin_rule(y: float) -> Shape:
    """Between two rows of changes or of signatures."""
    return line((0, -y), (65, -y), width=THIN)


def _signers(block: TitleBlock, has_process_check: bool) -> list[_Signer]:
    """From the bottom row up. Only a drawing has a row for the process check."""
    signers = [
        _Signer(tr("Approved"), block.approver),
        _Signer(tr("Standards"), block.standards_checker),
        _Signer(""),
    ]
    if has_process_check:
        signers.append(_Signer(tr("Process")))
    signers.append(_Signer(tr("Checked"), block.checker))
    signers.append(_Signer(tr("Drawn"), block.author, block.date))
    return signers


def _signature_columns(signer: _Signer) -> list[_Strip]:
    """The third is left empty, to be signed in ink."""
    return [
        _Strip(0, 17, signer.role),
        _Strip(17, 23, signer.surname),
        _Strip(40, 15),
        _Strip(55, 10, signer.date),
    ]


def _signatures(block: TitleBlock, has_process_check: bool) -> list[Shape]:
    signers = _signers(block, has_process_check)
    shapes: list[Shape] = []
    for column in _signature_columns(signers[0]):
        shapes += _cell(column.start, 0, column.length, _ROW * len(signers))

    for row, signer in enumerate(signers):
        for x, width, text in _signature_columns(signer):
            if text:
                shapes.append(Text(x + 0.8, -_ROW * row - 1.3, text, LETTER, LEFT, squeezed_to=width - 1.6))
    return shapes + [_thin_rule(_ROW * row) for row in range(1, len(signers))]


def _form_1(title: str, block: TitleBlock, sheets: int) -> list[Shape]:
    """For the first sheet of a drawing."""
    return [
        *_change_rows(30, empty_rows=4),
        *_signatures(block, has_process_check=True),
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
    """For the first sheet of a text."""
    return [
        *_change_rows(25, empty_rows=2),
        *_signatures(block, has_process_check=False),
        *_cell(65, 25, 120, 15, block.designation, 5),
        *_cell(65, 0, 70, 25, title, 3.5),
        *_cell(135, 20, 15, 5, tr("Stage")),
        *_cell(135, 15, 15, 5),
        *_cell(150, 20, 15, 5, tr("Sheet")),
        *_cell(150, 15, 15, 5, sheet),
        *_cell(165, 20, 20, 5, tr("Sheets")),
        *_cell(165, 15, 20, 5, sheets),
        *fitted_text(_box(140, 15, 5, 5), block.letter, LETTER),
        *(line((x, -15), (x, -20), width=THIN) for x in (140, 145)),
        *_cell(135, 0, 50, 15, block.organisation, 3.5),
    ]


def _form_2a(block: TitleBlock, sheet: str) -> list[Shape]:
    """For every later sheet."""
    return [
        *_change_rows(0, empty_rows=2),
        *_cell(65, 0, 110, 15, block.designation, 5),
        *_cell(175, 8, 10, 7),
        Text(180, -10.2, tr("Sheet"), LETTER, CENTRE, squeezed_to=8.8),
        *_cell(175, 0, 10, 8, sheet, 3),
    ]


def _margin_captions(is_first: bool) -> list[_Strip]:
    """The boxes in the left margin, measured from the sheet's bottom."""
    boxes = [
        _Strip(5, 25, tr("Orig. inv. no.")),
        _Strip(30, 35, tr("Sign. and date")),
        _Strip(65, 25, tr("Repl. inv. no.")),
        _Strip(90, 25, tr("Dupl. inv. no.")),
        _Strip(115, 35, tr("Sign. and date")),
    ]
    if is_first:
        boxes.append(_Strip(172, 60, tr("Ref. no.")))
        boxes.append(_Strip(232, 60, tr("First used in")))
    return boxes


def _margin_boxes(is_first: bool) -> list[Shape]:
    """Lying down; the caller stands them up the left margin."""
    shapes: list[Shape] = []
    for start, length, caption in _margin_captions(is_first):
        shapes += [*_cell(start, -5, length, 5), *_cell(start, -12, length, 7)]
        shapes.append(Text(start + length / 2, 3.7, caption, LETTER, CENTRE, squeezed_to=length - 1.6))
    return shapes
