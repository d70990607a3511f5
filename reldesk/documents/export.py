"""Makes the bytes of each kind of document."""

from collections.abc import Callable
from typing import NamedTuple

from reldesk.documents.analytical_report import block_figures
from reldesk.documents.input_tables import input_table
from reldesk.documents.logic_report import figures_of, trees_of
from reldesk.documents.pdf import pdf_bytes
from reldesk.documents.result_tables import classes_table, damage_table, indices_table, system_table
from reldesk.documents.sheets import framed, result_sheets
from reldesk.documents.spreadsheet import csv_bytes, xlsx_bytes
from reldesk.documents.svg import svg_bytes
from reldesk.drawing.figures import Figure, stacked
from reldesk.drawing.scheme.layout import drawn
from reldesk.drawing.scheme.picture import Diagram
from reldesk.drawing.shapes import Page, page_around
from reldesk.exchange.openpsa_writer import openpsa_bytes
from reldesk.methods.calculation import calculate
from reldesk.methods.study import Study
from reldesk.model.project import Project
from reldesk.progress import Progress, part


class Request(NamedTuple):
    project: Project
    suffix: str
    order: int
    target: str | None
    interruption: str | None
    progress: Progress

    @property
    def preparing(self) -> Progress:
        return part(self.progress, 0, 0.4)

    @property
    def arranging(self) -> Progress:
        return part(self.progress, 0.4, 0.7)

    def study(self) -> Study:
        return Study(self.project, lambda _: self.progress(0))

    def painted(self, pages: list[Page]) -> bytes:
        if self.suffix == ".svg":
            return svg_bytes(pages[0])
        return pdf_bytes(pages, self.project.title, part(self.progress, 0.7, 1))

    def pictures(self, groups: list[list[Figure]]) -> bytes:
        """A page for each group, in a format that has pages."""
        if self.suffix != ".pdf" or not groups:
            groups = [[figure for group in groups for figure in group]]
        return self.painted([page_around(stacked(group).shapes) for group in groups])


def _diagram(request: Request) -> bytes:
    return request.painted([page_around(Diagram(drawn(request.project, request.preparing)).shapes())])


def _sheets(request: Request) -> bytes:
    result = calculate(request.project, order=request.order, progress=request.preparing)
    return request.painted(result_sheets(result, request.arranging))


def _tables(request: Request) -> bytes:
    result = calculate(request.project, order=request.order, progress=request.preparing)
    tables = [indices_table(result), system_table(result), damage_table(result), classes_table(result)]
    tables = [table for table in (*tables, input_table(request.project)) if table.rows]
    if request.suffix == ".pdf":
        return request.painted(framed(request.project, tables, request.arranging))
    return xlsx_bytes(tables) if request.suffix == ".xlsx" else csv_bytes(tables)


def _block_diagrams(request: Request) -> bytes:
    study, targets = request.study(), [request.target] if request.target else request.project.target_ids
    return request.pictures([block_figures(study, target) for target in targets])


def _fault_trees(request: Request) -> bytes:
    study = request.study()
    targets = [request.target] if request.target else [*request.project.target_ids, *study.own_trees]
    if request.suffix == ".xml":
        return openpsa_bytes([trees_of(study, target, request.interruption or "long")[0] for target in targets])
    return request.pictures(
        [figures_of(tree) for target in targets for tree in trees_of(study, target, request.interruption)]
    )


WRITERS: dict[str, Callable[[Request], bytes]] = {
    "sheets": _sheets,
    "diagram": _diagram,
    "tables": _tables,
    "block-diagram": _block_diagrams,
    "fault-tree": _fault_trees,
}
