"""What can be exported, and in which formats."""

from reldesk.documents.input_tables import input_table
from reldesk.documents.pdf import pdf_bytes
from reldesk.documents.result_tables import classes_table, indices_table, system_table
from reldesk.documents.sheets import framed, result_sheets
from reldesk.documents.spreadsheet import csv_bytes, xlsx_bytes
from reldesk.documents.svg import svg_bytes
from reldesk.drawing.scheme.layout import drawn
from reldesk.drawing.scheme.picture import Diagram
from reldesk.drawing.shapes import page_around
from reldesk.methods.calculation import calculate
from reldesk.model.project import Project
from reldesk.progress import Progress, part


def document_bytes(project: Project, what: str, suffix: str, order: int, progress: Progress) -> bytes:
    preparing, arranging, painting = (part(progress, start, start + 1 / 3) for start in (0, 1 / 3, 2 / 3))
    if what == "diagram":
        pages = [page_around(Diagram(drawn(project, preparing)).shapes())]
    elif what == "sheets":
        pages = result_sheets(calculate(project, order=order, progress=preparing), arranging)
    else:
        result = calculate(project, order=order, progress=preparing)
        tables = [indices_table(result), system_table(result), classes_table(result), input_table(project)]
        if suffix != ".pdf":
            return xlsx_bytes(tables) if suffix == ".xlsx" else csv_bytes(tables)
        pages = framed(project, tables, arranging)
    return svg_bytes(pages[0]) if suffix == ".svg" else pdf_bytes(pages, project.title, painting)
