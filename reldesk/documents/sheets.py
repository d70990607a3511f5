"""A1 sheets with a frame and a title block."""

from collections.abc import Sequence
from functools import partial

from reldesk.documents.arrangement import arranged
from reldesk.documents.frame import A1, frame, work_area
from reldesk.documents.input_tables import input_table
from reldesk.documents.result_tables import indices_table, system_table
from reldesk.documents.tables import Table
from reldesk.drawing.figures import Figure
from reldesk.drawing.scheme.layout import drawn
from reldesk.drawing.scheme.picture import Diagram
from reldesk.drawing.shapes import Page
from reldesk.i18n import tr
from reldesk.methods.indices import Result
from reldesk.model.project import Project
from reldesk.progress import Progress, part, silent


def framed(project: Project, content: Sequence[Figure | Table], progress: Progress = silent) -> list[Page]:
    sheets = arranged(
        [item for item in content if not isinstance(item, Table) or item.rows], partial(work_area, A1), progress
    )
    return [
        Page(*A1, [*frame(A1, "A1", project.title, project.title_block, place, len(sheets)), *shapes])
        for place, shapes in enumerate(sheets, 1)
    ]


def result_sheets(result: Result, progress: Progress = silent) -> list[Page]:
    project = result.project
    scheme = Figure(tr("Single-line diagram"), Diagram(drawn(project, part(progress, 0, 0.5))).shapes())
    content: list[Figure | Table] = [scheme, input_table(project), system_table(result), indices_table(result)]
    return framed(project, content, part(progress, 0.5, 1))
