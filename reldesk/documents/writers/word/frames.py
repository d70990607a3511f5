"""The frame as shapes in the header, and the title block as a table in the footer, where its text can be edited."""

from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import Any

from reldesk.documents.layout.frame import BlockCell, text_block_cells, text_frame
from reldesk.documents.writers.raster import png_bytes
from reldesk.documents.writers.word.drawings import RULED, background_xml, box_xml
from reldesk.documents.writers.word.markup import aligned, cell, field, grid, paragraph, parsed, text_runs, twips
from reldesk.drawing.fonts import text_width
from reldesk.drawing.shapes import LEFT, THICK, THIN, Path, Shape, Text, bounds, fitted_text, page_around
from reldesk.model.project import Project

_SHEET = "\0PAGE"
_SHEETS = "\0NUMPAGES"
_POINTS_PER_MM = 72 / 25.4
_CAPITAL = 0.716
"""Of Arial, in ems."""
_CLEARANCE_MM = 10
"""Between the text and the title block (Guide 5.2)."""


def _frame(header: Any, project: Project, numbers: Iterator[int]) -> str:
    """The fixed captions outside the frame are pictures: LibreOffice misplaces a header's text boxes."""
    shapes = text_frame(None, project.title, project.title_block, "", "")
    runs = [box_xml(bounds([shape]), RULED, next(numbers)) for shape in shapes if isinstance(shape, Path)]
    captions = [shape for shape in shapes if isinstance(shape, Text)]
    for _, group in groupby(captions, lambda caption: caption.turn):
        strip: list[Shape] = list(group)
        png = png_bytes(page_around(strip, 0.3), 400, transparent=True)
        runs.append(background_xml(header.part, png, bounds(strip).grown(0.3), next(numbers)))
    return paragraph("".join(runs), "Anchor")


def _lettering(block_cell: BlockCell, counts: dict[str, int]) -> str:
    """Text in a row of one line is narrowed to fit, and any other is made smaller."""
    box, text, letter = block_cell[:3]
    narrowing = ""
    if text and text not in counts and box.height < 8:
        share = min(1.0, (box.width - 1.8) / (text_width(text, letter) or 1))
        narrowing = f'<w:w w:val="{max(1, int(100 * share))}"/>'
    elif text and text not in counts:
        letter = min((row.height for row in fitted_text(box.grown(-0.8), text, letter)), default=letter)
    looks = f'{narrowing}<w:sz w:val="{max(2, int(2 * letter / _CAPITAL * _POINTS_PER_MM))}"/>'
    runs = field(text[1:], str(counts[text]), looks) if text in counts else text_runs(text, looks)
    return paragraph(runs, "TitleBlock", aligned("left" if block_cell.anchor == LEFT else "center"))


def _borders(block_cell: BlockCell) -> str:
    sides = []
    for side in ("top", "left", "bottom", "right"):
        eighths = round(8 * _POINTS_PER_MM * (THIN if side in block_cell.thin_sides else THICK))
        sides.append(f'<w:{side} w:val="single" w:sz="{eighths}" w:space="0" w:color="000000"/>')
    return f"<w:tcBorders>{''.join(sides)}</w:tcBorders>"


def _title_block(cells: list[BlockCell], counts: dict[str, int]) -> str:
    xs = sorted({x for one in cells for x in (one.box.left, one.box.right)})
    ys = sorted({y for one in cells for y in (one.box.top, one.box.bottom)})
    rows = []
    for top, bottom in pairwise(ys):
        row = f'<w:trPr><w:trHeight w:val="{twips(bottom - top)}" w:hRule="exact"/></w:trPr>'
        for one in sorted((one for one in cells if one.box.top <= top < one.box.bottom), key=lambda one: one.box.left):
            row += _block_cell(one, xs, top, counts)
        rows.append(f"<w:tr>{row}</w:tr>")
    return grid("".join(rows), [right - left for left, right in pairwise(xs)], padding_mm=0.5)


def _block_cell(block_cell: BlockCell, xs: list[float], top: float, counts: dict[str, int]) -> str:
    box = block_cell.box
    span = f'<w:gridSpan w:val="{xs.index(box.right) - xs.index(box.left)}"/>'
    if box.top < top:
        return cell(paragraph("", "Anchor"), box.width, f"{span}<w:vMerge/>{_borders(block_cell)}")
    return cell(_lettering(block_cell, counts), box.width, f'{span}<w:vMerge w:val="restart"/>{_borders(block_cell)}')


def set_frame(
    header: Any, footer: Any, project: Project, form: int | None, sheets: tuple[int, int], numbers: Iterator[int]
) -> None:
    """``sheets`` are the sheet's number and the count of sheets, until Word counts them itself."""
    foot = paragraph("", "Anchor")
    if form is not None:
        cells = text_block_cells(form, project.title, project.title_block, _SHEET, _SHEETS)
        clearance = paragraph("", "Anchor", f'<w:spacing w:after="{twips(_CLEARANCE_MM - 1)}"/>')
        foot = clearance + _title_block(cells, {_SHEET: sheets[0], _SHEETS: sheets[1]}) + foot
    header.is_linked_to_previous = False
    footer.is_linked_to_previous = False
    for holder, xml in ((header, _frame(header, project, numbers)), (footer, foot)):
        holder.paragraphs[0]._p.getparent()[:] = parsed(xml)
